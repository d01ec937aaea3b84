#include "core/xml/dtd.h"

#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>
#include <libxml/valid.h>

#include <algorithm>
#include <climits>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/decoder.h"
#include "core/xml/names.h"
#include "core/xml/parser.h"

namespace hedgerow::xml {
namespace {

// libxml2 chains the parts of a list through their second branch.
Particle ParticleOf(const xmlElementContent& content) {
  Particle particle{.optional = content.ocur == XML_ELEMENT_CONTENT_OPT ||
                                content.ocur == XML_ELEMENT_CONTENT_MULT,
                    .repeated = content.ocur == XML_ELEMENT_CONTENT_PLUS ||
                                content.ocur == XML_ELEMENT_CONTENT_MULT};
  if (content.type == XML_ELEMENT_CONTENT_PCDATA) return particle;
  if (content.type == XML_ELEMENT_CONTENT_ELEMENT) {
    particle.kind = Particle::Kind::kName;
    if (content.prefix != nullptr) {
      particle.name.append(View(content.prefix)).append(":");
    }
    particle.name += View(content.name);
    return particle;
  }
  if (content.type == XML_ELEMENT_CONTENT_SEQ) {
    particle.kind = Particle::Kind::kSequence;
  }
  absl::InlinedVector<const xmlElementContent*, 32> parts;
  const xmlElementContent* rest = &content;
  do {
    parts.push_back(rest->c1);
    rest = rest->c2;
  } while (rest != nullptr && rest->type == content.type &&
           rest->ocur == XML_ELEMENT_CONTENT_ONCE);
  parts.push_back(rest);
  particle.parts.reserve(parts.size());
  for (const xmlElementContent* part : parts) {
    if (part != nullptr && part->type != XML_ELEMENT_CONTENT_PCDATA) {
      particle.parts.push_back(ParticleOf(*part));
    }
  }
  return particle;
}

class DtdReader final : public Parser {
 public:
  DtdReader(const std::string& file_name, FileSource& files)
      : Parser(file_name, files) {}

  // Makes this file the external subset, whatever the DOCTYPE names.
  void UseSubset(const std::string& name, std::string_view bytes) {
    subset_name_ = name;
    subset_bytes_ = bytes;
  }

  absl::StatusOr<Dtd> Read(std::string_view prolog) {
    if (prolog.size() > INT_MAX / 2) {
      return absl::ResourceExhaustedError("the prolog is larger than 1 GiB");
    }
    const std::string document = std::string(prolog) + "<root/>";
    prolog_ = prolog;
    CountInput(prolog.size());
    Attach(xmlCreateMemoryParserCtxt(document.data(),
                                     static_cast<int>(document.size())),
           Callbacks());
    outer().recovery = 1;  // See OnError.
    const ErrorScope errors = CatchErrors();
    xmlParseDocument(&outer());
    RETURN_IF_ERROR(status());
    dtd_.standalone = outer().standalone == 1;
    dtd_.has_external_parts =
        outer().hasExternalSubset != 0 || outer().hasPErefs != 0;
    return std::move(dtd_);
  }

 private:
  static DtdReader& Self(void* context) { return Of<DtdReader>(context); }

  static xmlSAXHandler Callbacks() {
    xmlSAXHandler sax{};
    sax.startDocument = xmlSAX2StartDocument;
    sax.startElement = [](void*, const xmlChar*, const xmlChar**) {};
    sax.internalSubset = [](void* context, const xmlChar* name, const xmlChar*,
                            const xmlChar*) {
      Self(context).dtd_.root = View(name);
    };
    sax.externalSubset = [](void* context, const xmlChar* name,
                            const xmlChar* public_id,
                            const xmlChar* system_id) {
      Self(context).outer().wellFormed = Self(context).status().ok() ? 1 : 0;
      xmlSAX2ExternalSubset(context, name, public_id, system_id);
    };
    sax.resolveEntity = [](void* context, auto... arguments) {
      return Self(context).OpenSubset(arguments...);
    };
    sax.getEntity = [](void* context, const xmlChar* name) {
      return Self(context).GeneralEntity(name);
    };
    sax.getParameterEntity = [](void* context, const xmlChar* name) {
      return Self(context).ParameterEntity(name);
    };
    sax.entityDecl = [](void* context, auto... arguments) {
      Self(context).DeclareEntity(arguments...);
    };
    sax.unparsedEntityDecl = [](void* context, auto... arguments) {
      Self(context).DeclareUnparsedEntity(arguments...);
    };
    sax.notationDecl = [](void* context, const xmlChar* name, const xmlChar*,
                          const xmlChar*) {
      Self(context).DeclareNotation(name);
    };
    sax.elementDecl = [](void* context, auto... arguments) {
      Self(context).DeclareElement(arguments...);
    };
    sax.attributeDecl = [](void* context, auto... arguments) {
      Self(context).DeclareAttribute(arguments...);
    };
    return sax;
  }

