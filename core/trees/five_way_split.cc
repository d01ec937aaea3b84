#include "core/trees/five_way_split.h"

#include <algorithm>

namespace hedgerow::trees {
namespace {

// The siblings in ranks [start, stop), with the zone's hole if it is among
// them.
Extent Slice(const Extent& zone, Rank start, Rank stop, Rank parent,
             Rank left_siblings) {
  Extent slice = {{start, stop, kNoHole, kNoHole}, parent, left_siblings};
  if (zone.has_hole() && slice.Spans(zone.lower())) {
    slice.hole_start = zone.hole_start;
    slice.hole_stop = zone.hole_stop;
  }
  return slice;
}

Extent WithHole(Extent zone, const Interval& children) {
  zone.hole_start = children.start;
  zone.hole_stop = children.stop;
  return zone;
}

// The zone's part of the children of one of its nodes or of its parent.
Extent ChildrenOf(Processor& p, const Shape& shape, const Extent& zone,
                  Rank parent) {
  if (parent < zone.start) return zone;
  return Slice(zone, parent + 1, shape.Toward(p, parent - 1, parent).stop,
               parent, 0);
}

// Cuts siblings so that one piece holds between most / 2 and `most` nodes.
void CutSiblings(Processor& p, const Shape& shape, const Extent& run, Rank most,
                 Pieces& pieces) {
  if (run.size() <= most) return pieces.push_back(run);
  const Extent next = shape.Toward(p, run.parent, run.Outward(most));
  pieces.push_back(
      Slice(run, run.start, next.start, run.parent, run.left_siblings));
  if (2 * pieces.back().size() >= most || next.stop == run.stop) {
    return pieces.push_back(
        Slice(run, next.start, run.stop, run.parent, next.left_siblings));
  }
  // Too few fit, so the next sibling has the wanted size by itself.
  pieces.push_back(
      Slice(run, next.start, next.stop, run.parent, next.left_siblings));
  pieces.push_back(
      Slice(run, next.stop, run.stop, run.parent, next.left_siblings + 1));
}

// Cuts what is left of a zone without the children `taken` of one of its nodes.
void CutRest(Processor& p, const Shape& shape, const Extent& zone,
             const Extent& taken, Pieces& pieces) {
  if (!zone.has_hole() || taken.has_hole())
    return pieces.push_back(WithHole(zone, taken));
  const Extent second = shape.Toward(p, std::min(taken.parent, zone.lower()),
                                     std::max(taken.parent, zone.lower()));
  const Extent both = ChildrenOf(p, shape, zone, second.parent);
  for (const Extent& side :
       {Slice(zone, both.start, second.start, both.parent, both.left_siblings),
        Slice(zone, second.start, both.stop, both.parent,
              second.left_siblings)}) {
    pieces.push_back(side.has_hole() ? side : WithHole(side, taken));
  }
  if (both.parent >= zone.start) pieces.push_back(WithHole(zone, both));
}

Pieces SplitWithSmall(Processor& p, const Shape& shape, const Extent& zone,
                      Rank most, Rank small) {
  const Extent run =
      ChildrenOf(p, shape, zone, shape.LargeParent(p, zone, small));
  Pieces pieces;
  CutSiblings(p, shape, run, most, pieces);
  if (run.parent >= zone.start) CutRest(p, shape, zone, run, pieces);
  std::sort(pieces.begin(), pieces.end(),
            [](const Extent& a, const Extent& b) { return a.start < b.start; });
  return pieces;
}

}  // namespace

Pieces SplitZone(Processor& p, const Shape& shape, const Extent& zone,
                 Rank most) {
  // The lemma calls a subtree small up to most / 2. Trying `most` first keeps
  // subtrees whole and zones full, but may need a sixth piece.
  Pieces pieces = SplitWithSmall(p, shape, zone, most, most);
  return pieces.size() <= 5
             ? pieces
             : SplitWithSmall(p, shape, zone, most, (most + 1) / 2);
}

}  // namespace hedgerow::trees
