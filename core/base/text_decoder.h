// From a text file's bytes to UTF-8.

#ifndef HEDGEROW_CORE_BASE_TEXT_DECODER_H_
#define HEDGEROW_CORE_BASE_TEXT_DECODER_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/converter.h"
#include "core/base/line_counter.h"

namespace hedgerow {

// A byte order mark names the encoding and is not part of the text. Bytes that
// are not text in their encoding give an UnreadableDocumentError, which names
// the file, the line and the byte.
class TextDecoder {
 public:
  // `encoding` is a name that iconv knows, or empty for UTF-8 or whatever a
  // byte order mark says. INVALID_ARGUMENT if it is unknown.
  static absl::StatusOr<TextDecoder> Create(std::string file_name,
                                            std::string encoding);

  // Pieces may end in the middle of a character.
  absl::Status Feed(std::string_view bytes);
  // The text, in pieces of whole code points. Each is small, so that memory
  // given back while they are used up is used again.
  absl::StatusOr<std::vector<std::string>> Finish();
  // The pieces so far, for a reader that does not wait for Finish.
  std::vector<std::string> TakePieces() { return std::exchange(pieces_, {}); }
  // The bytes of text so far.
  size_t size() const { return size_; }

 private:
  TextDecoder() = default;

  absl::Status Open(std::string encoding);
  absl::Status ReadByteOrderMark();
  // Moves the longest prefix of `bytes` that is text to `pieces_`.
  void Convert(std::string_view& bytes);
  void Keep(std::string_view text);
  absl::Status NotTextError() const;

  std::string file_name_;
  std::string encoding_;
  Converter converter_;
  bool has_begun_ = false;
  std::string pending_;  // Bytes that are not converted yet.
  size_t offset_ = 0;    // Of those, in the file.
  std::vector<std::string> pieces_;
  size_t size_ = 0;
  LineCounter lines_;
};

// A whole file, with no encoding given.
absl::StatusOr<std::string> DecodeText(const std::string& file_name,
                                       std::string_view bytes);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_TEXT_DECODER_H_
