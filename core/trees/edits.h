// Relabel, AddChild and Delete on the extended hierarchy (Theorem 3.7).
//
// An edit goes down through every partition that holds its node, first ones and
// those under construction, at most 2^h in all, and refreshes one table in each
// on the way back. Then each thread that it met runs its rounds.
//
// A new leaf joins the zones of a sibling beside it, or else of its parent. A
// deleted subtree meets only the zones that hold its root and zones wholly
// inside it, which are discarded unvisited.
//
// Each function returns the rounds that it ran.

#ifndef HEDGEROW_CORE_TREES_EDITS_H_
#define HEDGEROW_CORE_TREES_EDITS_H_

#include "core/trees/hierarchy.h"
#include "core/trees/memberships.h"

namespace hedgerow::trees {

int RelabelNode(Processor& p, Hierarchy& hierarchy, const Chain& node,
                Symbol symbol);

int AppendLeaf(Processor& p, Hierarchy& hierarchy, const Chain& parent,
               Node handle, Symbol symbol);
int InsertLeaf(Processor& p, Hierarchy& hierarchy, const Chain& before,
               Node handle, Symbol symbol);

int DeleteSubtree(Processor& p, Hierarchy& hierarchy, const Chain& node);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_EDITS_H_
