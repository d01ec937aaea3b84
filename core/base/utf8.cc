#include "core/base/utf8.h"

#include <cstdint>
#include <cstring>

namespace hedgerow::utf8 {
namespace {

constexpr uint64_t kHighBits = 0x8080808080808080;

uint64_t WordAt(std::string_view bytes, size_t offset) {
  uint64_t word = 0;
  std::memcpy(&word, bytes.data() + offset, sizeof(word));
  return word;
}

// The length of the code point that `bytes` begin with, or 0 if there is none.
size_t SequenceLength(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (bytes.size() < length) return 0;
  // The second byte rules out long forms, surrogates and values past U+10FFFF.
  const auto second = static_cast<unsigned char>(bytes[1]);
  if (second < (lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80)) return 0;
  if (second > (lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF)) return 0;
  for (size_t i = 2; i < length; ++i) {
    if (!IsContinuation(bytes[i])) return 0;
  }
  return length;
}

}  // namespace

size_t ValidPrefix(std::string_view bytes) {
  size_t offset = 0;
  while (offset < bytes.size()) {
    if (offset + 8 <= bytes.size() &&
        (WordAt(bytes, offset) & kHighBits) == 0) {
      offset += 8;
      continue;
    }
    const size_t length = SequenceLength(bytes.substr(offset));
    if (length == 0) break;
    offset += length;
  }
  return offset;
}

void Append(char32_t code_point, std::string& text) {
  if (code_point < 0x80) return text.push_back(static_cast<char>(code_point));
  const int more = code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>(0xFF80 >> more | code_point >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) {
    text.push_back(static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3F)));
  }
}

size_t CountCodePoints(std::string_view text) {
  size_t continuations = 0;
  size_t offset = 0;
  for (; offset + 8 <= text.size(); offset += 8) {
    const uint64_t word = WordAt(text, offset);
    const uint64_t ones = (word & ~(word << 1) & kHighBits) >> 7;
    continuations += ones * 0x0101010101010101 >> 56;
  }
  for (; offset < text.size(); ++offset) {
    continuations += IsContinuation(text[offset]) ? 1 : 0;
  }
  return text.size() - continuations;
}

size_t SkipCodePoints(size_t most, std::string_view& text) {
  size_t skipped = 0;
  // So many bytes begin at most so many code points.
  while (skipped < most && !text.empty()) {
    skipped += CountCodePoints(TakeAtLeast(most - skipped, text));
  }
  return skipped;
}

std::u32string Decode(std::string_view text) {
  std::u32string code_points;
  for (size_t offset = 0; offset < text.size();) {
    code_points.push_back(Next(text, offset));
  }
  return code_points;
}

}  // namespace hedgerow::utf8
