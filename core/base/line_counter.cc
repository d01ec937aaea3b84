#include "core/base/line_counter.h"

#include <cstddef>

#include "core/base/utf8.h"

namespace hedgerow {

void LineCounter::Pass(std::string_view piece) {
  if (piece.empty()) return;
  place_ = Next(piece.front() == '\n');
  const char* const text = piece.data();
  const auto ends_line = [text](size_t i) -> uint8_t {
    return static_cast<int>(text[i] == '\n') |
           (static_cast<int>(text[i] == '\r') &
            static_cast<int>(text[i + 1] != '\n'));
  };
  // Only what follows a CR tells whether it ends its line.
  const size_t last = piece.size() - 1;
  after_return_ = text[last] == '\r';
  uint64_t ends = text[last] == '\n' ? 1 : 0;
  // Blocks of a fixed size become vector instructions.
  constexpr size_t kBlock = 128;
  size_t done = 0;
  for (; done + kBlock <= last; done += kBlock) {
    uint8_t in_block = 0;
    for (size_t i = 0; i < kBlock; ++i) in_block += ends_line(done + i);
    ends += in_block;
  }
  for (; done < last; ++done) ends += ends_line(done);

  if (ends > 0) {
    place_ = {place_.line + ends, 1};
    piece.remove_prefix(
        piece.find_last_of("\r\n", after_return_ ? last - 1 : last) + 1);
  }
  place_.column += utf8::CountCodePoints(piece) - (after_return_ ? 1 : 0);
}

LineCounter::Place LineCounter::Next(bool is_line_feed) const {
  if (!after_return_) return place_;
  if (is_line_feed) return {place_.line, place_.column + 1};
  return {place_.line + 1, 1};
}

}  // namespace hedgerow
