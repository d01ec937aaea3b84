#include "core/automata/compiler/reduce.h"

#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/sorted.h"

namespace hedgerow {
namespace {

using Edge = Network::Edge;
using List = ListNumbers::List;

constexpr size_t kMostReducingSteps = 5'000'000;

// A stop is a node at which a level begins or a symbol leaves off. Its moves
// are the edges that it has by way of empty ones.
class Reducer {
 public:
  explicit Reducer(const Network& source)
      : source_(source), block_of_(source.edges.size()) {}

  std::optional<Network> Run() && {
    FindMoves();
    while (steps_ <= kMostReducingSteps) {
      if (Refine()) continue;
      if (blocks_.size() == stops_.size()) break;
      return Quotient();
    }
    return std::nullopt;
  }

 private:
  struct Stop {
    uint32_t node;
    std::vector<Edge> moves;  // An empty one leads to kFinal.
  };

  static bool LeadsToStop(const Edge& move) {
    return move.kind == Edge::kRead || move.kind == Edge::kCall;
  }

  void FindMoves() {
    List nodes = {Network::kStart};
    for (const Network::Nest& nest : source_.nests) nodes.push_back(nest.entry);
    for (const std::vector<Edge>& edges : source_.edges) {
      for (const Edge& edge : edges) {
        if (LeadsToStop(edge)) nodes.push_back(edge.to);
      }
    }
    SortAndDeduplicate(nodes);
    std::vector<size_t> visited_in(source_.edges.size());
    for (const uint32_t stop : nodes) {
      std::vector<Edge>& moves = stops_.emplace_back(Stop{stop}).moves;
      for (List pending = {stop};
           !pending.empty() && steps_ <= kMostReducingSteps;) {
        const uint32_t node = pending.back();
        pending.pop_back();
        if (std::exchange(visited_in[node], stops_.size()) == stops_.size()) {
          continue;
        }
        if (node == Network::kFinal) moves.push_back({Edge::kEmpty, 0, node});
        steps_ += source_.edges[node].size();
        for (const Edge& edge : source_.edges[node]) {
          if (edge.kind == Edge::kEmpty) {
            pending.push_back(edge.to);
          } else {
            moves.push_back(edge);
          }
        }
      }
    }
  }

  // Whether a block split. If none did, the blocks keep their numbers.
  bool Refine() {
    absl::flat_hash_map<std::tuple<Edge::Kind, uint32_t, uint32_t>, uint32_t>
        move_numbers;
    moves_.clear();
    ListNumbers blocks;
    List block_of = block_of_;
    steps_ += block_of.size();
    for (const Stop& stop : stops_) {
      List signature;
      for (Edge move : stop.moves) {
        move.to = LeadsToStop(move) ? block_of_[move.to] : 0;
        const auto [number, is_new] = move_numbers.try_emplace(
            {move.kind, move.index, move.to}, moves_.size());
        if (is_new) moves_.push_back(move);
        signature.push_back(number->second);
      }
      steps_ += signature.size();
      SortAndDeduplicate(signature);
      block_of[stop.node] = blocks.NumberOf(signature);
    }
    blocks_ = std::move(blocks);
    return std::exchange(block_of_, std::move(block_of)) != block_of_;
  }

  // Each move lies in one node, so that a subset holds none twice. Moves that
  // always come together share it.
  Network Quotient() const {
    constexpr uint32_t kFirstBlock = 2;
    const uint32_t first_bundle = kFirstBlock + blocks_.size();
    Network result{.alphabet = source_.alphabet,
                   .labels = source_.labels,
                   .nests = source_.nests};
    result.edges.resize(first_bundle);
    result.edges[Network::kStart] = {
        {Edge::kEmpty, 0, kFirstBlock + block_of_[Network::kStart]}};
    for (Network::Nest& nest : result.nests) {
      nest.entry = kFirstBlock + block_of_[nest.entry];
    }
    std::vector<List> owners(moves_.size());
    for (uint32_t block = 0; block < blocks_.size(); ++block) {
      for (const uint32_t move : blocks_[block]) owners[move].push_back(block);
    }
    ListNumbers bundles;
    for (size_t i = 0; i < moves_.size(); ++i) {
      const uint32_t node = first_bundle + bundles.NumberOf(owners[i]);
      if (node == result.edges.size()) {
        result.edges.emplace_back();
        for (const uint32_t block : owners[i]) {
          result.edges[kFirstBlock + block].push_back({Edge::kEmpty, 0, node});
        }
      }
      Edge move = moves_[i];
      move.to = LeadsToStop(move) ? kFirstBlock + move.to : Network::kFinal;
      result.edges[node].push_back(move);
    }
    return result;
  }

  const Network& source_;
  std::vector<Stop> stops_;
  List block_of_;            // [node], for stops.
  ListNumbers blocks_;       // The moves of each.
  std::vector<Edge> moves_;  // All distinct, and leading to blocks.
  size_t steps_ = 0;
};

}  // namespace

std::optional<Network> Reduce(const Network& network) {
  return Reducer(network).Run();
}

}  // namespace hedgerow
