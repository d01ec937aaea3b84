#include "core/strings/nested_zones/nesting_algebra.h"

namespace hedgerow::strings {
namespace {

using Automaton = VisiblyPushdownAutomaton;

uint32_t LeaveRows(const Automaton& automaton) {
  for (const Automaton::Symbol& symbol : automaton.symbols) {
    if (symbol.role == Automaton::Role::kCall) return automaton.states;
  }
  return 0;
}

}  // namespace

NestingAlgebra::NestingAlgebra(const Automaton& automaton)
    : automaton_(automaton),
      states_(automaton.states),
      leave_rows_(LeaveRows(automaton)) {
  labels_.Intern(std::pair(UINT32_MAX, UINT32_MAX));  // kSilent
  values_.Intern(Rows());                             // kEmpty
}

double NestingAlgebra::ContextBytes(const Automaton& automaton) {
  return (LeaveRows(automaton) + 2.0) * automaton.states *
         sizeof(Rows::value_type);
}

Label NestingAlgebra::LabelOf(uint32_t call, uint32_t matching_return) {
  return labels_.Intern(std::pair(call, matching_return));
}

template <typename Through>
ForestAlgebra::Value NestingAlgebra::Forest(const Through& through) {
  Rows rows(states_);
  for (uint32_t state = 0; state < states_; ++state) {
    rows[state] = through(state);
  }
  return Intern(rows);
}

template <typename OnEnter, typename OnUnmatched, typename OnLeave>
ForestAlgebra::Value NestingAlgebra::Context(const OnEnter& enter,
                                             const OnUnmatched& unmatched,
                                             const OnLeave& leave) {
  Rows rows(size_t{leave_rows_ + 2} * states_, Automaton::kSink);
  for (uint32_t state = 0; state < states_; ++state) {
    rows[state] = enter(state);
    rows[states_ + state] = unmatched(state);
    // A row that no run uses stays blank, so that equal behaviours are one
    // value.
    if (leave_rows_ == 0 || rows[state] == Automaton::kSink) continue;
    for (uint32_t after_hole = 0; after_hole < states_; ++after_hole) {
      rows[size_t{state + 2} * states_ + after_hole] = leave(state, after_hole);
    }
  }
  return Intern(rows);
}

ForestAlgebra::Value NestingAlgebra::Intern(const Rows& rows) {
  const size_t known = values_.size();
  const Value value = values_.Intern(rows);
  if (value == known) row_bytes_ += rows.size() * sizeof(Rows::value_type);
  return value;
}

ForestAlgebra::Value NestingAlgebra::MakeNode(Label label) {
  const auto same = [](uint32_t state) { return state; };
  if (label == kSilent) {
    return Context(same, same, [](uint32_t, uint32_t state) { return state; });
  }
  const Automaton::Symbol& first = automaton_.symbols[labels_[label].first];
  const Automaton::Symbol& last = automaton_.symbols[labels_[label].second];
  const auto read_first = [&](uint32_t state) { return first.to[state]; };
  if (first.role == Automaton::Role::kInternal) {
    return Context(read_first, same,
                   [](uint32_t, uint32_t state) { return state; });
  }
  const auto pop = [&](uint32_t state, uint32_t top) {
    return last.to[state * automaton_.stack_symbols + top];
  };
  return Context(
      read_first,
      [&](uint32_t state) { return pop(state, Automaton::kBottom); },
      [&](uint32_t before, uint32_t state) {
        return pop(state, first.push[before]);
      });
}

ForestAlgebra::Value NestingAlgebra::MakeConcat(Value left, Value right) {
  const auto both = [&](uint32_t state) {
    return Enter(right, Enter(left, state));
  };
  if (HasHole(right)) {
    return Context(
        both, [&](uint32_t state) { return LeaveUnmatched(right, state); },
        [&](uint32_t before, uint32_t state) {
          return Leave(right, Enter(left, before), state);
        });
  }
  if (!HasHole(left)) return Forest(both);
  return Context(
      [&](uint32_t state) { return Enter(left, state); },
      [&](uint32_t state) { return Enter(right, LeaveUnmatched(left, state)); },
      [&](uint32_t before, uint32_t state) {
        return Enter(right, Leave(left, before, state));
      });
}

ForestAlgebra::Value NestingAlgebra::MakePlug(Value outer, Value inner) {
  const auto both = [&](uint32_t state) {
    return Enter(inner, Enter(outer, state));
  };
  if (!HasHole(inner)) {
    return Forest(
        [&](uint32_t state) { return Leave(outer, state, both(state)); });
  }
  return Context(
      both,
      [&](uint32_t state) {
        return LeaveUnmatched(outer, LeaveUnmatched(inner, state));
      },
      [&](uint32_t before, uint32_t state) {
        return Leave(outer, before, Leave(inner, Enter(outer, before), state));
      });
}

size_t NestingAlgebra::ValueBytes() const {
  return labels_.bytes() + values_.bytes() + row_bytes_;
}

}  // namespace hedgerow::strings
