#include "core/trees/tree_functions.h"

#include <utility>

namespace hedgerow::trees {
namespace {

// Makes `chain` that of the lower boundary node of item `slot` of the partition
// `rise` levels up it. At the lowest level that node is the item itself.
void TurnToLowerNode(Processor& p, const Hierarchy& hierarchy, Chain& chain,
                     int rise, int slot) {
  chain.places[rise].slot = slot;
  Layout zone = hierarchy.LayoutOf(p, chain.places[rise].partition);
  while (rise-- > 0) {
    const PartitionId inner = zone.sub_zone(slot).Get(p).partition;
    zone = hierarchy.LayoutOf(p, inner);
    slot = zone.hole;
    chain.places[rise] = {inner, slot};
  }
}

// The parent of the top nodes of the item `rise` levels up a chain.
Place ParentOfItem(Processor& p, const Hierarchy& hierarchy, Chain chain,
                   int rise) {
  for (; rise < chain.length; ++rise) {
    const Place item = chain.places[rise];
    const Link link =
        hierarchy.LayoutOf(p, item.partition).link(item.slot).Get(p);
    if (link.is_top()) continue;
    TurnToLowerNode(p, hierarchy, chain, rise, link.parent());
    return chain.places[0];
  }
  return kNowhere;
}

int CommonRise(const Chain& a, const Chain& b) {
  int rise = 0;
  while (a.places[rise].partition != b.places[rise].partition) ++rise;
  return rise;
}

}  // namespace

Extent ExtentOf(Processor& p, const Hierarchy& hierarchy, const Chain& node) {
  const int slot = node.places[0].slot;
  Layout zone = hierarchy.LayoutOf(p, node.places[0].partition);
  const Link own = zone.link(slot).Get(p);
  Rank start = slot;
  Rank stop = own.end();
  Rank parent = own.parent();
  Rank left_siblings = zone.member(slot).Get(p).left_siblings;
  for (int rise = 1; rise < node.length; ++rise) {
    const Place place = node.places[rise];
    zone = hierarchy.LayoutOf(p, place.partition);
    const SubZone item = zone.sub_zone(place.slot).Get(p);
    start = item.Outward(start);
    stop = item.Outward(stop);
    if (parent != kOutside) {
      parent = item.Outward(parent);
      continue;
    }
    left_siblings += item.left_siblings;
    const Link link = zone.link(place.slot).Get(p);
    if (!link.is_top()) parent = zone.sub_zone(link.parent()).Get(p).lower();
  }
  if (stop == start + 1)
    return {{start, stop, kNoHole, kNoHole}, parent, left_siblings};
  return {{start, stop, start + 1, stop}, parent, left_siblings};
}

Place ParentOf(Processor& p, const Hierarchy& hierarchy, const Chain& node) {
  return ParentOfItem(p, hierarchy, node, 0);
}

Place LcaOf(Processor& p, const Hierarchy& hierarchy, Chain a, Chain b) {
  while (a.places[0] != b.places[0]) {
    const int rise = CommonRise(a, b);
    if (a.places[rise].slot > b.places[rise].slot) std::swap(a, b);
    const Layout zone = hierarchy.LayoutOf(p, a.places[rise].partition);
    const int first = a.places[rise].slot;
    if (b.places[rise].slot >= zone.EndOf(p, first)) {
      b.places[rise].slot = zone.Toward(p, first, b.places[rise].slot);
      return ParentOfItem(p, hierarchy, b, rise);
    }
    // The way up from b enters a's item at its lower node.
    TurnToLowerNode(p, hierarchy, b, rise, first);
  }
  return a.places[0];
}

Place AncChildOf(Processor& p, const Hierarchy& hierarchy, const Chain& upper,
                 Chain lower) {
  int rise = CommonRise(upper, lower);
  // Goes down to the level at which `upper` is the lower node of its item.
  while (rise > 0) {
    Chain entry = lower;
    TurnToLowerNode(p, hierarchy, entry, rise, upper.places[rise].slot);
    if (entry.places[0] == upper.places[0]) break;
    lower = entry;
    rise = CommonRise(upper, lower);
  }
  // The child is a top node of the item below, and so of a top item in that.
  for (int above = upper.places[rise].slot; rise >= 0;
       --rise, above = kAboveTops) {
    const Place place = lower.places[rise];
    const int child = hierarchy.LayoutOf(p, place.partition)
                          .ChildToward(p, above, place.slot);
    if (child != place.slot) TurnToLowerNode(p, hierarchy, lower, rise, child);
  }
  return lower.places[0];
}

}  // namespace hedgerow::trees
