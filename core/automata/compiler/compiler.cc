#include "core/automata/compiler/compiler.h"

#include <optional>
#include <utility>

#include "core/automata/compiler/brackets.h"
#include "core/automata/compiler/determinise.h"
#include "core/automata/compiler/nesting.h"
#include "core/automata/compiler/recursion.h"
#include "core/automata/compiler/reduce.h"
#include "core/base/cancellation.h"
#include "core/base/sorted.h"
#include "core/base/status.h"

namespace hedgerow {
namespace {

using Action = PushdownAutomaton::Action;
using List = ListNumbers::List;

// Merging may take a round for each state. It gives up, and leaves the
// automaton as it is, after reading this many table entries.
constexpr size_t kMostMergingSteps = 30'000'000;

// Blocks are numbered by their first members, so the sink's and the bottom's
// are 0.
struct Partition {
  List block_of;
  uint32_t blocks = 0;
};

// Groups 0 .. count - 1 by what describe(i, signature) writes.
template <typename Describe>
Partition GroupBy(size_t count, const Describe& describe) {
  Partition partition;
  ListNumbers signatures;
  List signature;
  for (uint32_t i = 0; i < count; ++i) {
    signature.clear();
    describe(i, signature);
    partition.block_of.push_back(signatures.NumberOf(signature));
  }
  partition.blocks = signatures.size();
  return partition;
}

// Moore's refinement, of states, stack symbols and rows together, for an
// automaton whose kByTop moves all pop.
class Merger {
 public:
  explicit Merger(PushdownAutomaton source)
      : source_(std::move(source)),
        row_count_(source_.by_top.size() / source_.stack_symbols) {}

  PushdownAutomaton Merge() && {
    states_ = GroupBy(source_.states, [&](uint32_t state, List& signature) {
      signature.push_back(source_.accepting[state] ? 1 : 0);
    });
    for (size_t steps = 0;
         steps < kMostMergingSteps && CheckCancelled().ok();) {
      if (!Refine()) return Quotient();
      // Hashing a signature costs about as much as 16 entries.
      steps += source_.actions.size() + source_.by_top.size() +
               size_t{16} * source_.states;
    }
    return std::move(source_);
  }

 private:
  uint32_t ReturnBlock(uint32_t row, uint32_t top) const {
    return states_
        .block_of[source_.by_top[row * source_.stack_symbols + top].to];
  }
  Action Merged(Action action) const {
    action.to = states_.block_of[action.to];
    if (action.kind == Action::kPush) {
      action.argument = tops_.block_of[action.argument];
    } else if (action.kind == Action::kByTop) {
      action.argument =
          rows_.block_of[action.argument / source_.stack_symbols] *
          tops_.blocks;
    }
    return action;
  }

  // Whether a block of states split.
  bool Refine() {
    tops_ = GroupBy(source_.stack_symbols, [&](uint32_t top, List& signature) {
      signature.push_back(top == source_.bottom ? 1 : 0);
      for (uint32_t row = 0; row < row_count_; ++row) {
        signature.push_back(ReturnBlock(row, top));
      }
    });
    rows_ = GroupBy(row_count_, [&](uint32_t row, List& signature) {
      for (uint32_t top = 0; top < source_.stack_symbols; ++top) {
        signature.push_back(ReturnBlock(row, top));
      }
    });
    const uint32_t before = states_.blocks;
    states_ = GroupBy(source_.states, [&](uint32_t state, List& signature) {
      signature.push_back(states_.block_of[state]);
      for (uint32_t symbol = 0; symbol < source_.alphabet.size(); ++symbol) {
        const Action action = Merged(source_.ActionAt(state, symbol));
        signature.push_back(action.to << 2 | action.kind);
        if (action.kind != Action::kKeep) signature.push_back(action.argument);
      }
    });
    return states_.blocks != before;
  }

