#include "core/xml/decoder.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/content.h"
#include "core/xml/names.h"

namespace hedgerow::xml {
namespace {

using std::string_view_literals::operator""sv;  // NOLINT: the literals use it.

constexpr size_t kLongestDeclaration = 4096;
constexpr size_t kLongestCharacter = 4;

// What a file's first bytes say (appendix F).
struct Signature {
  std::string_view bytes;
  const char* encoding;
  bool is_mark;
  int unit;  // Bytes per code unit.
};
constexpr std::array<Signature, 11> kSignatures = {{
    {"\xEF\xBB\xBF"sv, "UTF-8", true, 1},
    {"\xFF\xFE\0\0"sv, "UTF-32LE", true, 4},
    {"\0\0\xFE\xFF"sv, "UTF-32BE", true, 4},
    {"\xFF\xFE"sv, "UTF-16LE", true, 2},
    {"\xFE\xFF"sv, "UTF-16BE", true, 2},
    {"<\0\0\0"sv, "UTF-32LE", false, 4},
    {"\0\0\0<"sv, "UTF-32BE", false, 4},
    {"<\0"sv, "UTF-16LE", false, 2},
    {"\0<"sv, "UTF-16BE", false, 2},
    {"\x4C\x6F\xA7\x94"sv, "IBM037", false, 1},
    {""sv, "UTF-8", false, 1},
}};

int UnitOf(std::string_view encoding) {
  const std::string simple = SimplifiedEncoding(encoding);
  const auto has = [&](const char* part) {
    return simple.find(part) != std::string::npos;
  };
  if (has("UTF16") || has("UCS2") || simple == "UNICODE") return 2;
  return has("UTF32") || has("UCS4") ? 4 : 1;
}

// XML is stricter than iconv.
bool IsEncodingName(std::string_view name) {
  return absl::ascii_isalpha(name[0]) &&
         std::all_of(name.begin(), name.end(), [](char c) {
           return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
         });
}

bool HasDeclaration(std::string_view text) {
  return text.starts_with("<?xml") && text.size() > 5 && IsSpace(text[5]);
}

struct Declaration {
  Attributes fields;
  size_t size = 0;  // 0 if it is malformed.
};

Declaration ParseDeclaration(std::string_view text) {
  Declaration declaration;
  const auto skip_spaces = [&](size_t at) {
    return std::min(text.find_first_not_of(kSpaces, at), text.size());
  };
  for (size_t end = 5;;) {
    const size_t name = skip_spaces(end);
    if (text.substr(name).starts_with("?>")) declaration.size = name + 2;
    size_t name_end = name;
    while (name_end < text.size() && absl::ascii_isalpha(text[name_end])) {
      ++name_end;
    }
    const size_t equals = skip_spaces(name_end);
    if (name == end || !text.substr(equals).starts_with('=')) break;
    const size_t open = skip_spaces(equals + 1);
    if (open == text.size() || (text[open] != '"' && text[open] != '\'')) break;
    const size_t close = text.find(text[open], open + 1);
    if (close == std::string_view::npos) break;
    declaration.fields.push_back({text.substr(name, name_end - name),
                                  text.substr(open + 1, close - open - 1)});
    end = close + 1;
  }
  return declaration;
}

}  // namespace

std::string_view DeclaredEncoding(std::string_view text) {
  if (!HasDeclaration(text)) return {};
  for (const auto& [name, value] : ParseDeclaration(text).fields) {
    if (name == "encoding") return value;
  }
  return {};
}

Decoder::Decoder(std::string file_name, std::string encoding)
    : file_name_(std::move(file_name)), encoding_(std::move(encoding)) {}

absl::Status Decoder::Error(const std::string& cause) const {
  return UnreadableDocumentError(
      absl::StrFormat("%s:%d: %s", file_name_, line_, cause));
}

absl::Status Decoder::ChooseEncoding(std::string_view& bytes) {
  chosen_ = true;
  const Signature& signature = *std::find_if(
      kSignatures.begin(), kSignatures.end(),
      [&](const Signature& s) { return bytes.starts_with(s.bytes); });
  if (signature.is_mark) bytes.remove_prefix(signature.bytes.size());
  const bool is_settled = signature.is_mark || signature.unit > 1;
  const bool is_given = !encoding_.empty();
  if (!is_given) {
    std::string head;
    if (std::optional<Converter> guess = Converter::Open(signature.encoding)) {
      guess->Convert(bytes.substr(0, kLongestDeclaration),
                     [&](std::string_view text) { head += text; });
    }
    encoding_ = DeclaredEncoding(head);
    const bool marked_utf8 = signature.is_mark && signature.unit == 1;
    if (!encoding_.empty() &&
        (UnitOf(encoding_) != signature.unit ||
         (marked_utf8 && SimplifiedEncoding(encoding_) != "UTF8"))) {
      return Error(absl::StrFormat(
          "the file declares the encoding %s but begins like %s; correct the "
          "declaration, or name the encoding with --encoding",
          Quote(encoding_), signature.encoding));
    }
  }
  if (encoding_.empty() || is_settled) encoding_ = signature.encoding;
  if (std::optional<Converter> converter = Converter::Open(encoding_);
      converter && IsEncodingName(encoding_)) {
    converter_ = *std::move(converter);
    return absl::OkStatus();
  }
  const std::string cause = "the encoding " + Quote(encoding_) + " is unknown";
  return is_given ? absl::InvalidArgumentError(cause) : Error(cause);
}

void Decoder::AppendLines(std::string_view decoded, std::string& text) {
  const size_t first = text.size();
  while (!decoded.empty()) {
    if (after_return_ && decoded[0] == '\n') decoded.remove_prefix(1);
    const size_t end = decoded.find('\r');
    text.append(decoded, 0, end);
    after_return_ = end != std::string_view::npos;
    if (!after_return_) break;
    text += '\n';
    decoded.remove_prefix(end + 1);
  }
  for (size_t at = text.find('\n', first); at != std::string::npos;
       at = text.find('\n', at + 1)) {
    ++line_;
  }
}

absl::Status Decoder::Feed(std::string_view bytes, bool is_last,
                           std::string& text) {
  if (!held_.empty()) bytes = held_ += bytes;
  if (!chosen_) {
    if (!is_last && bytes.size() < kLongestDeclaration) {
      if (held_.empty()) held_ = bytes;
      return absl::OkStatus();
    }
    RETURN_IF_ERROR(ChooseEncoding(bytes));
  }
  bool has_zero = false;
  const auto append = [&](std::string_view decoded) {
    if (has_zero) return;
    const size_t zero = decoded.find('\0');
    has_zero = zero != std::string_view::npos;
    AppendLines(decoded.substr(0, zero), text);
  };
  const size_t used = converter_.Convert(bytes, append);
  if (is_last) converter_.Flush(append);
  if (has_zero) return Error("XML cannot hold the character U+0000");
  if (bytes.size() - used >= (is_last ? 1 : 2 * kLongestCharacter)) {
    return Error(absl::StrFormat(
        "the byte 0x%02X is not text in %s; name the encoding in the XML "
        "declaration or, for a document, with --encoding",
        static_cast<unsigned char>(bytes[used]), encoding_));
  }
  held_ = std::string(bytes.substr(used));
  return absl::OkStatus();
}

absl::StatusOr<std::string> DecodeEntity(const std::string& file_name,
                                         std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  RETURN_IF_ERROR(Decoder(file_name, "").Feed(bytes, /*is_last=*/true, text));
  if (!HasDeclaration(text)) return text;
  const auto [fields, size] = ParseDeclaration(text);
  const size_t versions = !fields.empty() && fields[0].name == "version" &&
                          fields[0].value == "1.0";
  if (size == 0 || fields.size() != versions + 1 ||
      fields.back().name != "encoding" || fields.back().value.empty()) {
    return UnreadableDocumentError(
        file_name +
        ":1: the declaration of a DTD part or an entity must read "
        "<?xml version=\"1.0\" encoding=\"...\"?>; only the version is "
        "optional");
  }
  text.erase(0, size);
  return text;
}

}  // namespace hedgerow::xml