  // libxml2 calls any parameter entity that overlaps a declaration malformed.
  // It is only invalid, unless it stands between declarations.
  void OnError(const xmlError& error) override {
    const std::string cause = CauseOf(error);
    const bool is_invalid_overlap =
        error.code == XML_ERR_ENTITY_BOUNDARY &&
        (cause.starts_with("Element content") ||
         cause.starts_with("All markup of the conditional") ||
         (outer().inputNr > 1 && outer().input->filename == nullptr));
    if (is_invalid_overlap) {
      AddFlaw(cause);
    } else if (error.code == XML_DTD_DUP_TOKEN) {
      AddFlaw(absl::StrFormat("an attribute lists the value %s twice",
                              error.str1 == nullptr ? "" : error.str1));
    } else if (error.code == XML_ERR_INVALID_URI && error.str1 != nullptr) {
      RescueParameterEntity(error.str1);
    } else if (error.level == XML_ERR_FATAL && outer().inSubset != 0 &&
               (IsAt("--") || IsAt("- "))) {
      FailHere(cause +
               "; this looks like a DTD for SGML, such as HTML's, "
               "which XML cannot use");
    } else if (error.code == XML_ERR_NAME_REQUIRED && outer().inSubset == 0 &&
               IsAt("!")) {
      FailHere("expected a comment or one <!DOCTYPE, in capitals");
    } else {
      Parser::OnError(error);
    }
  }
  bool IsAt(const std::string& text) const {
    return xmlStrncmp(outer().input->cur, Chars(text),
                      static_cast<int>(text.size())) == 0;
  }

  // libxml2 drops a parameter entity whose path has a space or a letter beyond
  // ASCII, and tells only the path. The name is in the text just read.
  void RescueParameterEntity(const char* system_id) {
    const xmlParserInput& input = *outer().input;
    std::string_view read(reinterpret_cast<const char*>(input.base),
                          input.cur - input.base);
    // Only of the document does libxml2 discard what it has read.
    if (outer().inSubset == 1 && outer().inputNr == 1) {
      read = prolog_.substr(0, input.consumed + read.size());
    }
    const size_t start = read.rfind("<!ENTITY");
    if (start == std::string_view::npos) return;
    read.remove_prefix(start);
    const std::vector<std::string_view> words = Tokens(read);
    if (words.size() < 5 || words[1] != "%" ||
        Find(parameters_, words[2]) != nullptr) {
      return;
    }
    FileReference file = Reference(nullptr, Chars(system_id));
    if (words[3] == "PUBLIC" && words[4].find_first_of("'\"") == 0) {
      read.remove_prefix(words[4].data() + 1 - read.data());
      file.public_id = Collapse(read.substr(0, read.find(words[4][0])));
    }
    rescued_.emplace(
        words[2],
        EntityDeclaration{.file = std::make_shared<FileReference>(file),
                          .external = IsExternal(),
                          .place = Here()});
  }

  void AddFlaw(std::string cause) {
    constexpr size_t kMostFlaws = 100;
    if (dtd_.flaws.size() < kMostFlaws) {
      dtd_.flaws.push_back({Here(), std::move(cause)});
    }
  }
  bool IsExternal() const {
    return outer().inSubset == 2 || outer().inputNr > 1;
  }
  FileReference Reference(const xmlChar* public_id,
                          const xmlChar* system_id) const {
    return {std::string(Here().file.name()), std::string(View(system_id)),
            Collapse(View(public_id))};
  }

