// Searches from the top of the primary hierarchy down, by preorder rank.
//
// Each level is one step with a processor per item, so a search has constant
// depth and work O(n^(3 theta)), however large the zone that it concerns.

#ifndef HEDGEROW_CORE_TREES_SEARCH_H_
#define HEDGEROW_CORE_TREES_SEARCH_H_

#include <optional>

#include "absl/functional/function_ref.h"
#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// A node with the extent of its subtree, whose hole is its children.
struct Located {
  Extent extent;
  Place place;
};

// The extent of an item of a zone whose own extent is `outer`.
Extent ExtentOfItem(Processor& p, const Layout& zone, const Extent& outer,
                    int slot);

// The extent of any partition's zone; nothing if the partition is garbage.
std::optional<Extent> ExtentOfPartition(Processor& p,
                                        const Hierarchy& hierarchy,
                                        PartitionId id);

// The highest node that comes after rank `after` and is at or above rank
// `target`. If `after` is above `target` this is anc-child, and otherwise its
// parent is their lca.
Located FindToward(Processor& p, const Hierarchy& hierarchy, Rank after,
                   Rank target);

inline Located FindRank(Processor& p, const Hierarchy& hierarchy, Rank rank) {
  return FindToward(p, hierarchy, rank - 1, rank);
}

// The search of Lemma 3.9; see SplitZone for what it finds.
Rank FindLargeParent(Processor& p, const Hierarchy& hierarchy,
                     const Extent& zone, Rank small);

// The child with `index` left siblings, if the parent has one.
std::optional<Located> FindChild(Processor& p, const Hierarchy& hierarchy,
                                 const Extent& parent, Rank index);

// Gives each node of a zone its own processor.
void ForEachNode(
    Processor& p, const Hierarchy& hierarchy, const Interval& zone,
    absl::FunctionRef<void(Processor&, const Located&, const Member&)> visit);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_SEARCH_H_
