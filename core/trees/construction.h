// The steps by which a partition's shape is built, in a load or by a thread.
// Each has constant depth.

#ifndef HEDGEROW_CORE_TREES_CONSTRUCTION_H_
#define HEDGEROW_CORE_TREES_CONSTRUCTION_H_

#include "core/trees/five_way_split.h"
#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// A partition under construction for a zone. Above the lowest level it starts
// with the whole zone as its one item. Its thread must finish within `window`
// edits.
PartitionId StartPartition(Processor& p, Hierarchy& hierarchy, Anchor anchor,
                           const Interval& zone, uint8_t scale, int level,
                           Rank window);

// Replaces an item that has no partition yet by the pieces of its five-way
// split, and starts a partition for each piece that is small enough. `extent`
// is that of the zone around the item.
void SplitItem(Processor& p, Hierarchy& hierarchy, const Shape& shape,
               Place item, const Extent& extent);

// Tables for a lowest zone, whose nodes the caller then gives with SetMember.
Layout AllocateLowest(Processor& p, Hierarchy& hierarchy, PartitionId id,
                      const Interval& zone);
// `node` and `zone` are placed in the whole tree.
void SetMember(Processor& p, Hierarchy& hierarchy, PartitionId id,
               const Layout& layout, const Extent& zone, const Extent& node,
               Node handle, Symbol symbol);

// Fills the `toward` table from the links.
void FillToward(Processor& p, const Layout& zone);

// Sets an item, and tells its partition where it now is.
void SetSubZone(Processor& p, Hierarchy& hierarchy, PartitionId id,
                const Layout& zone, int slot, const SubZone& item);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_CONSTRUCTION_H_
