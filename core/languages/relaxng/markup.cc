#include "core/languages/relaxng/markup.h"

#include <libxml/tree.h>

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"
#include "core/xml/parser.h"
#include "core/xml/uri.h"

namespace hedgerow::relaxng {
namespace {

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

}  // namespace

Kind KindOf(const std::string& element) { return FormOf(element)->kind; }

void Markup::Fail(const xml::Place& place, const std::string& cause) {
  if (status_.ok()) status_ = BadLanguageError(place.Say(cause));
}

void Markup::Fail(const Element& at, const absl::Status& status) {
  if (!status.ok()) Fail(at.place, std::string{status.message()});
}

void Markup::Misplaced(const Element& element, const char* wanted) {
  Fail(element.place,
       absl::StrFormat("expected %s, not <%s>", wanted, element.name));
}

const Element* Markup::Parse(const std::string& name, std::string_view bytes) {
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

void Markup::Follow(const Element& link, Context context,
                    absl::FunctionRef<void(const Element&, Context)> use) {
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

void Markup::CheckAttributes(const Element& element, std::string_view its_own) {
  std::vector<std::string_view> allowed = xml::Tokens(its_own);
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

Children Markup::Enter(const Element& element, Context& context) {
  const Form* form = FormOf(element.name);
  if (form == nullptr) {
    Fail(element.place, "RELAX NG has no element <" + element.name + ">");
  }
  if (++context.depth > kDeepestPattern || ++entered_ > kMostElements) {
    Fail(element.place, "the schema is past the limit on size or nesting");
  }
  if (!status_.ok()) return {};
  CheckAttributes(element, form->attributes);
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

std::string Markup::Required(const Element& element, const char* attribute) {
  if (const std::string* value = element.Find(attribute)) return *value;
  Fail(element.place,
       absl::StrFormat("<%s> lacks the attribute %s", element.name, attribute));
  return "";
}

// RELAX NG's names are those of XML 1.0 before its fifth edition.
std::string Markup::LocalName(const Element& element, const char* attribute) {
  std::string name = xml::Collapse(Required(element, attribute));
  if (xmlValidateNCName(xml::Chars(name), 0) != 0) {
    Fail(element.place, xml::Quote(name) + " is not a name without a colon");
  }
  return name;
}

}  // namespace hedgerow::relaxng
