#include "core/languages/relaxng/syntax.h"

#include <libxml/tree.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/languages/relaxng/grammars.h"
#include "core/languages/relaxng/markup.h"
#include "core/languages/relaxng/xsd_regex.h"
#include "core/xml/names.h"
#include "core/xml/parser.h"

namespace hedgerow::relaxng {
namespace {

using Kind = Pattern::Kind;

class SyntaxReader {
 public:
  SyntaxReader(const SourceFiles& source, Syntax& syntax)
      : markup_(source),
        syntax_(syntax),
        grammars_(markup_, syntax,
                  [this](const Element& element, Context context) {
                    return ReadPattern(element, std::move(context));
                  }) {}

  absl::Status Read() {
    if (const Element* root = markup_.Root()) {
      syntax_.start = ReadPattern(*root, {});
    }
    grammars_.ResolveReferences();
    return markup_.status();
  }

 private:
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
  absl::Status AddParameter(const Element& parameter, xml::Datatype& datatype);

  Markup markup_;
  Syntax& syntax_;
  Grammars grammars_;
  size_t regex_budget_ = 8'000'000;  // Words, for the whole schema.
};

NameClass SyntaxReader::ReadName(const Element& at, std::string_view text,
                                 const std::string& ns) {
  const std::string name = xml::Collapse(text);
  const std::string_view prefix = xml::PrefixOf(name);
  const auto uri = prefix.empty() ? ns : xml::Resolve(*at.scope, prefix);
  if (xmlValidateQName(xml::Chars(name), 0) != 0) {
    markup_.Fail(at.place, xml::Quote(name) + " is not a qualified name");
  } else if (!uri) {
    markup_.Fail(at.place, "the prefix of " + name + " is not declared");
  }
  return {NameClass::Kind::kName, std::string(uri.value_or("")),
          std::string(xml::LocalPartOf(name))};
}

// A wildcard's exceptions must be narrower than itself.
NameClass SyntaxReader::ReadNameClass(const Element& element, Context context,
                                      NameClass::Kind widest) {
  Children children = markup_.Enter(element, context);
  if (element.name == "name")
    return ReadName(element, element.text, context.ns);
  NameClass names;
  if (element.name == "anyName" || element.name == "nsName") {
    const bool is_any = element.name == "anyName";
    names.kind = is_any ? NameClass::Kind::kAny : NameClass::Kind::kNamespace;
    if (!is_any) names.uri = context.ns;
    if (names.kind > widest) {
      markup_.Fail(element.place,
                   "<" + element.name + "> cannot be an exception here");
    }
    widest = is_any ? NameClass::Kind::kNamespace : NameClass::Kind::kName;
    if (!children.empty()) {
      if (children[0]->name != "except")
        markup_.Misplaced(*children[0], "<except>");
      children = markup_.Enter(*children[0], context);
    }
  } else if (element.name != "choice") {
    markup_.Misplaced(element, "a name attribute or a name class");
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
    markup_.Fail(at.place, "a namespace declaration is not an attribute");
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
    markup_.Required(element, "name");
  } else {
    pattern.names = ReadNameClass(*children[0], context, NameClass::Kind::kAny);
    children.erase(children.begin());
  }
  if (!is_attribute) {
    if (children.empty())
      markup_.Fail(element.place, "<element> lacks a pattern");
    return;
  }
  CheckAttributeNames(element, pattern.names);
  if (children.size() > 1)
    markup_.Fail(element.place, "<attribute> takes one pattern");
  if (children.empty())
    pattern.parts.push_back(&syntax_.Add(Kind::kText, element.place));
}

absl::Status SyntaxReader::AddParameter(const Element& parameter,
                                        xml::Datatype& datatype) {
  const std::string name = markup_.LocalName(parameter, "name");
  if (name != "pattern") return datatype.AddFacet(name, parameter.text);
  auto regex = XsdRegex::Compile(parameter.text, regex_budget_);
  if (regex.ok()) {
    return datatype.AddPattern(
        parameter.text, [regex = *std::move(regex)](const std::string& text) {
          return regex.Matches(text);
        });
  }
  // libxml2 takes huge counts and a few malformed expressions, and stores may
  // hold schemas that have them.
  const absl::Status added = datatype.AddFacet(name, parameter.text);
  if (added.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(added.message(), ": ", regex.status().message()));
}

void SyntaxReader::ReadDatatype(const Element& element, const Context& context,
                                Children& children, Pattern& pattern) {
  const bool is_value = element.name == "value";
  auto datatype = is_value && element.Find("type") == nullptr
                      ? xml::Datatype::Make("", "token")
                      : xml::Datatype::Make(context.library,
                                            markup_.LocalName(element, "type"));
  markup_.Fail(element, datatype.status());
  if (!markup_.ok()) return;
  pattern.datatype = *std::move(datatype);
  if (is_value) {
    xml::Scope scope = *element.scope;
    scope[""] = context.ns;
    markup_.Fail(element, pattern.datatype->Fix(element.text, scope));
  }
  for (const Element* child : children) {
    Context inner = context;
    const Children exceptions = markup_.Enter(*child, inner);
    if (child->name == "param") {
      markup_.Fail(*child, AddParameter(*child, *pattern.datatype));
    } else if (child->name != "except" || child != children.back()) {
      markup_.Misplaced(*child, "<param>, or one <except> at the end");
    }
    for (const Element* exception : exceptions) {
      pattern.parts.push_back(ReadPattern(*exception, inner));
    }
  }
  children.clear();
}

const Pattern* SyntaxReader::ReadPattern(const Element& element,
                                         Context context) {
  Children children = markup_.Enter(element, context);
  Pattern& pattern = syntax_.Add(
      markup_.ok() ? KindOf(element.name) : Kind::kEmpty, element.place);
  if (!markup_.ok()) return &pattern;
  if (pattern.kind == Kind::kEmpty && element.name != "empty") {
    markup_.Misplaced(element, "a pattern");
  } else if (pattern.kind == Kind::kElement ||
             pattern.kind == Kind::kAttribute) {
    ReadNamed(element, context, children, pattern);
  } else if (pattern.kind == Kind::kData) {
    ReadDatatype(element, context, children, pattern);
  } else if (pattern.kind == Kind::kReference) {
    grammars_.ReadReference(element, context, pattern);
  } else if (element.name == "externalRef") {
    markup_.Follow(element, context,
                   [&](const Element& root, const Context& inner) {
                     pattern.parts.push_back(ReadPattern(root, inner));
                   });
  } else if (element.name == "grammar") {
    grammars_.ReadGrammar(element, context, std::exchange(children, {}),
                          pattern);
  }
  for (const Element* child : children) {
    pattern.parts.push_back(ReadPattern(*child, context));
  }
  return &pattern;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Syntax>> ReadSyntax(const SourceFiles& source) {
  auto syntax = std::make_unique<Syntax>();
  RETURN_IF_ERROR(SyntaxReader(source, *syntax).Read());
  return syntax;
}

}  // namespace hedgerow::relaxng
