#include "core/automata/compiler/determinise.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/cancellation.h"
#include "core/base/sorted.h"
#include "core/base/status.h"

namespace hedgerow {
namespace {

using Action = PushdownAutomaton::Action;
using Edge = Network::Edge;
using List = ListNumbers::List;

// Bounds the time to a fraction of a second. A node kept in a subset counts
// kStepsPerKeptNode, which bounds the memory too.
constexpr size_t kMostSteps = 40'000'000;
constexpr size_t kStepsPerKeptNode = 4;

class Determiniser {
 public:
  explicit Determiniser(const Network& network)
      : network_(network),
        uses_(network.alphabet.size()),
        visited_in_(network.edges.size()) {
    states_.NumberOf({});  // The sink.
    tops_.NumberOf({});    // The bottom.
  }

  absl::StatusOr<PushdownAutomaton> Run() && {
    const uint32_t start = StateOf({Network::kStart});
    for (uint32_t state = 0; state < states_.size(); ++state) {
      RETURN_IF_ERROR(AddActions(state));
      if (state + 1 == states_.size()) RETURN_IF_ERROR(FillRows());
    }
    PushdownAutomaton automaton(network_.alphabet, states_.size(),
                                tops_.size());
    automaton.start = start;
    for (uint32_t state = 0; state < states_.size(); ++state) {
      automaton.accepting[state] = std::binary_search(
          states_[state].begin(), states_[state].end(), Network::kFinal);
    }
    for (Action& action : actions_) {
      if (action.kind == Action::kByTop) action.argument *= tops_.size();
    }
    automaton.actions = std::move(actions_);
    for (const List& row : rows_) {
      for (const uint32_t to : row) automaton.by_top.push_back({.to = to});
    }
    return automaton;
  }

 private:
  // What the nodes of one state do with one symbol.
  struct Uses {
    List reads;                                        // The nodes reached.
    std::vector<std::pair<uint32_t, uint32_t>> calls;  // (nest, next node)
    List returns;                                      // Nests.
  };

  absl::Status CheckBudget() const {
    RETURN_IF_ERROR(CheckCancelled());
    if (steps_ > kMostSteps) {
      return absl::ResourceExhaustedError(
          absl::StrCat("making the automaton deterministic would pass the "
                       "state budget of ",
                       kMostSteps, " steps"));
    }
    return PushdownAutomaton::CheckBudget(states_.size(), uses_.size(),
                                          tops_.size(), closings_.size());
  }

  // The nodes that matter among those that empty edges lead to.
  List Closure(List pending) {
    ++closures_;
    List nodes;
    while (!pending.empty()) {
      const uint32_t node = pending.back();
      pending.pop_back();
      if (std::exchange(visited_in_[node], closures_) == closures_) continue;
      bool matters = node == Network::kFinal;
      for (const Edge& edge : network_.edges[node]) {
        if (edge.kind == Edge::kEmpty) {
          pending.push_back(edge.to);
        } else {
          matters = true;
        }
      }
      steps_ += network_.edges[node].size();
      if (matters) nodes.push_back(node);
    }
    if (pruning_steps_ < kMostSteps) {
      pruning_steps_ +=
          network_.twins.Prune(nodes, kMostSteps - pruning_steps_);
    }
    std::sort(nodes.begin(), nodes.end());
    return nodes;
  }

  uint32_t StateOf(List seeds) {
    if (seeds.empty()) return PushdownAutomaton::kSink;
    SortAndDeduplicate(seeds);
    if (const auto known = by_seeds_.find(seeds); known != by_seeds_.end()) {
      return known->second;
    }
    const List nodes = Closure(seeds);
    steps_ += kStepsPerKeptNode * (seeds.size() + nodes.size());
    return by_seeds_[std::move(seeds)] = states_.NumberOf(nodes);
  }

