#include "core/languages/relaxng/syntax.h"

#include <libxml/tree.h>

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"
#include "core/xml/outline.h"
#include "core/xml/parser.h"

namespace hedgerow::relaxng {
namespace {

using Element = xml::OutlineElement;
using Children = std::vector<const Element*>;
using Kind = Pattern::Kind;

constexpr size_t kMostElements = 1'000'000;
constexpr size_t kAny = SIZE_MAX;

// What an element of the language looks like.
struct Form {
  std::string_view attributes;  // Besides ns and datatypeLibrary.
  size_t fewest = 0;            // Children.
  size_t most = 0;
  Kind kind = Kind::kEmpty;
};

const Form* FormOf(const std::string& name) {
  static const auto& forms = *new xml::ByName<Form>{
      {"element", {"name", 1, kAny, Kind::kElement}},
      {"attribute", {"name", 0, 2, Kind::kAttribute}},
      {"group", {"", 1, kAny, Kind::kGroup}},
      {"interleave", {"", 1, kAny, Kind::kInterleave}},
      {"choice", {"", 1, kAny, Kind::kChoice}},
      {"optional", {"", 1, kAny, Kind::kOptional}},
      {"zeroOrMore", {"", 1, kAny, Kind::kZeroOrMore}},
      {"oneOrMore", {"", 1, kAny, Kind::kOneOrMore}},
      {"list", {"", 1, kAny, Kind::kList}},
      {"mixed", {"", 1, kAny, Kind::kMixed}},
      {"ref", {"name", 0, 0, Kind::kReference}},
      {"parentRef", {"name", 0, 0, Kind::kReference}},
      {"empty", {}},
      {"text", {"", 0, 0, Kind::kText}},
      {"notAllowed", {"", 0, 0, Kind::kNotAllowed}},
      {"value", {"type", 0, 0, Kind::kData}},
      {"data", {"type", 0, kAny, Kind::kData}},
      {"externalRef", {"href", 0, 0, Kind::kGroup}},
      {"grammar", {"", 0, kAny, Kind::kGroup}},
      // The rest are not patterns.
      {"param", {"name"}},
      {"except", {"", 1, kAny}},
      {"div", {"", 0, kAny}},
      {"include", {"href", 0, kAny}},
      {"start", {"combine", 1, 1}},
      {"define", {"name combine", 1, kAny}},
      {"name", {}},
      {"anyName", {"", 0, 1}},
      {"nsName", {"", 0, 1}},
  };
  return xml::Find(forms, name);
}

struct Definition {
  Pattern* combined = nullptr;
  std::string combine;
  bool has_plain = false;  // A part without `combine`.
};

struct Grammar {
  Grammar* parent = nullptr;
  xml::ByName<Definition> definitions;  // The start has the empty name.
};

// What an element inherits.
struct Context {
  std::string ns;
  std::string library;
  Grammar* grammar = nullptr;
  int depth = 0;
  bool is_overridden = false;  // If so, only the syntax counts.
};

// The names that an <include> redefines, and whether the module has them.
struct Overrides {
  Overrides* outer = nullptr;
  xml::ByName<bool> found;
};

std::string Title(const std::string& definition) {
  return definition.empty() ? "the start" : "the definition of " + definition;
}

// Keeps the first error, and goes on with stand-ins.
class SyntaxReader {
 public:
  explicit SyntaxReader(const NamedFiles& named) : files_(named) {}

  absl::StatusOr<std::unique_ptr<Syntax>> Read(const SourceFiles& source);

 private:
  struct Reference {
    Pattern* pattern;
    const Grammar* grammar;
  };

  void Fail(const xml::Place& place, const std::string& cause) {
    if (status_.ok()) status_ = BadLanguageError(place.Say(cause));
  }
  void Fail(const Element& at, const absl::Status& status) {
    if (!status.ok()) Fail(at.place, std::string{status.message()});
  }
  void Misplaced(const Element& element, const char* wanted) {
    Fail(element.place,
         absl::StrFormat("expected %s, not <%s>", wanted, element.name));
  }
  Pattern& Add(Kind kind, const Element& at) {
    return syntax_->patterns.emplace_back(Pattern{kind, at.place});
  }

