// Which lowest partitions hold a node: the paper's pointer per fingerprint.
//
// Few of a node's 2^h fingerprints are in use at once, so its places form a
// list, chained through the partitions' own members. The primary place is the
// one whose partitions are all first ones, up to the root. That is why a switch
// to a new partition, or the deletion of a subtree, touches no node.

#ifndef HEDGEROW_CORE_TREES_MEMBERSHIPS_H_
#define HEDGEROW_CORE_TREES_MEMBERSHIPS_H_

#include <array>

#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// The items of the primary hierarchy that hold a node, from the lowest up.
struct Chain {
  std::array<Place, kTopmostLevel> places;
  int length = 0;  // 0 if the node is not in the tree.
};

// The chain from a lowest place, if that is in the primary hierarchy.
Chain ChainFrom(Processor& p, const Hierarchy& hierarchy, Place place);
Chain ChainOf(Processor& p, const Hierarchy& hierarchy, Node node);

// Puts `place` at the head of the node's list, and returns the rest, which the
// caller stores in the member there.
Place Enlist(Processor& p, Hierarchy& hierarchy, Node node, Place place);
// Makes whatever in the node's list points to `from` point to `to`.
void Repoint(Processor& p, Hierarchy& hierarchy, Node node, Place from,
             Place to);

// A handle with an empty list.
Node TakeHandle(Processor& p, Hierarchy& hierarchy);
// Frees the handles of the deleted members in slots [from, to).
void ReleaseHandles(Processor& p, Hierarchy& hierarchy, const Layout& zone,
                    int from, int to);
// Takes the members in slots [from, to) off their nodes' lists.
void Delist(Processor& p, Hierarchy& hierarchy, PartitionId id,
            const Layout& zone, int from, int to);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_MEMBERSHIPS_H_