  void Collect(const Edge& edge) {
    uint32_t label = edge.index;
    if (edge.kind == Edge::kCall) label = network_.nests[edge.index].open;
    if (edge.kind == Edge::kReturn) label = network_.nests[edge.index].close;
    steps_ += network_.labels[label].size();
    for (const uint32_t symbol : network_.labels[label]) {
      if (edge.kind == Edge::kRead) {
        uses_[symbol].reads.push_back(edge.to);
      } else if (edge.kind == Edge::kCall) {
        uses_[symbol].calls.emplace_back(edge.index, edge.to);
      } else {
        uses_[symbol].returns.push_back(edge.index);
      }
    }
  }

  absl::Status TwoRolesError(uint32_t symbol) const {
    const Uses& uses = uses_[symbol];
    const bool opens = !uses.calls.empty();
    return absl::FailedPreconditionError(absl::StrCat(
        "at one place, \"",
        CodePointName(network_.alphabet.Members(symbol).ranges()[0].first),
        "\" may ", opens ? "open" : "close", " a level of rule ",
        network_.nests[opens ? uses.calls[0].first : uses.returns[0]].rule,
        uses.reads.empty() ? " or close one" : " or be plain text"));
  }

  Action ActionOf(Uses& uses) {
    if (!uses.returns.empty()) {
      SortAndDeduplicate(uses.returns);
      return {.kind = Action::kByTop,
              .argument = closings_.NumberOf(uses.returns)};
    }
    if (uses.calls.empty()) return {.to = StateOf(uses.reads)};
    SortAndDeduplicate(uses.calls);
    List entries;
    List top;
    for (const auto& [nest, next] : uses.calls) {
      entries.push_back(network_.nests[nest].entry);
      top.insert(top.end(), {nest, next});
    }
    steps_ += kStepsPerKeptNode * top.size();
    return {Action::kPush, StateOf(std::move(entries)), tops_.NumberOf(top)};
  }

  absl::Status AddActions(uint32_t state) {
    for (const uint32_t node : states_[state]) {
      for (const Edge& edge : network_.edges[node]) {
        if (edge.kind != Edge::kEmpty) Collect(edge);
        if (steps_ > kMostSteps) return CheckBudget();
      }
    }
    for (uint32_t symbol = 0; symbol < uses_.size(); ++symbol) {
      Uses& uses = uses_[symbol];
      const size_t all =
          uses.reads.size() + uses.calls.size() + uses.returns.size();
      if (all != std::max({uses.reads.size(), uses.calls.size(),
                           uses.returns.size()})) {
        return TwoRolesError(symbol);
      }
      actions_.push_back(ActionOf(uses));
      uses.reads.clear();
      uses.calls.clear();
      uses.returns.clear();
      RETURN_IF_ERROR(CheckBudget());
    }
    return absl::OkStatus();
  }

  // Finds where each set of closing nests returns to under each top.
  absl::Status FillRows() {
    rows_.resize(closings_.size());
    for (uint32_t row = 0; row < rows_.size(); ++row) {
      const List& closing = closings_[row];
      while (rows_[row].size() < tops_.size()) {
        const List& top = tops_[rows_[row].size()];
        List next;
        for (size_t i = 0; i < top.size(); i += 2) {
          if (std::binary_search(closing.begin(), closing.end(), top[i])) {
            next.push_back(top[i + 1]);
          }
        }
        steps_ += top.size();
        rows_[row].push_back(StateOf(std::move(next)));
        RETURN_IF_ERROR(CheckBudget());
      }
    }
    return absl::OkStatus();
  }

  const Network& network_;
  ListNumbers states_;
  ListNumbers tops_;      // Nests and next nodes by turns.
  ListNumbers closings_;  // The nests that close, for each row.
  absl::flat_hash_map<List, uint32_t> by_seeds_;
  std::vector<Action> actions_;  // For kByTop, `argument` numbers the row.
  std::vector<List> rows_;
  std::vector<Uses> uses_;
  std::vector<uint32_t> visited_in_;
  uint32_t closures_ = 0;
  size_t steps_ = 0;
  size_t pruning_steps_ = 0;  // Apart, since pruning may stop at any time.
};

}  // namespace

absl::StatusOr<PushdownAutomaton> Determinise(const Network& network) {
  return Determiniser(network).Run();
}

}  // namespace hedgerow