  xmlParserInput* OpenSubset(const xmlChar* public_id,
                             const xmlChar* system_id) {
    if (!subset_bytes_) {
      const FileReference reference = Reference(public_id, system_id);
      const auto bytes = files().Read(reference);
      if (!bytes.ok()) {
        dtd_.missing_subset = UnreadableDocumentError(
            Here().Say(std::string{bytes.status().message()}));
        return nullptr;
      }
      UseSubset(reference.Identifier(), *bytes);
    }
    CountInput(subset_bytes_->size());
    auto text = DecodeEntity(subset_name_, *subset_bytes_);
    Fail(text.status());
    if (!text.ok()) return nullptr;
    subset_ = *std::move(text);
    xmlParserInput* input = xmlNewStringInputStream(&outer(), Chars(subset_));
    input->filename = reinterpret_cast<char*>(xmlStrdup(Chars(subset_name_)));
    return input;
  }

  // Null for the look-up with which libxml2 ends a declaration.
  const EntityDeclaration* Referenced(const ByName<EntityDeclaration>& entities,
                                      const xmlChar* name) {
    if (std::exchange(just_declared_, false)) return nullptr;
    const EntityDeclaration* entity = Find(entities, View(name));
    if (entity == nullptr) {
      AddFlaw(absl::StrFormat("the entity %s is not declared", View(name)));
    }
    return entity;
  }
  xmlEntity* GeneralEntity(const xmlChar* name) {
    const EntityDeclaration* entity = Referenced(dtd_.entities, name);
    if (entity == nullptr) return nullptr;
    return ExpandGeneral(name, *entity,
                         outer().standalone == 1 && !IsExternal());
  }
  xmlEntity* ParameterEntity(const xmlChar* name) {
    // A stored document may lack such a file, and must load all the same.
    if (const EntityDeclaration* rescued = Find(rescued_, View(name));
        rescued != nullptr && !just_declared_) {
      const auto bytes = files().Read(*rescued->file);
      if (bytes.ok()) {
        return Expand(name, *rescued, XML_INTERNAL_PARAMETER_ENTITY);
      }
      if (Find(parameters_, View(name)) == nullptr) {
        const std::string cause{bytes.status().message()};
        AddFlaw(cause);
        // Here libxml2 would stop, and call the entity undeclared.
        if (outer().hasExternalSubset == 0 && outer().hasPErefs == 0) {
          FailHere(cause);
        }
        return nullptr;
      }
    }
    const EntityDeclaration* entity = Referenced(parameters_, name);
    if (entity == nullptr) return nullptr;
    return Expand(name, *entity, XML_INTERNAL_PARAMETER_ENTITY);
  }

  // The first declaration of an entity or an attribute is binding.
  void DeclareEntity(const xmlChar* name, int type, const xmlChar* public_id,
                     const xmlChar* system_id, xmlChar* text) {
    EntityDeclaration entity{.text = std::string(View(text)),
                             .external = IsExternal(),
                             .place = Here()};
    if (system_id != nullptr) {
      entity.file =
          std::make_shared<FileReference>(Reference(public_id, system_id));
    }
    just_declared_ = system_id == nullptr;
    const bool is_parameter = type == XML_INTERNAL_PARAMETER_ENTITY ||
                              type == XML_EXTERNAL_PARAMETER_ENTITY;
    (is_parameter ? parameters_ : dtd_.entities)
        .emplace(View(name), std::move(entity));
  }
  void DeclareUnparsedEntity(const xmlChar* name, const xmlChar* /*public_id*/,
                             const xmlChar* /*system_id*/,
                             const xmlChar* notation) {
    dtd_.entities.emplace(
        View(name), EntityDeclaration{.notation = std::string(View(notation)),
                                      .place = Here()});
  }
  void DeclareNotation(const xmlChar* name) {
    if (!dtd_.notations.emplace(View(name)).second) {
      AddFlaw(absl::StrFormat("the notation %s is declared twice", View(name)));
    }
  }

