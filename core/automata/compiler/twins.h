// Which nodes of a network make others needless.
//
// A counted repeat is written out once for each round, so a node has a twin in
// each other round. Of two twins in x{1,9}, the one with more rounds left leads
// to every string that the other does. The subset construction keeps only that
// one, so that `.*a.{0,99}` takes a hundred states and not 2^99.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_TWINS_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_TWINS_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace hedgerow {

class Twins {
 public:
  // Where a node or an expression lies. Twins have one shape, other than 0.
  struct Spot {
    uint32_t shape = 0;
    uint32_t rank = 0;  // In the innermost repeat.
  };

  // The spot that `way` names within another. Twins' ways lead to twins.
  Spot Within(Spot outer, uint32_t way);
  // The spot of a repeat's rounds, before they are ranked.
  Spot RoundsWithin(Spot outer, uint32_t way);
  // One of those rounds. A lower number must allow all that a higher one does.
  Spot Ranked(Spot rounds, uint32_t number);

  void Place(uint32_t node, Spot spot);
  void ClearNodes() { spots_.clear(); }
  Spot SpotOf(uint32_t node) const {
    return node < spots_.size() ? spots_[node] : Spot();
  }

  // Drops the nodes that a twin among them outdoes, and changes the order.
  // Returns the steps that it took, and stops early after `most_steps`.
  size_t Prune(std::vector<uint32_t>& nodes, size_t most_steps) const;

 private:
  struct Rank {
    uint32_t number = 0;
    uint32_t outer = 0;  // In the next repeat round this one.
  };

  bool Outdoes(uint32_t node, uint32_t twin, size_t& steps) const;

  std::vector<Spot> spots_;  // [node]
  std::vector<Rank> ranks_ = {{}};
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> shapes_;
  uint32_t last_shape_ = 0;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_TWINS_H_
