// The moves of an automaton that leave its stack alone, laid out so that each
// step through a text waits for one load. A step reads two bytes if the
// automaton is small.

#ifndef HEDGEROW_CORE_AUTOMATA_SCAN_TABLE_H_
#define HEDGEROW_CORE_AUTOMATA_SCAN_TABLE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/automata/pushdown_automaton.h"

namespace hedgerow {

class ScanTable {
 public:
  explicit ScanTable(const PushdownAutomaton& automaton);
  ScanTable(ScanTable&&) = default;
  ScanTable& operator=(ScanTable&&) = default;

  // The next state. 0 if that is the sink, if the move uses the stack, or if
  // the byte is not ASCII.
  size_t Next(size_t state, char byte) const {
    return columns_[static_cast<unsigned char>(byte)][state];
  }

  bool has_pairs() const { return !pairs_.empty(); }
  // Next of Next, if has_pairs().
  size_t Next(size_t state, char first, char second) const {
    const Entry* column = by_first_[static_cast<unsigned char>(first)] +
                          by_second_[static_cast<unsigned char>(second)];
    // Keeps the compiler from adding to `state`, which would make a step wait.
    asm("" : "+r"(column));
    return column[state];
  }

 private:
  // Widening a narrower one would make a step wait too.
  using Entry = uint32_t;

  // Bytes that the automaton treats alike are of one kind.
  std::vector<Entry> singles_;  // [kind][state]
  std::vector<Entry> pairs_;    // [kind][kind][state]
  std::array<const Entry*, 256> columns_{};
  std::array<const Entry*, 256> by_first_{};
  std::array<uint32_t, 256> by_second_{};
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_SCAN_TABLE_H_