  void DeclareElement(const xmlChar* name, int type,
                      xmlElementContent* content) {
    ElementDeclaration element{
        .content = static_cast<ElementDeclaration::Content>(
            type - XML_ELEMENT_TYPE_EMPTY),
        .external = IsExternal(),
        .place = Here()};
    if (content != nullptr) element.model = ParticleOf(*content);
    if (!dtd_.elements.emplace(View(name), std::move(element)).second) {
      AddFlaw(absl::StrFormat("the element %s is declared twice", View(name)));
    }
  }

  // Attributes come in long runs for one element, and take most of a large
  // DTD's memory.
  std::vector<AttributeDeclaration>& AttributesOf(std::string_view element) {
    if (last_list_ == nullptr || last_list_->first != element) {
      if (last_list_ != nullptr) last_list_->second.shrink_to_fit();
      last_list_ = &*dtd_.attributes.try_emplace(std::string(element)).first;
    }
    return last_list_->second;
  }
  void DeclareAttribute(const xmlChar* element, const xmlChar* name, int type,
                        int presence, const xmlChar* default_value,
                        xmlEnumeration* choices) {
    AttributeDeclaration attribute{
        .name = std::string(View(name)),
        .type =
            static_cast<AttributeDeclaration::Type>(type - XML_ATTRIBUTE_CDATA),
        .required = presence == XML_ATTRIBUTE_REQUIRED,
        .fixed = presence == XML_ATTRIBUTE_FIXED,
        .external = IsExternal(),
        .place = Here()};
    for (const auto* choice = choices; choice != nullptr;
         choice = choice->next) {
      attribute.choices.emplace_back(View(choice->name));
    }
    xmlFreeEnumeration(choices);
    if (default_value != nullptr) attribute.default_value = View(default_value);
    auto& list = AttributesOf(View(element));
    if (std::none_of(list.begin(), list.end(), [&](const auto& earlier) {
          return earlier.name == attribute.name;
        })) {
      list.push_back(std::move(attribute));
    }
  }

  Dtd dtd_;
  std::string_view prolog_;
  ByName<EntityDeclaration> parameters_;
  ByName<EntityDeclaration> rescued_;  // These come before parameters_.
  decltype(Dtd::attributes)::value_type* last_list_ = nullptr;
  bool just_declared_ = false;
  std::string subset_name_;
  std::optional<std::string_view> subset_bytes_;
  std::string subset_;
};

}  // namespace

std::string Place::Say(std::string_view cause) const {
  return absl::StrFormat("%s:%d: %s", file.name(), line, cause);
}

void ApplyDeclarations(const std::vector<AttributeDeclaration>* declared,
                       Attributes& attributes,
                       std::vector<std::string>& storage) {
  if (declared == nullptr) return;
  storage.reserve(attributes.size());
  for (const AttributeDeclaration& each : *declared) {
    const Attribute* given = FindAttribute(attributes, each.name);
    if (given == nullptr && each.default_value) {
      attributes.push_back({each.name, *each.default_value});
    } else if (given != nullptr &&
               each.type != AttributeDeclaration::Type::kCdata) {
      attributes[given - attributes.data()].value =
          storage.emplace_back(Collapse(given->value, " "));
    }
  }
}

bool Dtd::IsUnparsedEntity(std::string_view name) const {
  const EntityDeclaration* entity = Find(entities, name);
  return entity != nullptr && !entity->notation.empty();
}

absl::StatusOr<Dtd> ReadProlog(const std::string& file_name,
                               std::string_view prolog, FileSource& files) {
  if (IsBlank(prolog)) return Dtd();
  return DtdReader(file_name, files).Read(prolog);
}

absl::StatusOr<Dtd> ReadDtdFile(const std::string& file_name,
                                std::string_view bytes, FileSource& files) {
  DtdReader reader(file_name, files);
  reader.UseSubset(file_name, bytes);
  return reader.Read("<!DOCTYPE root SYSTEM 'subset'>");
}

}  // namespace hedgerow::xml
