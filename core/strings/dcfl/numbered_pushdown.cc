#include "core/strings/dcfl/numbered_pushdown.h"

namespace hedgerow::strings {

void StateSubset::Add(uint32_t state) {
  if (Contains(state)) return;
  numbers_[state] = members_.size();
  members_.push_back(state);
}

NumberedPushdown::NumberedPushdown(const PushdownAutomaton& automaton)
    : automaton_(&automaton),
      tops_(automaton.stack_symbols),
      moving_(automaton.states),
      after_pop_(automaton.states) {
  for (uint32_t state = 1; state < automaton.states; ++state) {
    for (uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
      const PushdownAutomaton::Action& action =
          automaton.ActionAt(state, symbol);
      if (action.kind == PushdownAutomaton::Action::kByTop ||
          action.to != PushdownAutomaton::kSink) {
        moving_.Add(state);
      }
    }
  }
  for (const PushdownAutomaton::Move& move : automaton.by_top) {
    if (move.length == 0 && moving_.Contains(move.to)) after_pop_.Add(move.to);
  }
}

}  // namespace hedgerow::strings
