#include "core/document/tree/spelling.h"

#include <string_view>

#include "core/base/status.h"
#include "core/xml/names.h"

namespace hedgerow::tree {
namespace {

// The label's own prefix if it is free or right, else the default namespace,
// else the first prefix that is right, else the first free one of ns1, ns2...
std::string ChoosePrefix(const xml::Scope& scope, xml::ExpandedName label) {
  if (label.uri.empty()) return "";
  if (label.uri == xml::kXmlNamespace) return "xml";
  const std::string_view own = xml::PrefixOf(label.name);
  if (xml::Resolve(scope, own).value_or(label.uri) == label.uri) {
    return std::string(own);
  }
  for (const auto& [prefix, uri] : scope) {
    if (uri == label.uri) return prefix;
  }
  for (int i = 1;; ++i) {
    std::string fresh = "ns" + std::to_string(i);
    if (!scope.contains(fresh)) return fresh;
  }
}

}  // namespace

absl::StatusOr<SpelledTag> SpellTag(Processor& p, const ElementTree& tree,
                                    Node node, xml::ExpandedName label) {
  RETURN_IF_ERROR(CheckName(label.name));
  Labeller& labeller = tree.labeller();
  const std::string prefix = ChoosePrefix(*tree[node].scope, label);
  ASSIGN_OR_RETURN(const trees::Name name,
                   labeller.Intern((prefix.empty() ? "" : prefix + ":") +
                                   std::string(xml::LocalPartOf(label.name))));
  xml::Attributes attributes = xml::Unpack(tree[node].text.attributes());
  // The DOCTYPE may give the old name or the new one a binding by default.
  const auto scope =
      labeller.Enter(node == kRoot ? labeller.outermost()
                                   : tree[tree.zones().Parent(p, node)].scope,
                     name, attributes);
  const std::string declaration = xml::DeclarationOf(prefix);
  if (!scope.ok() || xml::Resolve(**scope, prefix) != label.uri) {
    xml::SetAttribute(attributes, {declaration, label.uri});
  }
  return SpelledTag{name, xml::Pack(attributes)};
}

}  // namespace hedgerow::tree
