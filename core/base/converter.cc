#include "core/base/converter.h"

#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/base/utf8.h"

namespace hedgerow {
namespace {

constexpr size_t kBufferedCharacters = 2048;

// iconv's name for what Windows, Java or a browser calls an encoding.
std::string Alias(std::string_view simple) {
  constexpr std::pair<std::string_view, const char*> kAliases[] = {
      {"ISO88596I", "ISO-8859-6"},
      {"ISO88598I", "ISO-8859-8"},
      {"KSC56011987", "CP949"},
      {"MACROMAN", "MACINTOSH"},
      {"WINDOWS949", "CP949"}};
  // The prefix of a name that is not registered, as in x-sjis.
  if (simple.starts_with('X')) simple.remove_prefix(1);
  for (const auto& [name, known] : kAliases) {
    if (name == simple) return known;
  }
  return std::string(simple);
}

// Runs iconv once, and returns whether its output was full. It gives UTF-32,
// since on the way to UTF-8 it lets values past U+10FFFF through.
bool Step(iconv_t state, char** bytes, size_t* left, Converter::Sink sink) {
  std::array<char32_t, kBufferedCharacters> buffer;
  char* end = reinterpret_cast<char*>(buffer.data());
  size_t room = sizeof(buffer);
  const bool full =
      iconv(state, bytes, left, &end, &room) == SIZE_MAX && errno == E2BIG;
  std::string text;
  for (size_t i = 0; i < buffer.size() - room / sizeof(char32_t); ++i) {
    utf8::Append(buffer[i], text);
  }
  sink(text);
  return full;
}

}  // namespace

std::string SimplifiedEncoding(std::string_view encoding) {
  std::string simple;
  for (const char c : encoding) {
    if (absl::ascii_isalnum(c)) simple += absl::ascii_toupper(c);
  }
  return simple;
}

std::optional<Converter> Converter::Open(const std::string& encoding) {
  constexpr const char* kCodePoints =
      std::endian::native == std::endian::little ? "UTF-32LE" : "UTF-32BE";
  // After a slash, iconv takes options that would drop bad bytes. To it, no
  // name means the locale's encoding.
  const std::string simple = SimplifiedEncoding(encoding);
  if (encoding.find('/') != std::string::npos || simple.empty()) {
    return std::nullopt;
  }
  Converter converter;
  if (simple == "UTF8") return converter;
  for (const std::string& name : {encoding, simple, Alias(simple)}) {
    if (name.empty()) continue;
    iconv_t state = iconv_open(kCodePoints, name.c_str());
    if (reinterpret_cast<intptr_t>(state) == -1) continue;
    converter.state_.reset(state);
    return converter;
  }
  return std::nullopt;
}

size_t Converter::Convert(std::string_view bytes, Sink sink) {
  if (state_ == nullptr) {
    const size_t valid = utf8::ValidPrefix(bytes);
    sink(bytes.substr(0, valid));
    return valid;
  }
  char* next = const_cast<char*>(bytes.data());
  size_t left = bytes.size();
  while (left > 0 && Step(state_.get(), &next, &left, sink)) {
  }
  return bytes.size() - left;
}

void Converter::Flush(Sink sink) {
  if (state_ != nullptr) Step(state_.get(), nullptr, nullptr, sink);
}

}  // namespace hedgerow
