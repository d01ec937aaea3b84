#include "client/cli/operation_reader.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/json.h"

namespace hedgerow::cli {

OperationReader::OperationReader(std::string file_name)
    : file_name_(std::move(file_name)) {}

OperationReader::Lines OperationReader::Feed(std::string_view bytes) {
  Lines lines;
  if (bytes.empty()) EndLine(lines);
  while (!bytes.empty()) {
    if (std::exchange(after_return_, false) && bytes.front() == '\n') {
      bytes.remove_prefix(1);
    }
    const size_t length =
        std::find_if(bytes.begin(), bytes.end(),
                     [](char byte) { return byte == '\n' || byte == '\r'; }) -
        bytes.begin();
    line_ += bytes.substr(0, length);
    if (length == bytes.size()) break;
    after_return_ = bytes[length] == '\r';
    bytes.remove_prefix(length + 1);
    EndLine(lines);
  }
  return lines;
}

void OperationReader::EndLine(Lines& lines) {
  ++line_number_;
  if (line_.starts_with("\xEF\xBB\xBF")) line_.erase(0, 3);
  if (line_.find_first_not_of(" \t") != std::string::npos) {
    auto& line = lines.emplace_back(ParseOperation(line_));
    if (!line.ok()) {
      line = absl::InvalidArgumentError(absl::StrCat(
          file_name_, ":", line_number_, ": ", line.status().message()));
    }
  }
  line_.clear();
}

}  // namespace hedgerow::cli
