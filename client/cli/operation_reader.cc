#include "client/cli/operation_reader.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/json.h"

namespace hedgerow::cli {

OperationReader::OperationReader(std::string file_name)
    : file_name_(std::move(file_name)) {}

OperationReader::Lines OperationReader::Feed(std::string_view bytes) {
  if (!std::exchange(has_begun_, true) &&
      (bytes.starts_with('\xFF') || bytes.starts_with('\xFE'))) {
    decoder_ = TextDecoder::Create(file_name_, "").value();
  }
  Lines lines;
  if (undecodable_) return lines;
  if (decoder_) {
    undecodable_ =
        bytes.empty() ? !decoder_->Finish().ok() : !decoder_->Feed(bytes).ok();
    for (const std::string& piece : decoder_->TakePieces()) Split(piece, lines);
  } else {
    Split(bytes, lines);
  }
  if (undecodable_) {
    lines.emplace_back(absl::InvalidArgumentError(absl::StrCat(
        file_name_, ":", line_number_ + 1,
        ": the rest is not text in the encoding of its byte order mark")));
  } else if (bytes.empty()) {
    EndLine(lines);
  }
  return lines;
}

void OperationReader::Split(std::string_view text, Lines& lines) {
  while (!text.empty()) {
    if (std::exchange(after_return_, false) && text.front() == '\n') {
      text.remove_prefix(1);
    }
    const size_t length =
        std::find_if(text.begin(), text.end(),
                     [](char byte) { return byte == '\n' || byte == '\r'; }) -
        text.begin();
    line_ += text.substr(0, length);
    if (length == text.size()) break;
    after_return_ = text[length] == '\r';
    text.remove_prefix(length + 1);
    EndLine(lines);
  }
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