  PushdownAutomaton Quotient() const {
    PushdownAutomaton merged(source_.alphabet, states_.blocks, tops_.blocks);
    merged.start = states_.block_of[source_.start];
    for (uint32_t state = 0; state < source_.states; ++state) {
      const uint32_t block = states_.block_of[state];
      merged.accepting[block] = source_.accepting[state];
      for (uint32_t symbol = 0; symbol < source_.alphabet.size(); ++symbol) {
        merged.ActionAt(block, symbol) =
            Merged(source_.ActionAt(state, symbol));
      }
    }
    merged.by_top.resize(size_t{rows_.blocks} * tops_.blocks);
    for (uint32_t row = 0; row < row_count_; ++row) {
      for (uint32_t top = 0; top < source_.stack_symbols; ++top) {
        merged.by_top[rows_.block_of[row] * tops_.blocks + tops_.block_of[top]]
            .to = ReturnBlock(row, top);
      }
    }
    return merged;
  }

  PushdownAutomaton source_;
  uint32_t row_count_;
  Partition states_;
  Partition tops_;
  Partition rows_;
};

absl::StatusOr<PushdownAutomaton> CompileAsNested(
    const ExtendedGrammar& grammar) {
  ASSIGN_OR_RETURN(const Network network, BuildNetwork(grammar));
  return CompileAutomaton(network);
}

// Whether a later try settles the matter. If not, the first one's error stands.
bool Settles(const absl::StatusOr<PushdownAutomaton>& result) {
  return result.ok() || absl::IsCancelled(result.status());
}

absl::StatusOr<PushdownAutomaton> CompileWithLookalikes(ExtendedGrammar grammar,
                                                        bool any_closer) {
  absl::StatusOr<PushdownAutomaton> automaton = CompileAsNested(grammar);
  if (absl::IsFailedPrecondition(automaton.status()) &&
      NestLookalikes(grammar, any_closer)) {
    auto second = CompileAsNested(grammar);
    if (Settles(second)) return second;
  }
  return automaton;
}

absl::StatusOr<PushdownAutomaton> TryEachNesting(ExtendedGrammar grammar,
                                                 bool any_closer) {
  NestInBrackets(grammar);
  absl::Status first_failure;
  for (const auto& [nearest_opens, nearest_closes] :
       {std::pair(true, false), {true, true}, {false, false}, {false, true}}) {
    RETURN_IF_ERROR(CheckCancelled());
    ExtendedGrammar nested = grammar;
    if (!NestInTerminals(nested, nearest_opens, nearest_closes)) break;
    auto automaton = CompileWithLookalikes(std::move(nested), any_closer);
    if (!absl::IsFailedPrecondition(automaton.status())) return automaton;
    first_failure.Update(automaton.status());
  }
  auto automaton = CompileWithLookalikes(std::move(grammar), any_closer);
  if (first_failure.ok() || Settles(automaton)) return automaton;
  return first_failure;
}

}  // namespace

absl::StatusOr<PushdownAutomaton> CompileAutomaton(ExtendedGrammar trimmed) {
  auto automaton = TryEachNesting(trimmed, /*any_closer=*/false);
  if (absl::IsFailedPrecondition(automaton.status()) &&
      GatherBrackets(trimmed)) {
    auto second = TryEachNesting(std::move(trimmed), /*any_closer=*/true);
    if (Settles(second)) return second;
  }
  return automaton;
}

absl::StatusOr<PushdownAutomaton> CompileAutomaton(const Network& network) {
  absl::StatusOr<PushdownAutomaton> automaton = Determinise(network);
  if (absl::IsResourceExhausted(automaton.status())) {
    if (const std::optional<Network> reduced = Reduce(network)) {
      auto second = Determinise(*reduced);
      if (Settles(second)) automaton = std::move(second);
    }
  }
  RETURN_IF_ERROR(automaton.status());
  return Merger(*std::move(automaton)).Merge();
}

}  // namespace hedgerow
