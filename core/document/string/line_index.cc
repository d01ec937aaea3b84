#include "core/document/string/line_index.h"

#include <algorithm>
#include <string_view>

#include "core/base/utf8.h"

namespace hedgerow {
namespace {

constexpr uint64_t kMarkDistance = 16384;

}  // namespace

size_t LineIndex::MarksUpTo(uint64_t position) const {
  return std::partition_point(
             marks_.begin(), marks_.end(),
             [&](const Mark& mark) { return mark.position <= position; }) -
         marks_.begin();
}

LineCounter::Place LineIndex::PlaceOf(const strings::StringEngine& engine,
                                      uint64_t position) {
  Mark at = marks_[MarksUpTo(position) - 1];
  bool is_line_feed = false;
  engine.ExportFrom(at.position, [&](std::string_view rest) {
    while (!rest.empty() && at.position < position) {
      const char* const begin = rest.data();
      at.position += utf8::SkipCodePoints(
          std::min(position - at.position, kMarkDistance), rest);
      at.lines.Pass({begin, rest.data()});
      if (at.position >= marks_.back().position + kMarkDistance)
        marks_.push_back(at);
    }
    is_line_feed = rest.starts_with('\n');
    return rest.empty();
  });
  return at.lines.Next(is_line_feed);
}

}  // namespace hedgerow
