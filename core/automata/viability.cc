#include "core/automata/viability.h"

#include <algorithm>

#include "absl/container/flat_hash_set.h"

namespace hedgerow {
namespace {

constexpr size_t kMostSteps = 4'000'000;

// A head is a state with a top. Finds where each can be once its top is gone.
class Saturation {
 public:
  explicit Saturation(const PushdownAutomaton& automaton)
      : automaton_(automaton), tops_(automaton.stack_symbols) {}

  bool Run() {
    const uint32_t accepted = automaton_.states;
    steps_ = automaton_.actions.size() * tops_;
    if (steps_ > kMostSteps) return false;
    heads_.resize((accepted + 1) * tops_);
    for (uint32_t head = 0; head < heads_.size(); ++head) {
      const uint32_t state = head / tops_;
      if (state == accepted || automaton_.accepting[state]) Add(head, accepted);
      if (state != accepted) AddMoves(head);
    }
    while (!fresh_.empty() && steps_ <= kMostSteps) {
      const auto [head, exit] = fresh_.back();
      fresh_.pop_back();
      heads_[head].exits.push_back(exit);
      for (const uint32_t source : heads_[head].sources) Add(source, exit);
      for (const auto& [source, below] : heads_[head].callers) {
        Connect(source, exit * tops_ + below);
      }
    }
    return fresh_.empty();
  }

  const std::vector<uint32_t>& ExitsOf(uint32_t state, uint32_t top) const {
    return heads_[state * tops_ + top].exits;
  }

 private:
  using Pair = std::pair<uint32_t, uint32_t>;
  struct Head {
    std::vector<uint32_t> exits;
    std::vector<uint32_t> sources;  // Heads that lead here at the same height.
    std::vector<Pair> callers;  // Heads that push, and what they leave below.
  };

  void Add(uint32_t head, uint32_t exit) {
    ++steps_;
    if (known_.emplace(head, exit).second) fresh_.emplace_back(head, exit);
  }
  void Connect(uint32_t source, uint32_t head) {
    ++steps_;
    if (!connected_.emplace(source, head).second) return;
    heads_[head].sources.push_back(source);
    for (const uint32_t exit : heads_[head].exits) Add(source, exit);
  }
  void AddMoves(uint32_t head) {
    for (uint32_t symbol = 0; symbol < automaton_.alphabet.size(); ++symbol) {
      const auto move = automaton_.At(head / tops_, symbol, head % tops_);
      if (move.to == PushdownAutomaton::kSink) continue;
      const uint32_t next = move.to * tops_ + move.replace[0];
      if (move.length == 0) {
        Add(head, move.to);
      } else if (move.length == 1) {
        Connect(head, next);
      } else {
        heads_[next].callers.emplace_back(head, move.replace[1]);
      }
    }
  }

  const PushdownAutomaton& automaton_;
  uint32_t tops_;
  std::vector<Head> heads_;
  absl::flat_hash_set<Pair> known_;
  absl::flat_hash_set<Pair> connected_;
  std::vector<Pair> fresh_;
  size_t steps_ = 0;
};

}  // namespace

std::optional<Viability> Viability::Of(const PushdownAutomaton& automaton) {
  Saturation saturation(automaton);
  if (!saturation.Run()) return std::nullopt;
  Viability viability;
  viability.pops_.resize(automaton.stack_symbols);
  ListNumbers::List accepting;
  for (uint32_t state = 0; state <= automaton.states; ++state) {
    if (state == automaton.states || automaton.accepting[state]) {
      accepting.push_back(state);
    }
    for (uint32_t top = 0; top < automaton.stack_symbols; ++top) {
      for (const uint32_t exit : saturation.ExitsOf(state, top)) {
        viability.pops_[top].emplace_back(state, exit);
      }
    }
  }
  viability.outlooks_.NumberOf(accepting);
  return viability;
}

Viability::Outlook Viability::Push(Outlook below, uint32_t top) {
  const auto [known, is_new] = pushed_.try_emplace({below, top});
  if (!is_new) return known->second;
  ListNumbers::List states;
  for (const auto& [from, to] : pops_[top]) {
    if (IsViable(to, below)) states.push_back(from);
  }
  SortAndDeduplicate(states);
  return known->second = outlooks_.NumberOf(states);
}

bool Viability::IsViable(uint32_t state, Outlook outlook) const {
  const ListNumbers::List& states = outlooks_[outlook];
  return std::binary_search(states.begin(), states.end(), state);
}

}  // namespace hedgerow
