#include "core/trees/search.h"

#include "core/pram/primitives.h"

namespace hedgerow::trees {
namespace {

// A partition of the primary hierarchy on the way down.
struct Descent {
  PartitionId id;
  Layout zone;
  Extent extent;

  static Descent AtRoot(Processor& p, const Hierarchy& hierarchy) {
    const PartitionId root = hierarchy.root.Get(p);
    return {root, hierarchy.LayoutOf(p, root),
            WholeTree(hierarchy.size.Get(p))};
  }
  Descent Into(Processor& p, const Hierarchy& hierarchy, int slot) const {
    const PartitionId inner = zone.sub_zone(slot).Get(p).partition;
    return {inner, hierarchy.LayoutOf(p, inner),
            ExtentOfItem(p, zone, extent, slot)};
  }
  Located NodeAt(Processor& p, int slot) const {
    return {ExtentOfItem(p, zone, extent, slot), {id, slot}};
  }
};

Rank LeftSiblings(Processor& p, const Layout& zone, int slot) {
  return zone.is_lowest ? zone.member(slot).Get(p).left_siblings
                        : zone.sub_zone(slot).Get(p).left_siblings;
}

// The rank, within the zone, of the parent of an item's top nodes.
Rank ParentRank(Processor& p, const Layout& zone, Link link) {
  if (link.is_top()) return kOutside;
  return zone.is_lowest ? link.parent()
                        : zone.sub_zone(link.parent()).Get(p).lower();
}

void VisitNodes(
    Processor& p, const Hierarchy& hierarchy, const Descent& at,
    const Interval& wanted,
    absl::FunctionRef<void(Processor&, const Located&, const Member&)> visit) {
  p.Step(Model::kCrew, at.zone.count, [&](Processor& q, int slot) {
    if (!wanted.Meets(at.extent.Outward(at.zone.IntervalOf(q, slot)))) return;
    if (at.zone.is_lowest)
      return visit(q, at.NodeAt(q, slot), at.zone.member(slot).Get(q));
    VisitNodes(q, hierarchy, at.Into(q, hierarchy, slot), wanted, visit);
  });
}

}  // namespace

Extent ExtentOfItem(Processor& p, const Layout& zone, const Extent& outer,
                    int slot) {
  const Interval interval = outer.Outward(zone.IntervalOf(p, slot));
  const Rank parent = ParentRank(p, zone, zone.link(slot).Get(p));
  const Rank left_siblings = LeftSiblings(p, zone, slot);
  if (parent == kOutside)
    return {interval, outer.parent, outer.left_siblings + left_siblings};
  return {interval, outer.Outward(parent), left_siblings};
}

std::optional<Extent> ExtentOfPartition(Processor& p,
                                        const Hierarchy& hierarchy,
                                        PartitionId id) {
  const Anchor anchor = hierarchy[id].anchor.Get(p);
  if (anchor.role == Role::kRoot) return WholeTree(hierarchy.size.Get(p));
  if (anchor.role != Role::kFirst && anchor.role != Role::kSuccessor)
    return std::nullopt;
  const std::optional<Extent> above =
      ExtentOfPartition(p, hierarchy, anchor.above);
  if (!above || anchor.role == Role::kSuccessor) return above;
  return ExtentOfItem(p, hierarchy.LayoutOf(p, anchor.above), *above,
                      anchor.slot);
}

Located FindToward(Processor& p, const Hierarchy& hierarchy, Rank after,
                   Rank target) {
  for (Descent at = Descent::AtRoot(p, hierarchy);;) {
    // In the zone's own ranks. A target below the zone is under its lower node.
    const Rank own_target = at.extent.Inward(target + 1) - 1;
    const Rank own_after = at.extent.Inward(after + 1) - 1;
    const int slot =
        pram::FindUnique(p, at.zone.count, [&](Processor& q, int i) {
          const Interval item = at.zone.IntervalOf(q, i);
          return item.Spans(own_target) &&
                 !(item.InHole(own_target) && item.lower() <= own_after) &&
                 ParentRank(q, at.zone, at.zone.link(i).Get(q)) <= own_after;
        });
    if (at.zone.is_lowest) return at.NodeAt(p, slot);
    at = at.Into(p, hierarchy, slot);
  }
}

Rank FindLargeParent(Processor& p, const Hierarchy& hierarchy,
                     const Extent& zone, Rank small) {
  // An item is large if it and all below it hold over `small` nodes of the
  // zone. Entering the first large item in postorder leaves only small ones to
  // its left and below it.
  for (Descent at = Descent::AtRoot(p, hierarchy);;) {
    const pram::Scratch<bool> large(p, at.zone.count);
    p.Step(Model::kErew, at.zone.count, [&](Processor& q, int i) {
      const Interval item = at.zone.IntervalOf(q, i);
      large[i].Set(q, zone.CountIn(at.extent.Outward(item.start),
                                   at.extent.Outward(item.stop)) > small);
    });
    const int slot = pram::ArgMin(p, at.zone.count, [&](Processor& q, int i) {
      if (!large[i].Get(q)) return pram::kNoKey;
      const int end = at.zone.EndOf(q, i);
      // A large first child comes earlier, which spares a chain the
      // comparisons.
      if (end > i + 1 && large[i + 1].Get(q)) return pram::kNoKey;
      return static_cast<uint32_t>(end) << 16 | (kNoSlot - 1 - i);
    });
    if (slot == pram::kNoIndex) return at.extent.parent;
    if (at.zone.is_lowest) return at.extent.Outward(slot);
    at = at.Into(p, hierarchy, slot);
  }
}

std::optional<Located> FindChild(Processor& p, const Hierarchy& hierarchy,
                                 const Extent& parent, Rank index) {
  if (!parent.has_hole()) return std::nullopt;
  for (Descent at = Descent::AtRoot(p, hierarchy);;) {
    // The item that holds the parent with its children, or else the last one of
    // children that does not start after the wanted child.
    const int slot =
        pram::FindUnique(p, at.zone.count, [&](Processor& q, int i) {
          const Extent item = ExtentOfItem(q, at.zone, at.extent, i);
          if (item.Holds(parent.start)) return item.lower() != parent.start;
          if (item.parent != parent.start || item.left_siblings > index)
            return false;
          const Link link = at.zone.link(i).Get(q);
          return link.end() == at.zone.EndOf(q, link.parent()) ||
                 ExtentOfItem(q, at.zone, at.extent, link.end()).left_siblings >
                     index;
        });
    if (at.zone.is_lowest) {
      const Located child = at.NodeAt(p, slot);
      return child.extent.left_siblings == index ? std::optional(child)
                                                 : std::nullopt;
    }
    at = at.Into(p, hierarchy, slot);
  }
}

void ForEachNode(
    Processor& p, const Hierarchy& hierarchy, const Interval& zone,
    absl::FunctionRef<void(Processor&, const Located&, const Member&)> visit) {
  VisitNodes(p, hierarchy, Descent::AtRoot(p, hierarchy), zone, visit);
}

}  // namespace hedgerow::trees
