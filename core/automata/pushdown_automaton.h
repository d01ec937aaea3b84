// The realtime deterministic pushdown automaton. A finite automaton is one that
// leaves its stack alone.

#ifndef HEDGEROW_CORE_AUTOMATA_PUSHDOWN_AUTOMATON_H_
#define HEDGEROW_CORE_AUTOMATA_PUSHDOWN_AUTOMATON_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/automata/alphabet.h"

namespace hedgerow {

// The stack starts as `bottom`. Each move reads one symbol and replaces the top
// by at most two stack symbols; with an empty stack there is no move. A string
// is accepted if all of it is read and the last state accepts. State 0 is the
// sink, which missing transitions lead to and which never leaves or accepts.
struct PushdownAutomaton {
  static constexpr uint32_t kSink = 0;
  // The state budget: of states, of stack symbols, and of entries in a table.
  static constexpr size_t kMostStates = 65535;
  static constexpr size_t kMostEntries = size_t{1} << 23;

  struct Move {
    uint32_t to = kSink;
    uint32_t length = 0;
    std::array<uint32_t, 2> replace{};  // The new top first.
    friend bool operator==(const Move&, const Move&) = default;
  };
  // What a state does on a symbol. Only an automaton that never empties its
  // stack may use kPush, or kKeep with a state other than the sink.
  struct Action {
    enum Kind : uint8_t { kKeep, kPush, kByTop };
    Kind kind = kKeep;
    uint32_t to = kSink;  // Unless kByTop.
    // For kPush the stack symbol; for kByTop where its row of `by_top` begins.
    uint32_t argument = 0;
  };

  // RESOURCE_EXHAUSTED, naming the limit, if tables of these sizes would pass
  // the budget. `rows` counts the actions that are kByTop.
  static absl::Status CheckBudget(size_t states, size_t symbols,
                                  size_t stack_symbols, size_t rows);

  // An automaton with no transitions and no accepting state.
  PushdownAutomaton(Alphabet classes, uint32_t state_count,
                    uint32_t stack_symbol_count);

  // Adds one transition. Its state and symbol have no kKeep or kPush action.
  void Set(uint32_t state, uint32_t symbol, uint32_t top, const Move& move);
  Move At(uint32_t state, uint32_t symbol, uint32_t top) const;
  const Action& ActionAt(uint32_t state, uint32_t symbol) const {
    return actions[size_t{state} * alphabet.size() + symbol];
  }
  Action& ActionAt(uint32_t state, uint32_t symbol) {
    return actions[size_t{state} * alphabet.size() + symbol];
  }
  // Whether every action is kKeep.
  bool IsFinite() const;

  Alphabet alphabet;
  uint32_t states;  // With the sink.
  uint32_t stack_symbols;
  uint32_t start = kSink;
  uint32_t bottom = 0;
  std::vector<bool> accepting;  // [state]
  std::vector<Action> actions;  // [state][symbol]
  std::vector<Move> by_top;     // [row][top]
};

// The paper's deterministic visibly pushdown automaton, as complete tables. The
// final state alone decides, and state 0 is the sink.
struct VisiblyPushdownAutomaton {
  static constexpr uint32_t kSink = 0;
  // The top that a return finds on the empty stack, "#". It is never pushed
  // and never popped.
  static constexpr uint32_t kBottom = 0;
  enum class Role : uint8_t { kInternal, kCall, kReturn };

  // What one class of code points does.
  struct Symbol {
    Role role = Role::kInternal;
    // [from], or for a return [from * stack_symbols + top].
    std::vector<uint32_t> to;
    // For a call, [from]. Of no meaning where `to` is the sink.
    std::vector<uint32_t> push;
  };

  Alphabet alphabet;
  uint32_t states = 1;         // With the sink.
  uint32_t stack_symbols = 1;  // With kBottom.
  uint32_t start = kSink;
  std::vector<bool> accepting;  // [state]
  std::vector<Symbol> symbols;  // [class], Alphabet::kOther too.
};

PushdownAutomaton AsPushdown(const VisiblyPushdownAutomaton& automaton);
// The same automaton, if each symbol always keeps, always pushes or always
// pops, and the bottom is stack symbol 0 and stays where it is.
std::optional<VisiblyPushdownAutomaton> AsVisiblyPushdown(
    const PushdownAutomaton& automaton);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_PUSHDOWN_AUTOMATON_H_
