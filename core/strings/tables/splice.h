// The one change that the table algorithms know: a range of the old string
// gives way to one symbol. An empty range is the paper's Insert and a range of
// one its Relabel; Delete takes a neighbour along and writes it again.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_SPLICE_H_
#define HEDGEROW_CORE_STRINGS_TABLES_SPLICE_H_

#include "core/strings/tables/tuples.h"

namespace hedgerow::strings {

struct Splice {
  Position at;       // Where the range began and the new symbol stands.
  Position old_end;  // Where the range ended, in the old string.

  // Whether a range of the new string holds the new symbol. Any other range
  // reads as it did between the Old positions of its ends.
  bool Within(Position begin, Position end) const {
    return begin <= at && at < end;
  }
  Position Old(Position position) const {
    return position <= at ? position : position - (at + 1) + old_end;
  }
  // The new place of an old position from old_end on, or of kNowhere.
  Position NewAfter(Position old) const {
    return old == kNowhere ? kNowhere : old - old_end + (at + 1);
  }
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_SPLICE_H_
