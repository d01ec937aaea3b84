#include "core/trees/garbage.h"

#include "core/trees/construction.h"
#include "core/trees/memberships.h"

namespace hedgerow::trees {
namespace {

void CollectOne(Processor& p, Hierarchy& hierarchy, PartitionId id) {
  Partition& partition = hierarchy[id];
  Anchor anchor = partition.anchor.Get(p);
  const Layout zone = partition.layout.Get(p);
  if (!zone.is_lowest && anchor.slot < zone.count) {
    const PartitionId inner = zone.sub_zone(anchor.slot++).Get(p).partition;
    partition.anchor.Set(p, anchor);
    if (inner != kNoPartition) Discard(p, hierarchy, inner, anchor.role);
    return;
  }
  if (zone.is_lowest && anchor.role == Role::kDeleted) {
    ReleaseHandles(p, hierarchy, zone, 0, zone.count);
  } else if (zone.is_lowest) {
    Delist(p, hierarchy, id, zone, 0, zone.count);
  }
  hierarchy.garbage.Set(p, anchor.above);
  const PartitionId successor = partition.successor.Get(p);
  if (successor != kNoPartition)
    Discard(p, hierarchy, successor, Role::kReplaced);
  hierarchy.FreePartition(p, id);
}

}  // namespace

void Discard(Processor& p, Hierarchy& hierarchy, PartitionId id, Role role) {
  hierarchy[id].anchor.Set(p, {hierarchy.garbage.Get(p), 0, role});
  hierarchy.garbage.Set(p, id);
}

void DiscardItems(Processor& p, Hierarchy& hierarchy, const Layout& zone,
                  int from, int to, Role role) {
  const PartitionId bin = hierarchy.NewPartition();
  const Layout items = hierarchy.NewLayout(zone, to - from, kNoSlot);
  p.Step(Model::kErew, items.count, [&](Processor& q, int slot) {
    SetSubZone(q, hierarchy, bin, items, slot,
               zone.sub_zone(from + slot).Get(q));
  });
  hierarchy[bin].layout.Set(p, items);
  hierarchy[bin].successor.Set(p, kNoPartition);
  Discard(p, hierarchy, bin, role);
}

void CollectGarbage(Processor& p, Hierarchy& hierarchy, int steps) {
  for (; steps > 0; --steps) {
    const PartitionId id = hierarchy.garbage.Get(p);
    if (id == kNoPartition) return;
    CollectOne(p, hierarchy, id);
  }
}

}  // namespace hedgerow::trees
