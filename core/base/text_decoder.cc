#include "core/base/text_decoder.h"

#include <array>
#include <cerrno>
#include <cstdint>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow {
namespace {

using std::string_view_literals::operator""sv;

// Longer than any character or byte order mark of any encoding.
constexpr size_t kLongestCharacter = 16;

constexpr size_t kPieceBytes = size_t{64} << 10;

struct Mark {
  std::string_view bytes;
  std::string_view encoding;
};
// UTF-32LE's mark begins with UTF-16LE's, so it comes first.
constexpr std::array<Mark, 6> kMarks = {{{"\xEF\xBB\xBF"sv, "UTF-8"},
                                         {"\x84\x31\x95\x33"sv, "GB18030"},
                                         {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                         {"\xFF\xFE"sv, "UTF-16LE"},
                                         {"\xFE\xFF"sv, "UTF-16BE"}}};

std::string Simplified(std::string_view encoding) {
  std::string name = absl::AsciiStrToUpper(std::string(encoding));
  std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
  return name;
}

}  // namespace

absl::StatusOr<TextDecoder> TextDecoder::Create(std::string file_name,
                                                std::string encoding) {
  TextDecoder decoder;
  decoder.file_name_ = std::move(file_name);
  if (!encoding.empty()) RETURN_IF_ERROR(decoder.Open(std::move(encoding)));
  return decoder;
}

absl::Status TextDecoder::Open(std::string encoding) {
  encoding_ = std::move(encoding);
  converter_.reset();
  if (Simplified(encoding_) == "UTF8") return absl::OkStatus();
  // After a slash, iconv takes options that would drop bad bytes.
  if (encoding_.find('/') == std::string::npos) {
    for (const std::string& name : {encoding_, Simplified(encoding_)}) {
      iconv_t converter = iconv_open("UTF-8", name.c_str());
      if (reinterpret_cast<intptr_t>(converter) == -1) continue;
      converter_.reset(converter);
      return absl::OkStatus();
    }
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      "the encoding \"%s\" is unknown; `iconv -l` lists the names", encoding_));
}

absl::Status TextDecoder::ReadByteOrderMark() {
  has_begun_ = true;
  const std::string given = absl::StrReplaceAll(
      Simplified(encoding_), {{"UCS2", "UTF16"}, {"UCS4", "UTF32"}});
  for (const Mark& mark : kMarks) {
    // A given encoding, such as UTF-16, gives way only to a mark of its own.
    if (pending_.starts_with(mark.bytes) &&
        Simplified(mark.encoding).starts_with(given)) {
      offset_ = mark.bytes.size();
      pending_.erase(0, offset_);
      return Open(std::string(mark.encoding));
    }
  }
  return absl::OkStatus();
}

void TextDecoder::Keep(std::string_view text) {
  // iconv lets values past U+10FFFF through.
  is_unicode_ = is_unicode_ && (converter_ == nullptr || utf8::IsValid(text));
  if (!is_unicode_) return;
  size_ += text.size();
  lines_.Pass(text);
  while (!text.empty()) {
    if (pieces_.empty() || pieces_.back().size() >= kPieceBytes) {
      pieces_.emplace_back().reserve(kPieceBytes + kLongestCharacter);
    }
    pieces_.back() +=
        utf8::TakeAtLeast(kPieceBytes - pieces_.back().size(), text);
  }
}

void TextDecoder::Convert(std::string_view& bytes) {
  size_t left = bytes.size();
  if (converter_ == nullptr) {
    const size_t valid = utf8::ValidPrefix(bytes);
    Keep(bytes.substr(0, valid));
    left -= valid;
  } else {
    char* in = const_cast<char*>(bytes.data());
    std::array<char, 16384> buffer;
    for (bool full = true; full && left > 0;) {
      char* out = buffer.data();
      size_t room = buffer.size();
      full = iconv(converter_.get(), &in, &left, &out, &room) == SIZE_MAX &&
             errno == E2BIG;
      Keep({buffer.data(), out});
    }
  }
  offset_ += bytes.size() - left;
  bytes.remove_prefix(bytes.size() - left);
}

absl::Status TextDecoder::Feed(std::string_view bytes) {
  // Byte by byte, until what earlier pieces left over is used up.
  while (!bytes.empty() && (!has_begun_ || !pending_.empty())) {
    pending_.push_back(bytes.front());
    bytes.remove_prefix(1);
    if (pending_.size() > kLongestCharacter) return NotTextError();
    if (!has_begun_ && pending_.size() < 4) continue;
    if (!has_begun_) RETURN_IF_ERROR(ReadByteOrderMark());
    std::string_view rest = pending_;
    Convert(rest);
    pending_.erase(0, pending_.size() - rest.size());
  }
  Convert(bytes);
  pending_.append(bytes.substr(0, kLongestCharacter + 1));
  return pending_.size() > kLongestCharacter ? NotTextError()
                                             : absl::OkStatus();
}

absl::StatusOr<std::vector<std::string>> TextDecoder::Finish() {
  if (!has_begun_) RETURN_IF_ERROR(ReadByteOrderMark());
  std::string_view rest = pending_;
  Convert(rest);
  pending_ = std::string(rest);
  if (!pending_.empty()) return NotTextError();
  if (converter_ != nullptr) {
    // Some converters hold a letter back in case an accent follows.
    std::array<char, kLongestCharacter> buffer;
    char* out = buffer.data();
    size_t room = buffer.size();
    iconv(converter_.get(), nullptr, nullptr, &out, &room);
    Keep({buffer.data(), out});
  }
  if (!is_unicode_) return NotTextError();
  return std::move(pieces_);
}

absl::Status TextDecoder::NotTextError() const {
  const uint64_t line = lines_.Next().line;
  if (!is_unicode_) {
    return UnreadableDocumentError(absl::StrFormat(
        "%s: it holds a value that is not Unicode", file_name_));
  }
  return UnreadableDocumentError(absl::StrFormat(
      "%s:%d: byte 0x%02X at offset %d is not %s", file_name_, line,
      static_cast<unsigned char>(pending_.front()), offset_,
      encoding_.empty() ? "UTF-8; save the file as UTF-8 or name its encoding"
                        : encoding_));
}

absl::StatusOr<std::string> DecodeText(const std::string& file_name,
                                       std::string_view bytes) {
  ASSIGN_OR_RETURN(TextDecoder decoder, TextDecoder::Create(file_name, ""));
  RETURN_IF_ERROR(decoder.Feed(bytes));
  ASSIGN_OR_RETURN(const std::vector<std::string> pieces, decoder.Finish());
  return absl::StrJoin(pieces, "");
}

}  // namespace hedgerow
