// The tree functions that take constant work (Lemma 3.10).
//
// Each climbs from its nodes' lowest zones and reads a constant number of cells
// per level, on one processor. An insertion before a sibling would change every
// later sibling's index, so indices and ranks are stored per zone and summed.

#ifndef HEDGEROW_CORE_TREES_TREE_FUNCTIONS_H_
#define HEDGEROW_CORE_TREES_TREE_FUNCTIONS_H_

#include "core/trees/hierarchy.h"
#include "core/trees/memberships.h"

namespace hedgerow::trees {

// A node's rank, subtree, parent's rank and index among its siblings.
Extent ExtentOf(Processor& p, const Hierarchy& hierarchy, const Chain& node);

// kNowhere for the root.
Place ParentOf(Processor& p, const Hierarchy& hierarchy, const Chain& node);

Place LcaOf(Processor& p, const Hierarchy& hierarchy, Chain a, Chain b);

// `upper` is a strict ancestor of `lower`.
Place AncChildOf(Processor& p, const Hierarchy& hierarchy, const Chain& upper,
                 Chain lower);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_TREE_FUNCTIONS_H_
