// From an XML file's bytes to UTF-8 with plain line feeds (XML 1.0, sections
// 2.11 and 4.3.3). The parser sees nothing else.

#ifndef HEDGEROW_CORE_XML_DECODER_H_
#define HEDGEROW_CORE_XML_DECODER_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/base/converter.h"

namespace hedgerow::xml {

// A byte order mark names the encoding; failing that `encoding` does, unless it
// is empty; failing that, the XML declaration. Errors are
// UnreadableDocumentError, "file:line: cause".
class Decoder {
 public:
  Decoder(std::string file_name, std::string encoding);

  // Appends whole characters to `text`, and holds back the rest.
  absl::Status Feed(std::string_view bytes, bool is_last, std::string& text);

 private:
  // Takes a byte order mark off `bytes`, the start of the file.
  absl::Status ChooseEncoding(std::string_view& bytes);
  void AppendLines(std::string_view decoded, std::string& text);
  absl::Status Error(const std::string& cause) const;

  std::string file_name_;
  std::string encoding_;
  bool chosen_ = false;
  Converter converter_;
  std::string held_;
  bool after_return_ = false;
  uint64_t line_ = 1;
};

// The part of `text` that is the encoding's name in its XML declaration; empty
// if there is none.
std::string_view DeclaredEncoding(std::string_view text);

// The text of a DTD part or an external entity, without its text declaration.
absl::StatusOr<std::string> DecodeEntity(const std::string& file_name,
                                         std::string_view bytes);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_DECODER_H_
