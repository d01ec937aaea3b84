#include "core/automata/scan_table.h"

namespace hedgerow {
namespace {

constexpr size_t kMostPairEntries = size_t{1} << 18;

}  // namespace

ScanTable::ScanTable(const PushdownAutomaton& automaton)
    : singles_(automaton.states) {
  const size_t states = automaton.states;
  // Kind 0 is all that is not ASCII, and has no moves.
  size_t kinds = 1;
  std::array<size_t, 256> kind_of_byte{};
  std::vector<size_t> kind_of_symbol(automaton.alphabet.size());
  for (char32_t ascii = 0; ascii < 0x80; ++ascii) {
    const uint32_t symbol = automaton.alphabet.ClassOf(ascii);
    if (kind_of_symbol[symbol] == 0) {
      kind_of_symbol[symbol] = kinds++;
      for (uint32_t state = 0; state < states; ++state) {
        const auto& action = automaton.ActionAt(state, symbol);
        const bool keeps = action.kind == PushdownAutomaton::Action::kKeep;
        singles_.push_back(keeps ? action.to : 0);
      }
    }
    kind_of_byte[ascii] = kind_of_symbol[symbol];
  }
  for (size_t byte = 0; byte < columns_.size(); ++byte) {
    columns_[byte] = &singles_[kind_of_byte[byte] * states];
  }

  if (kinds * kinds * states > kMostPairEntries) return;
  pairs_.reserve(kinds * kinds * states);
  for (size_t first = 0; first < kinds; ++first) {
    for (size_t second = 0; second < kinds; ++second) {
      for (size_t state = 0; state < states; ++state) {
        pairs_.push_back(
            singles_[second * states + singles_[first * states + state]]);
      }
    }
  }
  for (size_t byte = 0; byte < columns_.size(); ++byte) {
    by_first_[byte] = &pairs_[kind_of_byte[byte] * kinds * states];
    by_second_[byte] = kind_of_byte[byte] * states;
  }
}

}  // namespace hedgerow
