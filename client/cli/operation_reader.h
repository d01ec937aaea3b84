// Reads operations from JSON Lines as they arrive.

#ifndef HEDGEROW_CLIENT_CLI_OPERATION_READER_H_
#define HEDGEROW_CLIENT_CLI_OPERATION_READER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/text_decoder.h"
#include "hedgerow/v1/operation.pb.h"

namespace hedgerow::cli {

// Takes UTF-8 or what a byte order mark says, any line ends and blank lines.
class OperationReader {
 public:
  // A line that is no operation gives an error, "file:line: cause".
  using Lines = std::vector<absl::StatusOr<v1::Operation>>;

  explicit OperationReader(std::string file_name);

  // The lines that `bytes` completes. No bytes mark the end of the input.
  Lines Feed(std::string_view bytes);

 private:
  void Split(std::string_view text, Lines& lines);
  void EndLine(Lines& lines);

  std::string file_name_;
  bool has_begun_ = false;
  // Not used for UTF-8, where a bad byte spoils only its own line.
  std::optional<TextDecoder> decoder_;
  bool undecodable_ = false;
  std::string line_;
  uint64_t line_number_ = 0;
  bool after_return_ = false;
};

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_OPERATION_READER_H_
