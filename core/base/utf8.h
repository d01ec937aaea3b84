// UTF-8, the one encoding inside the core.

#ifndef HEDGEROW_CORE_BASE_UTF8_H_
#define HEDGEROW_CORE_BASE_UTF8_H_

#include <cstddef>
#include <string>
#include <string_view>

namespace hedgerow::utf8 {

inline bool IsContinuation(char byte) { return (byte & 0xC0) == 0x80; }

// The length of the longest prefix that is valid UTF-8.
size_t ValidPrefix(std::string_view bytes);
inline bool IsValid(std::string_view bytes) {
  return ValidPrefix(bytes) == bytes.size();
}

void Append(char32_t code_point, std::string& text);

// The rest take valid text.

// The code point that begins with `lead`; next() gives each further byte.
template <typename NextByte>
[[gnu::always_inline]] inline char32_t Assemble(char lead, NextByte next) {
  const auto byte = static_cast<unsigned char>(lead);
  if (byte < 0x80) return byte;
  const int more = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
  char32_t code_point = byte & (0x3F >> more);
  for (int i = 0; i < more; ++i) code_point = code_point << 6 | (next() & 0x3F);
  return code_point;
}

// The code point at `offset`, which moves past it.
inline char32_t Next(std::string_view text, size_t& offset) {
  return Assemble(text[offset++], [&] { return text[offset++]; });
}

// Takes `bytes` off the front of `text`, or all of it, and then up to 3 more to
// end a code point.
inline std::string_view TakeAtLeast(size_t bytes, std::string_view& text) {
  while (bytes < text.size() && IsContinuation(text[bytes])) ++bytes;
  const std::string_view taken = text.substr(0, bytes);
  text.remove_prefix(taken.size());
  return taken;
}

size_t CountCodePoints(std::string_view text);
// Takes up to `most` code points off the front of `text`, and returns how many.
size_t SkipCodePoints(size_t most, std::string_view& text);
std::u32string Decode(std::string_view text);

}  // namespace hedgerow::utf8

#endif  // HEDGEROW_CORE_BASE_UTF8_H_
