// The characters, names and tokens of XML 1.0 (fifth edition).

#ifndef HEDGEROW_CORE_XML_NAMES_H_
#define HEDGEROW_CORE_XML_NAMES_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/hash/hash.h"

namespace hedgerow::xml {

inline bool IsSpace(char c) {
  return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}
inline bool IsBlank(std::string_view text) {
  return std::all_of(text.begin(), text.end(),
                     [](char c) { return IsSpace(c); });
}

// Whether these bytes are UTF-8 for characters that XML can hold.
bool IsText(std::string_view bytes);
bool IsNameToken(std::string_view bytes);
// A name without a colon.
bool IsLocalName(std::string_view bytes);
// A local name, with or without a prefix.
bool IsQualifiedName(std::string_view bytes);

inline std::string_view PrefixOf(std::string_view name) {
  const size_t colon = name.find(':');
  return name.substr(0, colon == std::string_view::npos ? 0 : colon);
}
inline std::string_view LocalPartOf(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

inline constexpr std::string_view kSpaces = " \n\t\r";
// The non-empty parts between separators.
std::vector<std::string_view> Tokens(std::string_view text,
                                     std::string_view separators = kSpaces);
// The tokens with one space between them.
std::string Collapse(std::string_view text,
                     std::string_view separators = kSpaces);

// User text in quotes for a message: escaped, and cut short if long.
std::string Quote(std::string_view bytes);

// Lets a hash table with string keys be searched with a view.
struct NameHash {
  using is_transparent = void;
  size_t operator()(std::string_view name) const {
    return absl::Hash<absl::string_view>()({name.data(), name.size()});
  }
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_NAMES_H_
