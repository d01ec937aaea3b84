#include "core/base/text_decoder.h"

#include <array>
#include <optional>
#include <utility>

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
  if (std::optional<Converter> converter = Converter::Open(encoding_)) {
    converter_ = *std::move(converter);
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      "the encoding \"%s\" is unknown; `iconv -l` lists the names", encoding_));
}

absl::Status TextDecoder::ReadByteOrderMark() {
  has_begun_ = true;
  const std::string given = absl::StrReplaceAll(
      SimplifiedEncoding(encoding_), {{"UCS2", "UTF16"}, {"UCS4", "UTF32"}});
  for (const Mark& mark : kMarks) {
    // A given encoding, such as UTF-16, gives way only to a mark of its own.
    if (pending_.starts_with(mark.bytes) &&
        SimplifiedEncoding(mark.encoding).starts_with(given)) {
      offset_ = mark.bytes.size();
      pending_.erase(0, offset_);
      return Open(std::string(mark.encoding));
    }
  }
  return absl::OkStatus();
}

void TextDecoder::Keep(std::string_view text) {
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
  const size_t used =
      converter_.Convert(bytes, [&](std::string_view text) { Keep(text); });
  offset_ += used;
  bytes.remove_prefix(used);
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
  converter_.Flush([&](std::string_view text) { Keep(text); });
  return std::move(pieces_);
}

absl::Status TextDecoder::NotTextError() const {
  const uint64_t line = lines_.Next().line;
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
