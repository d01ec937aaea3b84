// The line and column of a position in a text that is being edited.

#ifndef HEDGEROW_CORE_DOCUMENT_STRING_LINE_INDEX_H_
#define HEDGEROW_CORE_DOCUMENT_STRING_LINE_INDEX_H_

#include <cstdint>
#include <vector>

#include "core/base/line_counter.h"
#include "core/strings/string_engine.h"

namespace hedgerow {

// It leaves marks in the text that it reads, and reads on from the nearest one.
// An edit costs only forgetting the marks after it.
class LineIndex {
 public:
  LineCounter::Place PlaceOf(const strings::StringEngine& engine,
                             uint64_t position);
  // The text may have changed from `position` on.
  void Forget(uint64_t position) {
    if (marks_.back().position > position) marks_.resize(MarksUpTo(position));
  }

 private:
  struct Mark {
    uint64_t position = 0;
    LineCounter lines;
  };

  size_t MarksUpTo(uint64_t position) const;

  std::vector<Mark> marks_{1};  // Ascending.
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_STRING_LINE_INDEX_H_
