#include "core/trees/splice.h"

#include "core/trees/construction.h"
#include "core/trees/memberships.h"

namespace hedgerow::trees {
namespace {

// Moves a partition to new tables. move(processor, new layout, new slot, old
// slot, old link) carries over one item; the old slot of a new leaf is kNoSlot.
template <typename Move>
void Rebuild(Processor& p, Hierarchy& hierarchy, PartitionId id,
             const Splice& splice, bool operable, const Move& move) {
  const Layout old = hierarchy.LayoutOf(p, id);
  const auto shifted = [&](int slot) {
    return slot < splice.at ? slot : slot + splice.shift();
  };
  const bool keeps_hole =
      old.hole != kNoSlot && !old.HoleIn(splice.at, splice.at + splice.removed);
  const Layout zone =
      hierarchy.NewLayout(old, old.count + splice.shift(),
                          keeps_hole ? shifted(old.hole) : kNoSlot);
  p.Step(Model::kCrew, zone.count, [&](Processor& q, int slot) {
    if (splice.IsNew(slot)) {
      zone.link(slot).Set(q, {splice.parent, slot + 1});
      return move(q, zone, slot, kNoSlot, Link());
    }
    const int from = splice.OldSlot(slot);
    const Link link = old.link(from).Get(q);
    const bool end_moves = from >= splice.at || (from <= splice.parent &&
                                                 splice.parent < link.end());
    zone.link(slot).Set(q, {shifted(link.parent()),
                            link.end() + (end_moves ? splice.shift() : 0)});
    move(q, zone, slot, from, link);
  });
  hierarchy[id].layout.Set(p, zone);
  if (operable) {
    FillToward(p, zone);
    hierarchy.values().FillFromOld(p, hierarchy, zone, old, splice);
  }
  hierarchy.FreeLayout(p, old);
}

}  // namespace

void SpliceMembers(Processor& p, Hierarchy& hierarchy, PartitionId id,
                   const Splice& splice, const Member& added) {
  const Layout old = hierarchy.LayoutOf(p, id);
  Rebuild(p, hierarchy, id, splice, /*operable=*/true,
          [&](Processor& q, const Layout& zone, int slot, int from, Link link) {
            Member member = from == kNoSlot ? added : old.member(from).Get(q);
            if (from == kNoSlot) {
              member.next = Enlist(q, hierarchy, member.node, {id, slot});
            } else if (from != slot) {
              if (link.parent() == splice.parent)
                member.left_siblings += splice.inserted == 1 ? 1 : -1;
              Repoint(q, hierarchy, member.node, {id, from}, {id, slot});
            }
            zone.member(slot).Set(q, member);
          });
}

void RemoveSubZones(Processor& p, Hierarchy& hierarchy, PartitionId id,
                    const Splice& splice, bool operable) {
  const Layout old = hierarchy.LayoutOf(p, id);
  Rebuild(
      p, hierarchy, id, splice, operable,
      [&](Processor& q, const Layout& zone, int slot, int from, Link /*link*/) {
        SetSubZone(q, hierarchy, id, zone, slot, old.sub_zone(from).Get(q));
      });
}

}  // namespace hedgerow::trees
