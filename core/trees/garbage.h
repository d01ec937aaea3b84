// Reclaims replaced partitions and deleted subtrees, a few zones per edit.
//
// Discarding marks only the topmost partition, which hides all below it. A
// partition is freed after its items have been discarded in turn, so a climb
// from any place meets a mark before it could meet freed memory.

#ifndef HEDGEROW_CORE_TREES_GARBAGE_H_
#define HEDGEROW_CORE_TREES_GARBAGE_H_

#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// `role` is kReplaced or kDeleted.
void Discard(Processor& p, Hierarchy& hierarchy, PartitionId id, Role role);

// Discards the sub-zones in slots [from, to), in constant depth.
void DiscardItems(Processor& p, Hierarchy& hierarchy, const Layout& zone,
                  int from, int to, Role role);

// Takes up to `steps` steps, each of constant depth. Two free one partition.
void CollectGarbage(Processor& p, Hierarchy& hierarchy, int steps);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_GARBAGE_H_
