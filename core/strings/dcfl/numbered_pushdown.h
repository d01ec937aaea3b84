// A pushdown automaton with the states that need table entries numbered apart.

#ifndef HEDGEROW_CORE_STRINGS_DCFL_NUMBERED_PUSHDOWN_H_
#define HEDGEROW_CORE_STRINGS_DCFL_NUMBERED_PUSHDOWN_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/automata/pushdown_automaton.h"

namespace hedgerow::strings {

// Some of an automaton's states, numbered from 0.
class StateSubset {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  explicit StateSubset(uint32_t states) : numbers_(states, kAbsent) {}
  void Add(uint32_t state);

  size_t size() const { return members_.size(); }
  uint32_t operator[](size_t number) const { return members_[number]; }
  uint32_t NumberOf(uint32_t state) const { return numbers_[state]; }
  bool Contains(uint32_t state) const { return numbers_[state] != kAbsent; }

 private:
  std::vector<uint32_t> numbers_;
  std::vector<uint32_t> members_;
};

// What a run starts from: a state and a stack of one symbol.
struct Mode {
  uint32_t state;
  uint32_t top;
};

class NumberedPushdown {
 public:
  // `automaton` must outlive this.
  explicit NumberedPushdown(const PushdownAutomaton& automaton);

  const PushdownAutomaton& automaton() const { return *automaton_; }
  const Alphabet& alphabet() const { return automaton_->alphabet; }
  // The states that have a move.
  const StateSubset& moving() const { return moving_; }
  // Those of them that a pop enters.
  const StateSubset& after_pop() const { return after_pop_; }

  // The modes whose state has a move.
  size_t modes() const { return moving_.size() * tops_; }
  Mode ModeAt(size_t number) const {
    return {moving_[number / tops_], static_cast<uint32_t>(number % tops_)};
  }
  size_t NumberOf(Mode mode) const {
    return moving_.NumberOf(mode.state) * tops_ + mode.top;
  }

 private:
  const PushdownAutomaton* automaton_;
  size_t tops_;
  StateSubset moving_;
  StateSubset after_pop_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_DCFL_NUMBERED_PUSHDOWN_H_
