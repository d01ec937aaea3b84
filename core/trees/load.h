// Builds the hierarchy of a whole tree (Proposition 3.5).
//
// Each zone has a processor, which splits it until its pieces are small enough,
// starts a processor for each piece, and then fills its table. There is no
// hierarchy to search yet, so the splits walk the tree's arrays.

#ifndef HEDGEROW_CORE_TREES_LOAD_H_
#define HEDGEROW_CORE_TREES_LOAD_H_

#include "core/trees/hierarchy.h"
#include "core/trees/types.h"

namespace hedgerow::trees {

// False if the load was cancelled, or the algebra's values passed the memory
// budget on the way; the hierarchy can then only be destroyed.
bool LoadHierarchy(Processor& p, Hierarchy& hierarchy,
                   const PreorderTree& tree);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_LOAD_H_
