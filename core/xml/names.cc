#include "core/xml/names.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"
#include "core/base/utf8.h"

namespace hedgerow::xml {
namespace {

bool In(char32_t c, char32_t low, char32_t high) {
  return low <= c && c <= high;
}

bool StartsLocalName(char32_t c) {
  if (c < 0x80) return In(c | 0x20, 'a', 'z') || c == '_';
  return (In(c, 0xC0, 0x2FF) && c != 0xD7 && c != 0xF7) ||
         (In(c, 0x370, 0x1FFF) && c != 0x37E) || In(c, 0x200C, 0x200D) ||
         In(c, 0x2070, 0x218F) || In(c, 0x2C00, 0x2FEF) ||
         In(c, 0x3001, 0xD7FF) || In(c, 0xF900, 0xFDCF) ||
         In(c, 0xFDF0, 0xFFFD) || In(c, 0x10000, 0xEFFFF);
}

bool ContinuesLocalName(char32_t c) {
  return StartsLocalName(c) || In(c, '0', '9') || c == '-' || c == '.' ||
         c == 0xB7 || In(c, 0x300, 0x36F) || In(c, 0x203F, 0x2040);
}

template <typename Allowed>
bool ConsistsOf(std::string_view bytes, Allowed allowed) {
  if (!utf8::IsValid(bytes)) return false;
  for (size_t at = 0; at < bytes.size();) {
    if (!allowed(utf8::Next(bytes, at))) return false;
  }
  return true;
}

// Spaces other than ASCII's, and marks without a shape.
bool IsInvisible(char32_t c) {
  return In(c, 0x80, 0xA0) || c == 0xAD || In(c, 0x2000, 0x200F) ||
         In(c, 0x2028, 0x202F) || In(c, 0x205F, 0x206F) || c == 0x3000 ||
         c == 0xFEFF;
}

std::string EscapeText(absl::string_view text) {
  const std::string escaped = absl::Utf8SafeCEscape(text);
  std::string shown;
  for (size_t at = 0; at < escaped.size();) {
    const char32_t c = utf8::Next(escaped, at);
    if (IsInvisible(c)) {
      absl::StrAppendFormat(&shown, "\\u%04X", static_cast<uint32_t>(c));
    } else {
      utf8::Append(c, shown);
    }
  }
  return shown;
}

}  // namespace

bool IsText(std::string_view bytes) {
  return ConsistsOf(bytes, [](char32_t c) {
    return c < 0x20 ? IsSpace(static_cast<char>(c)) : !In(c, 0xFFFE, 0xFFFF);
  });
}

bool IsNameToken(std::string_view bytes) {
  return !bytes.empty() && ConsistsOf(bytes, [](char32_t c) {
    return ContinuesLocalName(c) || c == ':';
  });
}

bool IsLocalName(std::string_view bytes) {
  size_t at = 0;
  return !bytes.empty() && ConsistsOf(bytes, ContinuesLocalName) &&
         StartsLocalName(utf8::Next(bytes, at));
}

bool IsQualifiedName(std::string_view bytes) {
  const std::string_view local = LocalPartOf(bytes);
  return IsLocalName(local) &&
         (local.size() == bytes.size() || IsLocalName(PrefixOf(bytes)));
}

std::vector<std::string_view> Tokens(std::string_view text,
                                     std::string_view separators) {
  std::vector<std::string_view> tokens;
  for (size_t at = text.find_first_not_of(separators); at < text.size();) {
    const size_t end = text.find_first_of(separators, at);
    tokens.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return tokens;
}

std::string Collapse(std::string_view text, std::string_view separators) {
  std::string collapsed;
  for (const std::string_view token : Tokens(text, separators)) {
    if (!collapsed.empty()) collapsed += ' ';
    collapsed += token;
  }
  return collapsed;
}

std::string Quote(std::string_view bytes) {
  constexpr size_t kLongest = 60;
  const bool is_text = utf8::IsValid(bytes);
  size_t size = std::min(bytes.size(), kLongest);
  while (is_text && size < bytes.size() && utf8::IsContinuation(bytes[size])) {
    ++size;
  }
  const absl::string_view head(bytes.data(), size);
  return '"' + (is_text ? EscapeText(head) : absl::CEscape(head)) +
         (size < bytes.size() ? "...\"" : "\"");
}

}  // namespace hedgerow::xml
