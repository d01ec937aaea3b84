#include "core/automata/pushdown_automaton.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"

namespace hedgerow {
namespace {

using Action = PushdownAutomaton::Action;
using Move = PushdownAutomaton::Move;
using Role = VisiblyPushdownAutomaton::Role;
constexpr uint32_t kSink = PushdownAutomaton::kSink;
constexpr uint32_t kBottom = VisiblyPushdownAutomaton::kBottom;

Move ReturnMove(uint32_t to, uint32_t top) {
  return {to, top == kBottom ? 1U : 0U, {kBottom, 0}};
}

std::optional<Role> RoleOf(const PushdownAutomaton& automaton,
                           uint32_t symbol) {
  std::optional<Action::Kind> kind;
  for (uint32_t state = 0; state < automaton.states; ++state) {
    const Action& action = automaton.ActionAt(state, symbol);
    if (action.kind != Action::kByTop && action.to == kSink) continue;
    if (kind.value_or(action.kind) != action.kind) return std::nullopt;
    if (action.kind == Action::kPush && action.argument == kBottom) {
      return std::nullopt;
    }
    kind = action.kind;
  }
  if (kind == Action::kByTop) return Role::kReturn;
  return kind == Action::kPush ? Role::kCall : Role::kInternal;
}

}  // namespace

absl::Status PushdownAutomaton::CheckBudget(size_t states, size_t symbols,
                                            size_t stack_symbols, size_t rows) {
  const auto passes = [](size_t most, const char* what) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "the automaton would pass the state budget of %d %s", most, what));
  };
  if (states > kMostStates) return passes(kMostStates, "states");
  if (stack_symbols > kMostStates) return passes(kMostStates, "stack symbols");
  if (states * symbols + rows * stack_symbols > kMostEntries) {
    return passes(kMostEntries, "table entries");
  }
  return absl::OkStatus();
}

PushdownAutomaton::PushdownAutomaton(Alphabet classes, uint32_t state_count,
                                     uint32_t stack_symbol_count)
    : alphabet(std::move(classes)),
      states(state_count),
      stack_symbols(stack_symbol_count),
      accepting(states),
      actions(size_t{states} * alphabet.size()) {}

void PushdownAutomaton::Set(uint32_t state, uint32_t symbol, uint32_t top,
                            const Move& move) {
  Action& action = ActionAt(state, symbol);
  if (action.kind != Action::kByTop) {
    action = {.kind = Action::kByTop,
              .argument = static_cast<uint32_t>(by_top.size())};
    by_top.resize(by_top.size() + stack_symbols);
  }
  by_top[action.argument + top] = move;
}

Move PushdownAutomaton::At(uint32_t state, uint32_t symbol,
                           uint32_t top) const {
  const Action& action = ActionAt(state, symbol);
  if (action.kind == Action::kByTop) return by_top[action.argument + top];
  if (action.kind == Action::kPush) {
    return {action.to, 2, {action.argument, top}};
  }
  return {action.to, 1, {top, 0}};
}

bool PushdownAutomaton::IsFinite() const {
  return std::all_of(actions.begin(), actions.end(), [](const Action& action) {
    return action.kind == Action::kKeep;
  });
}

PushdownAutomaton AsPushdown(const VisiblyPushdownAutomaton& automaton) {
  const uint32_t tops = automaton.stack_symbols;
  PushdownAutomaton result(automaton.alphabet, automaton.states, tops);
  result.start = automaton.start;
  result.bottom = kBottom;
  result.accepting = automaton.accepting;
  for (uint32_t symbol = 0; symbol < automaton.symbols.size(); ++symbol) {
    const auto& [role, to, push] = automaton.symbols[symbol];
    for (size_t i = 0; i < to.size(); ++i) {
      if (to[i] == kSink) continue;
      if (role == Role::kReturn) {
        result.Set(i / tops, symbol, i % tops, ReturnMove(to[i], i % tops));
      } else if (role == Role::kCall) {
        result.ActionAt(i, symbol) = {Action::kPush, to[i], push[i]};
      } else {
        result.ActionAt(i, symbol) = {Action::kKeep, to[i]};
      }
    }
  }
  return result;
}

std::optional<VisiblyPushdownAutomaton> AsVisiblyPushdown(
    const PushdownAutomaton& automaton) {
  if (automaton.bottom != kBottom) return std::nullopt;
  VisiblyPushdownAutomaton result{.alphabet = automaton.alphabet,
                                  .states = automaton.states,
                                  .stack_symbols = automaton.stack_symbols,
                                  .start = automaton.start,
                                  .accepting = automaton.accepting};
  size_t entries = 0;
  for (uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
    const std::optional<Role> role = RoleOf(automaton, symbol);
    if (!role) return std::nullopt;
    const uint32_t tops = role == Role::kReturn ? automaton.stack_symbols : 1;
    entries += size_t{automaton.states} * tops;
    if (entries > PushdownAutomaton::kMostEntries) return std::nullopt;
    auto& table = result.symbols.emplace_back();
    table.role = *role;
    for (uint32_t state = 0; state < automaton.states; ++state) {
      for (uint32_t top = 0; top < tops; ++top) {
        const Move move = automaton.At(state, symbol, top);
        if (role == Role::kReturn && move.to != kSink &&
            move != ReturnMove(move.to, top)) {
          return std::nullopt;
        }
        table.to.push_back(move.to);
        if (role == Role::kCall) table.push.push_back(move.replace[0]);
      }
    }
  }
  return result;
}

}  // namespace hedgerow
