// Lemma 3.4: a zone of more than m nodes splits into at most five zones, one of
// which has between m/2 and m nodes.
//
// Find a node whose first children are small but together large, and cut off as
// many of them as fit. Its other children are the second piece. If the rest of
// the zone now has two holes, cut it in three at their lowest common ancestor:
//
//              5                 1  the children that fit
//           /     \              2  the other children
//         3         4            3  the side with the new hole
//       /   \       |            4  the side with the old hole
//      1     2     hole          5  all above the lca's children
//
// The split asks its `Shape` a constant number of questions, so it has constant
// depth when they are searches of the primary hierarchy (Lemma 3.9).

#ifndef HEDGEROW_CORE_TREES_FIVE_WAY_SPLIT_H_
#define HEDGEROW_CORE_TREES_FIVE_WAY_SPLIT_H_

#include "absl/container/inlined_vector.h"
#include "core/trees/extent.h"
#include "core/trees/partition.h"

namespace hedgerow::trees {

// What a split needs to know of the tree.
class Shape {
 public:
  virtual ~Shape() = default;
  // A node of the zone, or the parent of its top nodes, that has children with
  // at most `small` of the zone's nodes in each subtree: either all of them,
  // with `small` or more together, or the first few, with more than `small`.
  virtual Rank LargeParent(Processor& p, const Extent& zone,
                           Rank small) const = 0;
  // The subtree of the node that FindToward finds.
  virtual Extent Toward(Processor& p, Rank after, Rank target) const = 0;
};

// In preorder.
using Pieces = absl::InlinedVector<Extent, 6>;

Pieces SplitZone(Processor& p, const Shape& shape, const Extent& zone,
                 Rank most);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_FIVE_WAY_SPLIT_H_
