// Path steps such as item[500000], without a scan of the siblings.
//
// Invariant. A partition above the lowest level counts, by name, the top nodes
// of those of its top items that are operable. An edit changes one count per
// level, and a step skips whole sub-zones by their counts.

#ifndef HEDGEROW_CORE_TREES_CENSUS_H_
#define HEDGEROW_CORE_TREES_CENSUS_H_

#include "core/trees/hierarchy.h"
#include "core/trees/memberships.h"

namespace hedgerow::trees {

void AdjustCensus(Processor& p, Hierarchy& hierarchy, PartitionId id, Name name,
                  Rank change);

// Adds an item that has become operable to its partition's census. Per distinct
// name among the item's top nodes, this takes a sum over one lowest zone.
void AddToCensus(Processor& p, Hierarchy& hierarchy, Place item);

void DropCensus(Hierarchy& hierarchy, PartitionId id);

// The child with `index` left siblings of its name, or kNowhere.
Place FindNamedChild(Processor& p, const Hierarchy& hierarchy,
                     const Chain& parent, Name name, Rank index);

// How many left siblings bear the node's name.
Rank NamedIndexOf(Processor& p, const Hierarchy& hierarchy, const Chain& node);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_CENSUS_H_
