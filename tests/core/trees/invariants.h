// Checks an extended partition hierarchy against the tree that it should hold.

#ifndef HEDGEROW_TESTS_CORE_TREES_INVARIANTS_H_
#define HEDGEROW_TESTS_CORE_TREES_INVARIANTS_H_

#include <optional>
#include <random>
#include <string>
#include <vector>

#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// What the hierarchy should hold, by preorder rank.
struct ExpectedTree {
  std::vector<Node> handles;
  std::vector<Symbol> symbols;
  std::vector<Rank> parents;
  std::vector<Rank> stops;
  std::vector<Rank> left_siblings;
};

struct Inspection {
  std::string fault;  // Empty if every invariant holds.
  // The levels at which some zone has a successor.
  int levels_recomputing = 0;
};

// The primary hierarchy must be operable, and every partition, under
// construction or not, must be one of zones within their hard limits.
Inspection Inspect(const Hierarchy& hierarchy, const ExpectedTree& tree);

// A random node of the piece that a thread will work on next, if some zone that
// holds `near` is being re-computed.
std::optional<Rank> RankUnderConstruction(const Hierarchy& hierarchy, Node near,
                                          std::mt19937_64& random);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_TESTS_CORE_TREES_INVARIANTS_H_
