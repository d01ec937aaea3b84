// The plain types that cross the border of core/trees.

#ifndef HEDGEROW_CORE_TREES_TYPES_H_
#define HEDGEROW_CORE_TREES_TYPES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/automata/forest_algebra.h"

namespace hedgerow::trees {

// A handle: small, and reused some time after its node is deleted.
using Node = uint32_t;
inline constexpr Node kRoot = 0;
inline constexpr Node kNoNode = UINT32_MAX;

// What path steps select by.
using Name = uint32_t;

struct Symbol {
  Label label;
  Name name;
  friend bool operator==(const Symbol&, const Symbol&) = default;
};

// A whole tree, in document order.
struct PreorderTree {
  std::vector<Symbol> symbols;
  std::vector<uint32_t> parents;  // kNoNode for the root.
};

enum class ZoneAlgorithm {
  kZones,       // Theorem 3.7
  kFixedZones,  // Proposition 3.1
  kAllPairs,    // One zone
};

// Undoing an edit, or finishing one of several parts, must not be refused.
enum class Budget { kEnforced, kWaived };

struct ZoneOptions {
  ZoneAlgorithm algorithm = ZoneAlgorithm::kZones;
  double epsilon = 0.7;
  size_t memory_budget = size_t{4} << 30;
};

struct HierarchyReport {
  // The top level's number. The lowest is 3 under kZones and 1 otherwise.
  int height = 0;
  std::vector<uint64_t> zones_per_level;  // From the top level down.
  uint64_t active_threads = 0;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_TYPES_H_
