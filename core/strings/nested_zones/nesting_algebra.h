// What a visibly pushdown automaton does on the pieces of a well-matched
// string, as an algebra for the tree engine.
//
// A forest is a well-matched string, and its value maps states to states. A
// forest with a hole is a string "left hole right", in which the calls that
// `left` leaves open are matched in `right`.

#ifndef HEDGEROW_CORE_STRINGS_NESTED_ZONES_NESTING_ALGEBRA_H_
#define HEDGEROW_CORE_STRINGS_NESTED_ZONES_NESTING_ALGEBRA_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "core/automata/forest_algebra.h"
#include "core/automata/pushdown_automaton.h"
#include "core/base/interner.h"

namespace hedgerow::strings {

class NestingAlgebra final : public ForestAlgebra {
 public:
  // A node that reads nothing.
  static constexpr Label kSilent = 0;

  // `automaton` must outlive this.
  explicit NestingAlgebra(const VisiblyPushdownAutomaton& automaton);

  // The size of a value with a hole.
  static double ContextBytes(const VisiblyPushdownAutomaton& automaton);

  // The label of a leaf that reads an internal symbol.
  Label LabelOf(uint32_t internal) { return LabelOf(internal, internal); }
  // The label of a node that reads a call before its children and a return
  // after them.
  Label LabelOf(uint32_t call, uint32_t matching_return);

  // The state after a forest, or after the left part of one with a hole.
  uint32_t Enter(Value value, uint32_t state) const {
    return value == kEmpty ? state : values_[value][state];
  }
  // The state after the right part of a forest with a hole, read on the empty
  // stack.
  uint32_t LeaveUnmatched(Value context, uint32_t state) const {
    return values_[context][states_ + state];
  }

 private:
  // A row of states for Enter. With a hole, also a row for LeaveUnmatched and,
  // for each state before the left part, a row from the state after the hole to
  // the state after the right part. Those rows are left out if the automaton
  // has no calls, since each would equal the row for LeaveUnmatched.
  using Rows = std::vector<uint16_t>;

  bool HasHole(Value value) const { return values_[value].size() > states_; }
  uint32_t Leave(Value context, uint32_t before, uint32_t after_hole) const {
    if (leave_rows_ == 0) return LeaveUnmatched(context, after_hole);
    return values_[context][size_t{before + 2} * states_ + after_hole];
  }

  template <typename Through>
  Value Forest(const Through& through);
  template <typename OnEnter, typename OnUnmatched, typename OnLeave>
  Value Context(const OnEnter& enter, const OnUnmatched& unmatched,
                const OnLeave& leave);
  Value Intern(const Rows& rows);

  Value MakeNode(Label label) override;
  Value MakeConcat(Value left, Value right) override;
  Value MakePlug(Value outer, Value inner) override;
  size_t ValueBytes() const override;

  const VisiblyPushdownAutomaton& automaton_;
  const uint32_t states_;
  const uint32_t leave_rows_;
  Interner<std::pair<uint32_t, uint32_t>> labels_;
  Interner<Rows> values_;
  size_t row_bytes_ = 0;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_NESTED_ZONES_NESTING_ALGEBRA_H_
