// Zones as intervals of preorder ranks.
//
// A zone is a run of siblings with all below them, less the children of at
// most one node. In preorder that is one interval with at most one gap:
//
//        a            ranks    a0 b1 c2 d3 e4
//      b   e          the zone {b, e}, which leaves out b's children, is
//     c d             start 1, hole [2, 4), stop 5
//
// So the size of a zone, and of what two zones share, is a subtraction.

#ifndef HEDGEROW_CORE_TREES_EXTENT_H_
#define HEDGEROW_CORE_TREES_EXTENT_H_

#include <algorithm>
#include <cstdint>

namespace hedgerow::trees {

// A position in preorder, within the whole tree or among one zone's own nodes.
using Rank = int32_t;
// Stands for a parent that lies outside whatever the ranks count.
inline constexpr Rank kOutside = -1;
inline constexpr Rank kNoHole = INT32_MAX;

struct Interval {
  Rank start;
  Rank stop;
  // Both are kNoHole in a complete zone. The node at hole_start - 1 is the
  // zone's lower boundary; it belongs to the zone and its children do not.
  Rank hole_start;
  Rank hole_stop;

  bool has_hole() const { return hole_start != kNoHole; }
  Rank lower() const { return hole_start - 1; }
  Rank gap() const { return hole_stop - hole_start; }
  Rank size() const { return stop - start - gap(); }
  // Whether the rank is the zone's own or lies below it.
  bool Spans(Rank rank) const { return start <= rank && rank < stop; }
  bool InHole(Rank rank) const {
    return hole_start <= rank && rank < hole_stop;
  }
  bool Holds(Rank rank) const { return Spans(rank) && !InHole(rank); }

  // How many of the zone's own nodes come before `rank`.
  Rank Inward(Rank rank) const {
    return std::clamp(rank, start, stop) - start -
           (std::clamp(rank, hole_start, hole_stop) - hole_start);
  }
  // The rank of the zone's own node number `own`.
  Rank Outward(Rank own) const {
    const Rank rank = start + own;
    return rank >= hole_start ? rank + gap() : rank;
  }
  // How many of the zone's own nodes lie in [from, to).
  Rank CountIn(Rank from, Rank to) const { return Inward(to) - Inward(from); }
  // Whether two zones share a node.
  bool Meets(const Interval& other) const {
    return CountIn(other.start, other.stop) >
           CountIn(other.hole_start, other.hole_stop);
  }

  // A part of this zone, from its own ranks to the ranks around it and back.
  Interval Outward(const Interval& part) const {
    if (!part.has_hole())
      return {Outward(part.start), Outward(part.stop), kNoHole, kNoHole};
    return {Outward(part.start), Outward(part.stop), Outward(part.lower()) + 1,
            Outward(part.hole_stop)};
  }
  Interval Inward(const Interval& part) const {
    if (!part.has_hole())
      return {Inward(part.start), Inward(part.stop), kNoHole, kNoHole};
    return {Inward(part.start), Inward(part.stop), Inward(part.hole_start),
            Inward(part.hole_stop)};
  }

  friend bool operator==(const Interval&, const Interval&) = default;
};

// A zone, or a single node, placed in the whole tree.
struct Extent : Interval {
  Rank parent;         // Of its top nodes.
  Rank left_siblings;  // Of its first top node.
};

inline Extent WholeTree(Rank size) {
  return {{0, size, kNoHole, kNoHole}, kOutside, 0};
}

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_EXTENT_H_
