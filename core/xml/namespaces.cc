#include "core/xml/namespaces.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"

namespace hedgerow::xml {
namespace {

absl::Status CheckDeclaration(std::string_view prefix, std::string_view uri) {
  if (prefix == "xmlns" || uri == "http://www.w3.org/2000/xmlns/") {
    return absl::InvalidArgumentError(
        "the prefix xmlns and its namespace cannot be declared");
  }
  if ((prefix == "xml") != (uri == kXmlNamespace)) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the prefix xml and the namespace %s belong only to each other",
        kXmlNamespace));
  }
  if (!prefix.empty() && uri.empty()) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the prefix %s cannot be bound to an empty namespace", prefix));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string_view> NamespaceOfPrefixed(const Scope& scope,
                                                     std::string_view name) {
  if (!IsQualifiedName(name)) {
    return absl::InvalidArgumentError(Quote(name) + " is not a qualified name");
  }
  if (IsDeclaration(name)) return std::string_view();
  if (const auto uri = Resolve(scope, PrefixOf(name))) return *uri;
  return absl::InvalidArgumentError(absl::StrFormat(
      "the prefix of %s is not declared; it needs an attribute xmlns:%s", name,
      PrefixOf(name)));
}

bool HasColon(std::string_view name) {
  return name.find(':') != std::string_view::npos;
}

}  // namespace

std::optional<std::string_view> Resolve(const Scope& scope,
                                        std::string_view prefix) {
  if (prefix == "xml") return kXmlNamespace;
  if (const auto found = scope.find(prefix); found != scope.end()) {
    return found->second;
  }
  if (prefix.empty()) return std::string_view();
  return std::nullopt;
}

std::optional<ExpandedName> ParseExpandedName(std::string_view label) {
  if (!label.starts_with('{')) return std::nullopt;
  const size_t end = label.rfind('}');
  if (end == std::string_view::npos || !IsText(label)) return std::nullopt;
  return ExpandedName{label.substr(1, end - 1), label.substr(end + 1)};
}

std::string DeclarationOf(std::string_view prefix) {
  return prefix.empty() ? "xmlns" : "xmlns:" + std::string(prefix);
}

absl::StatusOr<const Scope*> Scopes::Declare(
    const Scope* outer, absl::Span<const Attribute> attributes) {
  std::optional<Scope> inner;
  for (const auto& [name, uri] : attributes) {
    if (!IsDeclaration(name)) continue;
    const std::string_view prefix = HasColon(name) ? LocalPartOf(name) : "";
    RETURN_IF_ERROR(CheckDeclaration(prefix, uri));
    if (prefix.empty() && !with_default_) continue;
    if (Resolve(*outer, prefix) == uri) continue;
    if (!inner) inner = *outer;
    (*inner)[std::string(prefix)] = uri;
  }
  if (!inner) return outer;
  if (inner->size() > kMostPrefixes) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "more than %d namespace prefixes are in scope", kMostPrefixes));
  }
  const auto [kept, is_new] = scopes_.insert(*std::move(inner));
  if (is_new) {
    for (const auto& [prefix, uri] : *kept) {
      bytes_ += 2 * sizeof(Scope::value_type) + prefix.size() + uri.size();
    }
  }
  return &*kept;
}

absl::StatusOr<const Scope*> Scopes::Enter(
    const Scope* outer, std::string_view name,
    absl::Span<const Attribute> attributes) {
  ASSIGN_OR_RETURN(const Scope* scope, Declare(outer, attributes));
  if (HasColon(name)) {
    if (IsDeclaration(name)) {
      return absl::InvalidArgumentError("no element has the prefix xmlns");
    }
    RETURN_IF_ERROR(NamespaceOfPrefixed(*scope, name).status());
  }
  absl::InlinedVector<std::pair<std::string_view, std::string_view>, 8> seen;
  for (const Attribute& attribute : attributes) {
    if (!HasColon(attribute.name) || attribute.name == "xml:lang") continue;
    ASSIGN_OR_RETURN(const std::string_view uri,
                     NamespaceOfPrefixed(*scope, attribute.name));
    seen.emplace_back(LocalPartOf(attribute.name), uri);
  }
  std::sort(seen.begin(), seen.end());
  if (const auto twice = std::adjacent_find(seen.begin(), seen.end());
      twice != seen.end()) {
    return absl::InvalidArgumentError(
        absl::StrFormat("<%s> has two attributes %s in the namespace %s", name,
                        twice->first, twice->second));
  }
  return scope;
}

}  // namespace hedgerow::xml