  const Element* Parse(const std::string& name, std::string_view bytes);
  template <typename Use>
  void Follow(const Element& link, Context context, const Use& use);
  // Checks an element's form, updates `context` and lists its own children.
  Children Enter(const Element& element, Context& context);
  void CheckAttributes(const Element& element, const Form& form);
  std::string Required(const Element& element, const char* attribute);
  std::string LocalName(const Element& element, const char* attribute);

  NameClass ReadName(const Element& at, std::string_view text,
                     const std::string& ns);
  NameClass ReadNameClass(const Element& element, Context context,
                          NameClass::Kind widest);
  void CheckAttributeNames(const Element& at, const NameClass& names);
  const Pattern* ReadPattern(const Element& element, Context context);
  void ReadNamed(const Element& element, const Context& context,
                 Children& children, Pattern& pattern);
  void ReadDatatype(const Element& element, const Context& context,
                    Children& children, Pattern& pattern);
  void ReadComponent(const Element& element, Context context,
                     Overrides* overrides, bool in_include);
  void ReadInclude(const Element& element, const Context& context,
                   const Children& children, Overrides* overrides);
  void ReadDefinition(const Element& element, Context context,
                      const Children& children, Overrides* overrides);

  xml::MemoryFiles files_;
  std::map<std::string, std::unique_ptr<xml::Outline>> outlines_;
  std::vector<std::string> open_files_;
  std::deque<Grammar> grammars_;
  std::vector<Reference> references_;
  size_t entered_ = 0;
  std::unique_ptr<Syntax> syntax_ = std::make_unique<Syntax>();
  absl::Status status_;
};

const Element* SyntaxReader::Parse(const std::string& name,
                                   std::string_view bytes) {
  std::unique_ptr<xml::Outline>& outline = outlines_[name];
  if (outline == nullptr) {
    auto read = xml::ReadOutline(name, bytes, files_);
    if (!read.ok()) {
      status_.Update(BadLanguageError(std::string{read.status().message()}));
      return nullptr;
    }
    outline = *std::move(read);
  }
  if (outline->root.uri == xml::kRelaxNgNamespace) return &outline->root;
  Fail(outline->root.place,
       absl::StrFormat("<%s> is not in the namespace of RELAX NG, %s",
                       outline->root.name, xml::kRelaxNgNamespace));
  return nullptr;
}

template <typename Use>
void SyntaxReader::Follow(const Element& link, Context context,
                          const Use& use) {
  const xml::FileReference reference{link.base, Required(link, "href")};
  const std::string name = reference.Identifier();
  if (reference.system_id.find('#') != std::string::npos) {
    return Fail(link.place, "an href cannot have a fragment identifier");
  }
  if (std::count(open_files_.begin(), open_files_.end(), name) > 0) {
    return Fail(link.place, name + " includes itself");
  }
  const auto bytes = files_.Read(reference);
  Fail(link, bytes.status());
  const Element* root = status_.ok() ? Parse(name, *bytes) : nullptr;
  if (root == nullptr) return;
  context.library.clear();
  open_files_.push_back(name);
  use(*root, context);
  open_files_.pop_back();
}

void SyntaxReader::CheckAttributes(const Element& element, const Form& form) {
  std::vector<std::string_view> allowed = xml::Tokens(form.attributes);
  allowed.insert(allowed.end(), {"ns", "datatypeLibrary"});
  for (const auto& [uri, name, value] : element.attributes) {
    if (uri == xml::kRelaxNgNamespace ||
        (uri.empty() &&
         std::count(allowed.begin(), allowed.end(), name) == 0)) {
      Fail(element.place,
           absl::StrFormat("<%s> takes no attribute %s", element.name, name));
    }
    if (uri.empty() && name == "datatypeLibrary" && !value.empty() &&
        (!xml::HasScheme(value) || !xml::IsUriReference(value) ||
         value.find('#') != std::string::npos)) {
      Fail(element.place, "the datatypeLibrary " + xml::Quote(value) +
                              " is not an absolute URI without a fragment");
    }
  }
}

Children SyntaxReader::Enter(const Element& element, Context& context) {
  const Form* form = FormOf(element.name);
  if (form == nullptr) {
    Fail(element.place, "RELAX NG has no element <" + element.name + ">");
  }
  if (++context.depth > kDeepestPattern || ++entered_ > kMostElements) {
    Fail(element.place, "the schema is past the limit on size or nesting");
  }
  if (!status_.ok()) return {};
  CheckAttributes(element, *form);
  if (const std::string* ns = element.Find("ns")) context.ns = *ns;
  if (const std::string* library = element.Find("datatypeLibrary")) {
    context.library = *library;
  }
  const bool holds_text = element.name == "value" || element.name == "param" ||
                          element.name == "name";
  if (!holds_text && !xml::IsBlank(element.text)) {
    Fail(element.place, "<" + element.name + "> cannot hold text");
  }
  Children children;
  for (const Element& child : element.children) {
    if (holds_text || child.uri == xml::kRelaxNgNamespace) {
      children.push_back(&child);
    }
  }
  if (children.size() < form->fewest) {
    Fail(element.place, "<" + element.name + "> cannot be empty");
  } else if (children.size() > form->most) {
    Fail(children[form->most]->place,
         absl::StrFormat("<%s> is one too many in <%s>",
                         children[form->most]->name, element.name));
  }
  return children;
}

std::string SyntaxReader::Required(const Element& element,
                                   const char* attribute) {
  if (const std::string* value = element.Find(attribute)) return *value;
  Fail(element.place,
       absl::StrFormat("<%s> lacks the attribute %s", element.name, attribute));
  return "";
}

// RELAX NG's names are those of XML 1.0 before its fifth edition.
std::string SyntaxReader::LocalName(const Element& element,
                                    const char* attribute) {
  std::string name = xml::Collapse(Required(element, attribute));
  if (xmlValidateNCName(xml::Chars(name), 0) != 0) {
    Fail(element.place, xml::Quote(name) + " is not a name without a colon");
  }
  return name;
}

NameClass SyntaxReader::ReadName(const Element& at, std::string_view text,
                                 const std::string& ns) {
  const std::string name = xml::Collapse(text);
  const std::string_view prefix = xml::PrefixOf(name);
  const auto uri = prefix.empty() ? ns : xml::Resolve(*at.scope, prefix);
  if (xmlValidateQName(xml::Chars(name), 0) != 0) {
    Fail(at.place, xml::Quote(name) + " is not a qualified name");
  } else if (!uri) {
    Fail(at.place, "the prefix of " + name + " is not declared");
  }
  return {NameClass::Kind::kName, std::string(uri.value_or("")),
          std::string(xml::LocalPartOf(name))};
}

// A wildcard's exceptions must be narrower than itself.
NameClass SyntaxReader::ReadNameClass(const Element& element, Context context,
                                      NameClass::Kind widest) {
  Children children = Enter(element, context);
  if (element.name == "name")
    return ReadName(element, element.text, context.ns);
  NameClass names;
  if (element.name == "anyName" || element.name == "nsName") {
    const bool is_any = element.name == "anyName";
    names.kind = is_any ? NameClass::Kind::kAny : NameClass::Kind::kNamespace;
    if (!is_any) names.uri = context.ns;
    if (names.kind > widest) {
      Fail(element.place, "<" + element.name + "> cannot be an exception here");
    }
    widest = is_any ? NameClass::Kind::kNamespace : NameClass::Kind::kName;
    if (!children.empty()) {
      if (children[0]->name != "except") Misplaced(*children[0], "<except>");
      children = Enter(*children[0], context);
    }
  } else if (element.name != "choice") {
    Misplaced(element, "a name attribute or a name class");
  }
  for (const Element* child : children) {
    names.parts.push_back(ReadNameClass(*child, context, widest));
  }
  return names;
}

void SyntaxReader::CheckAttributeNames(const Element& at,
                                       const NameClass& names) {
  if ((names.uri.empty() && names.local == "xmlns") ||
      names.uri == "http://www.w3.org/2000/xmlns") {
    Fail(at.place, "a namespace declaration is not an attribute");
  }
  for (const NameClass& part : names.parts) CheckAttributeNames(at, part);
}

void SyntaxReader::ReadNamed(const Element& element, const Context& context,
                             Children& children, Pattern& pattern) {
  const bool is_attribute = pattern.kind == Kind::kAttribute;
  if (const std::string* name = element.Find("name")) {
    const bool inherits = !is_attribute || element.Find("ns") != nullptr;
    pattern.names = ReadName(element, *name, inherits ? context.ns : "");
  } else if (children.empty()) {
    Required(element, "name");
  } else {
    pattern.names = ReadNameClass(*children[0], context, NameClass::Kind::kAny);
    children.erase(children.begin());
  }
  if (!is_attribute) {
    if (children.empty()) Fail(element.place, "<element> lacks a pattern");
    return;
  }
  CheckAttributeNames(element, pattern.names);
  if (children.size() > 1) Fail(element.place, "<attribute> takes one pattern");
  if (children.empty()) pattern.parts.push_back(&Add(Kind::kText, element));
}

void SyntaxReader::ReadDatatype(const Element& element, const Context& context,
                                Children& children, Pattern& pattern) {
  const bool is_value = element.name == "value";
  auto datatype =
      is_value && element.Find("type") == nullptr
          ? xml::Datatype::Make("", "token")
          : xml::Datatype::Make(context.library, LocalName(element, "type"));
  Fail(element, datatype.status());
  if (!status_.ok()) return;
  pattern.datatype = *std::move(datatype);
  if (is_value) {
    xml::Scope scope = *element.scope;
    scope[""] = context.ns;
    Fail(element, pattern.datatype->Fix(element.text, scope));
  }
  for (const Element* child : children) {
    Context inner = context;
    const Children exceptions = Enter(*child, inner);
    if (child->name == "param") {
      Fail(*child,
           pattern.datatype->AddFacet(LocalName(*child, "name"), child->text));
    } else if (child->name != "except" || child != children.back()) {
      Misplaced(*child, "<param>, or one <except> at the end");
    }
    for (const Element* exception : exceptions) {
      pattern.parts.push_back(ReadPattern(*exception, inner));
    }
  }
  children.clear();
}

const Pattern* SyntaxReader::ReadPattern(const Element& element,
                                         Context context) {
  Children children = Enter(element, context);
  Pattern& pattern =
      Add(status_.ok() ? FormOf(element.name)->kind : Kind::kEmpty, element);
  if (!status_.ok()) return &pattern;
  if (pattern.kind == Kind::kEmpty && element.name != "empty") {
    Misplaced(element, "a pattern");
  } else if (pattern.kind == Kind::kElement ||
             pattern.kind == Kind::kAttribute) {
    ReadNamed(element, context, children, pattern);
  } else if (pattern.kind == Kind::kData) {
    ReadDatatype(element, context, children, pattern);
  } else if (pattern.kind == Kind::kReference) {
    pattern.reference = LocalName(element, "name");
    const Grammar* grammar = context.grammar;
    if (grammar != nullptr && element.name == "parentRef") {
      grammar = grammar->parent;
    }
    if (!context.is_overridden) references_.push_back({&pattern, grammar});
  } else if (element.name == "externalRef") {
    Follow(element, context, [&](const Element& root, const Context& inner) {
      pattern.parts.push_back(ReadPattern(root, inner));
    });
  } else if (element.name == "grammar") {
    context.grammar = &grammars_.emplace_back(Grammar{context.grammar});
    for (const Element* child : std::exchange(children, {})) {
      ReadComponent(*child, context, nullptr, /*in_include=*/false);
    }
    if (const Definition* start = xml::Find(context.grammar->definitions, "")) {
      pattern.parts.push_back(start->combined);
    } else if (!context.is_overridden) {
      Fail(element.place, "the grammar has no <start>");
    }
  }
  for (const Element* child : children) {
    pattern.parts.push_back(ReadPattern(*child, context));
  }
  return &pattern;
}

void SyntaxReader::ReadComponent(const Element& element, Context context,
                                 Overrides* overrides, bool in_include) {
  const Children children = Enter(element, context);
  if (!status_.ok()) return;
  if (element.name == "start" || element.name == "define") {
    ReadDefinition(element, context, children, overrides);
  } else if (element.name == "include" && !in_include) {
    ReadInclude(element, context, children, overrides);
  } else if (element.name != "div") {
    Misplaced(element, "<start>, <define> or <div>");
  } else {
    for (const Element* child : children) {
      ReadComponent(*child, context, overrides, in_include);
    }
  }
}

void SyntaxReader::ReadInclude(const Element& element, const Context& context,
                               const Children& children, Overrides* overrides) {
  Overrides own{.outer = overrides};
  for (Children pending = children; !pending.empty();) {
    const Element& each = *pending.back();
    pending.pop_back();
    if (each.uri != xml::kRelaxNgNamespace) continue;
    if (each.name == "start") own.found[""];
    if (each.name == "define") own.found[LocalName(each, "name")];
    if (each.name != "div") continue;
    for (const Element& child : each.children) pending.push_back(&child);
  }
  Follow(element, context, [&](const Element& root, Context inner) {
    if (root.name != "grammar") Misplaced(root, "a <grammar> to include");
    for (const Element* child : Enter(root, inner)) {
      ReadComponent(*child, inner, &own, /*in_include=*/false);
    }
  });
  for (const auto& [name, found] : own.found) {
    if (!found) {
      Fail(element.place,
           "<include> overrides " + Title(name) + ", which the module lacks");
    }
  }
  for (const Element* child : children) {
    ReadComponent(*child, context, overrides, /*in_include=*/true);
  }
}

void SyntaxReader::ReadDefinition(const Element& element, Context context,
                                  const Children& children,
                                  Overrides* overrides) {
  const std::string name =
      element.name == "start" ? "" : LocalName(element, "name");
  while (overrides != nullptr && !overrides->found.contains(name)) {
    overrides = overrides->outer;
  }
  if (overrides != nullptr)
    context.is_overridden = overrides->found[name] = true;
  Pattern& body = Add(Kind::kGroup, element);
  for (const Element* child : children) {
    body.parts.push_back(ReadPattern(*child, context));
  }
  const std::string* given = element.Find("combine");
  const std::string combine = given == nullptr ? "" : xml::Collapse(*given);
  if (given != nullptr && combine != "choice" && combine != "interleave") {
    Fail(element.place,
         "combine is choice or interleave, not " + xml::Quote(combine));
  }
  if (context.is_overridden) return;
  Definition& definition = context.grammar->definitions[name];
  if (definition.combined == nullptr) {
    definition.combined = &Add(Kind::kChoice, element);
  }
  definition.combined->parts.push_back(&body);
  if (combine.empty()) {
    if (std::exchange(definition.has_plain, true)) {
      Fail(element.place, Title(name) + " is given twice without combine");
    }
  } else if (definition.combine.empty()) {
    definition.combine = combine;
    definition.combined->kind = FormOf(status_.ok() ? combine : "choice")->kind;
  } else if (definition.combine != combine) {
    Fail(element.place,
         Title(name) + " is combined by choice and by interleave");
  }
}

absl::StatusOr<std::unique_ptr<Syntax>> SyntaxReader::Read(
    const SourceFiles& source) {
  open_files_.push_back(source.name);
  if (const Element* root = Parse(source.name, source.bytes)) {
    syntax_->start = ReadPattern(*root, {});
  }
  for (const auto& [pattern, grammar] : references_) {
    const Definition* definition =
        grammar == nullptr
            ? nullptr
            : xml::Find(grammar->definitions, pattern->reference);
    if (definition == nullptr) {
      Fail(pattern->place, "nothing defines " + pattern->reference);
    } else {
      pattern->parts.push_back(definition->combined);
    }
  }
  if (!status_.ok()) return status_;
  return std::move(syntax_);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Syntax>> ReadSyntax(const SourceFiles& source) {
  return SyntaxReader(source.named).Read(source);
}

}  // namespace hedgerow::relaxng
