// The moves of an automaton that leave its stack alone, laid out so that each
// byte of text waits for one load.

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
  explicit ScanTable(const PushdownAutomaton& automaton)
      : by_symbol_(automaton.alphabet.size()), zeros_(automaton.states) {
    columns_.fill(zeros_.data());
    for (char32_t ascii = 0; ascii < 0x80; ++ascii) {
      const uint32_t symbol = automaton.alphabet.ClassOf(ascii);
      std::vector<uint16_t>& column = by_symbol_[symbol];
      while (column.size() < automaton.states) {
        const auto& action = automaton.ActionAt(column.size(), symbol);
        const bool keeps = action.kind == PushdownAutomaton::Action::kKeep;
        column.push_back(keeps ? action.to : 0);
      }
      columns_[ascii] = column.data();
    }
  }
  ScanTable(ScanTable&&) = default;
  ScanTable& operator=(ScanTable&&) = default;

  // The next state. 0 if that is the sink, if the move uses the stack, or if
  // the byte is not ASCII.
  size_t Next(size_t state, char byte) const {
    return columns_[static_cast<unsigned char>(byte)][state];
  }

 private:
  std::vector<std::vector<uint16_t>> by_symbol_;
  std::vector<uint16_t> zeros_;
  std::array<const uint16_t*, 256> columns_{};
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_SCAN_TABLE_H_
