// Adds a leaf to one partition's forest, or removes a subtree from it
// (Lemma 3.11). The new tables come from the old ones in constant depth, with
// work O(items^2).

#ifndef HEDGEROW_CORE_TREES_SPLICE_H_
#define HEDGEROW_CORE_TREES_SPLICE_H_

#include "core/trees/hierarchy.h"
#include "core/trees/values.h"

namespace hedgerow::trees {

// For a lowest partition. `added` is the new leaf, if there is one; removed
// members must be off their nodes' lists already.
void SpliceMembers(Processor& p, Hierarchy& hierarchy, PartitionId id,
                   const Splice& splice, const Member& added);

// Removes sub-zones, which must be discarded already. Values are kept up only
// in an operable partition.
void RemoveSubZones(Processor& p, Hierarchy& hierarchy, PartitionId id,
                    const Splice& splice, bool operable);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_SPLICE_H_
