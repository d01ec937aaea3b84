#include "core/strings/string_engine.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow::strings {

std::string StringEngine::Read(pram::Processor& p, uint64_t begin,
                               uint64_t end) const {
  std::string text;
  uint64_t begun = 0;  // Code points.
  if (begin == end) return text;
  Export([&](std::string_view piece) {
    for (const char byte : piece) {
      p.CountOperation();
      if (!utf8::IsContinuation(byte) && ++begun > end) return false;
      if (begun > begin) text.push_back(byte);
    }
    return true;
  });
  return text;
}

void StringEngine::ExportFrom(
    uint64_t begin, absl::FunctionRef<bool(std::string_view)> write) const {
  Export([&](std::string_view piece) {
    begin -= utf8::SkipCodePoints(begin, piece);
    return piece.empty() || write(piece);
  });
}

void SeekableEngine::ExportFrom(
    uint64_t begin, absl::FunctionRef<bool(std::string_view)> write) const {
  // Pieces start small, for a reader that wants few symbols.
  constexpr uint64_t kLongestPiece = 65536;
  pram::Machine machine;
  pram::Processor p = machine.Start();
  for (uint64_t piece = 256; begin < size();
       piece = std::min(2 * piece, kLongestPiece)) {
    if (!write(Read(p, begin, std::min(size(), begin + piece)))) return;
    begin += piece;
  }
}

absl::Status OverBudgetError(std::string_view algorithm, size_t budget) {
  return absl::ResourceExhaustedError(
      absl::StrFormat("under %s, this text would pass the memory budget of %s",
                      algorithm, FormatBytes(budget)));
}

}  // namespace hedgerow::strings
