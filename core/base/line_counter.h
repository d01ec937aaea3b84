// The line and column that a text has reached.

#ifndef HEDGEROW_CORE_BASE_LINE_COUNTER_H_
#define HEDGEROW_CORE_BASE_LINE_COUNTER_H_

#include <cstdint>
#include <string_view>

namespace hedgerow {

// Lines end in LF, CR LF or CR. Lines and columns count from 1.
class LineCounter {
 public:
  struct Place {
    uint64_t line = 1;
    uint64_t column = 1;  // In code points.
  };

  // Takes UTF-8, in pieces of any size.
  void Pass(std::string_view piece);
  // Of what comes next. An LF stands on the line of the CR before it.
  Place Next(bool is_line_feed = false) const;

 private:
  Place place_;  // Of the CR if `after_return_`, else of what comes next.
  bool after_return_ = false;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_LINE_COUNTER_H_
