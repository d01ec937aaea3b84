// Namespaces in XML 1.0: which prefixes are in scope, and the rules for them.
// The same rules judge a file as it loads and every edit afterwards.

#ifndef HEDGEROW_CORE_XML_NAMESPACES_H_
#define HEDGEROW_CORE_XML_NAMESPACES_H_

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/xml/content.h"

namespace hedgerow::xml {

inline constexpr std::string_view kXmlNamespace =
    "http://www.w3.org/XML/1998/namespace";

// Namespaces by prefix; the default one has the empty prefix.
using Scope = std::map<std::string, std::string, std::less<>>;

// Empty for no namespace; nothing for an undeclared prefix.
std::optional<std::string_view> Resolve(const Scope& scope,
                                        std::string_view prefix);

inline bool IsDeclaration(std::string_view attribute) {
  return attribute == "xmlns" || attribute.starts_with("xmlns:");
}

// A label of the form {uri}name. The name is not checked, and may have a
// prefix.
struct ExpandedName {
  std::string_view uri;
  std::string_view name;
};
std::optional<ExpandedName> ParseExpandedName(std::string_view label);

// The attribute that binds a prefix, or the default namespace.
std::string DeclarationOf(std::string_view prefix);

// Keeps each distinct scope once, so that elements share them.
class Scopes {
 public:
  static constexpr size_t kMostPrefixes = 1000;

  // A DTD cannot see the default namespace. Leaving it out spares a change of
  // it the walk over a subtree.
  explicit Scopes(bool with_default) : with_default_(with_default) {}

  const Scope* outermost() const { return outermost_; }
  size_t bytes() const { return bytes_; }

  // The scope of an element. INVALID_ARGUMENT if its tag breaks a rule.
  absl::StatusOr<const Scope*> Enter(const Scope* outer, std::string_view name,
                                     absl::Span<const Attribute> attributes);

 private:
  absl::StatusOr<const Scope*> Declare(const Scope* outer,
                                       absl::Span<const Attribute> attributes);

  bool with_default_;
  std::set<Scope> scopes_;
  const Scope* outermost_ = &*scopes_.emplace().first;
  size_t bytes_ = 0;
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_NAMESPACES_H_
