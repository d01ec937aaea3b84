#include "core/automata/compiler/guesses.h"

#include <deque>
#include <utility>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/base/sorted.h"

namespace hedgerow {
namespace {

using Edge = Network::Edge;

constexpr size_t kMostProofSteps = 5'000'000;
constexpr uint32_t kSure = UINT32_MAX;

// A node, and the rule whose guess it took to get there, or kSure.
using Reached = std::pair<uint32_t, uint32_t>;
using Subset = std::vector<Reached>;

// A subset construction in which a whole nest is one letter. That is enough, by
// induction on the depth of nests.
class Prover {
 public:
  explicit Prover(const Network& network)
      : network_(network), visited_in_(network.edges.size()) {}

  std::optional<uint32_t> FindWrongGuess(uint32_t suspect) && {
    Offer({{Network::kStart, kSure}});
    for (const Network::Nest& nest : network_.nests) {
      Offer({{nest.entry, kSure}});
    }
    for (; !pending_.empty(); pending_.pop_front()) {
      auto successors = Successors(pending_.front());
      if (steps_ > kMostProofSteps) return suspect;
      for (auto& [letter, subset] : successors) {
        // Sure nodes come first.
        if (subset[0].second != kSure) return subset[0].second;
        if (letter != kEndOfLevel) Offer(std::move(subset));
      }
    }
    return std::nullopt;
  }

 private:
  static constexpr uint32_t kEndOfLevel = UINT32_MAX;

  void Offer(Subset subset) {
    std::vector<uint32_t> key;
    for (const auto& [node, rule] : subset) {
      key.push_back(2 * node + (rule == kSure ? 1 : 0));
    }
    SortAndDeduplicate(key);
    if (seen_.insert(std::move(key)).second) {
      pending_.push_back(std::move(subset));
    }
  }

  // By letter. Sure nodes are followed first, so no guess claims one.
  absl::btree_map<uint32_t, Subset> Successors(const Subset& seeds) {
    absl::btree_map<uint32_t, Subset> successors;
    std::deque<Reached> open(seeds.begin(), seeds.end());
    ++subsets_;
    while (!open.empty() && steps_ <= kMostProofSteps) {
      const auto [node, rule] = open.front();
      open.pop_front();
      if (std::exchange(visited_in_[node], subsets_) == subsets_) continue;
      if (node == Network::kFinal) {
        successors[kEndOfLevel].emplace_back(node, rule);
      }
      for (const Edge& edge : network_.edges[node]) {
        const Reached next(edge.to, rule);
        ++steps_;
        if (edge.kind == Edge::kEmpty) {
          open.push_front(next);
        } else if (edge.kind == Edge::kGuess) {
          open.emplace_back(edge.to, edge.index);
        } else if (edge.kind == Edge::kCall) {
          successors[network_.alphabet.size() + edge.index].push_back(next);
        } else if (edge.kind == Edge::kReturn) {
          successors[kEndOfLevel].push_back(next);
        } else {
          steps_ += network_.labels[edge.index].size();
          for (const uint32_t symbol : network_.labels[edge.index]) {
            successors[symbol].push_back(next);
          }
        }
      }
    }
    return successors;
  }

  const Network& network_;
  std::deque<Subset> pending_;
  absl::flat_hash_set<std::vector<uint32_t>> seen_;
  std::vector<uint32_t> visited_in_;
  uint32_t subsets_ = 0;
  size_t steps_ = 0;
};

}  // namespace

std::optional<uint32_t> ConfirmGuesses(Network& network, uint32_t suspect) {
  if (const auto rule = Prover(network).FindWrongGuess(suspect)) return rule;
  for (std::vector<Edge>& edges : network.edges) {
    for (Edge& edge : edges) {
      if (edge.kind == Edge::kGuess) edge.kind = Edge::kEmpty;
    }
  }
  return std::nullopt;
}

}  // namespace hedgerow
