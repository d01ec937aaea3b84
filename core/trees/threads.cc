#include "core/trees/threads.h"

#include <algorithm>

#include "core/pram/primitives.h"
#include "core/trees/census.h"
#include "core/trees/construction.h"
#include "core/trees/garbage.h"
#include "core/trees/search.h"

namespace hedgerow::trees {
namespace {

class PrimaryShape final : public Shape {
 public:
  explicit PrimaryShape(const Hierarchy& hierarchy) : hierarchy_(hierarchy) {}
  Rank LargeParent(Processor& p, const Extent& zone,
                   Rank small) const override {
    return FindLargeParent(p, hierarchy_, zone, small);
  }
  Extent Toward(Processor& p, Rank after, Rank target) const override {
    return FindToward(p, hierarchy_, after, target).extent;
  }

 private:
  const Hierarchy& hierarchy_;
};

uint8_t StageOfItem(Processor& p, const Hierarchy& hierarchy,
                    const Layout& zone, int slot) {
  const PartitionId inner = zone.sub_zone(slot).Get(p).partition;
  return inner == kNoPartition ? Progress::SplitStage(zone.level)
                               : hierarchy[inner].progress.Get(p).stage;
}

void ComputeValues(Processor& p, Hierarchy& hierarchy, PartitionId id,
                   const Extent& extent) {
  Layout zone = hierarchy.LayoutOf(p, id);
  if (zone.is_lowest) zone = AllocateLowest(p, hierarchy, id, extent);
  const pram::Scratch<Corners> corners(p, zone.count);
  if (zone.is_lowest) {
    // Enlisting rewrites members that the search reads, so it is a second step.
    struct Found {
      Extent extent;
      Node node;
      Symbol symbol;
    };
    const pram::Scratch<Found> found(p, zone.count);
    ForEachNode(p, hierarchy, extent,
                [&](Processor& q, const Located& node, const Member& member) {
                  const int slot = extent.Inward(node.extent.start);
                  found[slot].Set(q, {node.extent, member.node, member.symbol});
                  corners[slot].Set(q, {node.place, node.place, node.place});
                });
    p.Step(Model::kCrew, zone.count, [&](Processor& q, int slot) {
      const Found node = found[slot].Get(q);
      SetMember(q, hierarchy, id, zone, extent, node.extent, node.node,
                node.symbol);
    });
  } else {
    p.Step(Model::kCrew, zone.count, [&](Processor& q, int slot) {
      const Extent item = ExtentOfItem(q, zone, extent, slot);
      corners[slot].Set(
          q, {FindRank(q, hierarchy, item.start).place,
              FindToward(q, hierarchy, item.parent, item.stop - 1).place,
              item.has_hole() ? FindRank(q, hierarchy, item.lower()).place
                              : kNowhere});
    });
  }
  FillToward(p, zone);
  hierarchy.values().FillFromPrimary(p, hierarchy, zone, corners);
  hierarchy[id].progress.Set(p, {Progress::kOperable, 0, 0});
}

void TakeOver(Processor& p, Hierarchy& hierarchy, PartitionId successor,
              PartitionId old) {
  const Anchor anchor = hierarchy[old].anchor.Get(p);
  hierarchy[successor].anchor.Set(p, anchor);
  if (anchor.role == Role::kRoot) {
    hierarchy.root.Set(p, successor);
  } else {
    Cell<SubZone>& cell =
        hierarchy.LayoutOf(p, anchor.above).sub_zone(anchor.slot);
    SubZone item = cell.Get(p);
    item.partition = successor;
    cell.Set(p, item);
  }
  hierarchy[old].successor.Set(p, kNoPartition);
  Discard(p, hierarchy, old, Role::kReplaced);
}

// Reschedules a partition and those around it, for as long as stages change.
void RescheduleUpward(Processor& p, Hierarchy& hierarchy, PartitionId id) {
  while (Reschedule(p, hierarchy, id)) {
    const Anchor anchor = hierarchy[id].anchor.Get(p);
    if (anchor.role != Role::kFirst) return;
    id = anchor.above;
  }
}

void RunRound(Processor& p, Hierarchy& hierarchy, PartitionId id,
              Extent extent) {
  for (;;) {
    const Layout zone = hierarchy.LayoutOf(p, id);
    const Progress progress = hierarchy[id].progress.Get(p);
    if (progress.stage == Progress::ValueStage(zone.level)) break;
    if (progress.stage == Progress::SplitStage(zone.level)) {
      SplitItem(p, hierarchy, PrimaryShape(hierarchy), {id, progress.next},
                extent);
      return RescheduleUpward(p, hierarchy, id);
    }
    extent = ExtentOfItem(p, zone, extent, progress.next);
    id = zone.sub_zone(progress.next).Get(p).partition;
  }
  ComputeValues(p, hierarchy, id, extent);
  const Anchor anchor = hierarchy[id].anchor.Get(p);
  if (anchor.role == Role::kSuccessor)
    return TakeOver(p, hierarchy, id, anchor.above);
  AddToCensus(p, hierarchy, {anchor.above, anchor.slot});
  RescheduleUpward(p, hierarchy, anchor.above);
}

}  // namespace

void StartRecomputation(Processor& p, Hierarchy& hierarchy, PartitionId id) {
  Partition& partition = hierarchy[id];
  if (partition.successor.Get(p) != kNoPartition) return;
  const std::optional<Extent> extent = ExtentOfPartition(p, hierarchy, id);
  if (!extent) return;
  uint8_t scale = partition.origin.Get(p).scale;
  int level = partition.layout.Get(p).level;
  Rank window = hierarchy.scale(scale).Window(level);
  if (partition.anchor.Get(p).role == Role::kRoot) {
    scale = Hierarchy::ScaleNumberFor(extent->size());
    level = hierarchy.scale(scale).top_level();
    window = std::min(window, hierarchy.scale(scale).Window(level));
  }
  partition.successor.Set(
      p, StartPartition(p, hierarchy, {id, 0, Role::kSuccessor}, *extent, scale,
                        level, window));
}

int RunThread(Processor& p, Hierarchy& hierarchy, PartitionId id) {
  const Progress progress = hierarchy[id].progress.Get(p);
  if (progress.operable()) return 0;
  const std::optional<Extent> extent = ExtentOfPartition(p, hierarchy, id);
  if (!extent) return 0;
  int rounds = 0;
  do {
    RunRound(p, hierarchy, id, *extent);
  } while (++rounds < progress.rounds_per_edit &&
           !hierarchy[id].progress.Get(p).operable());
  return rounds;
}

bool Reschedule(Processor& p, Hierarchy& hierarchy, PartitionId id) {
  const Layout zone = hierarchy.LayoutOf(p, id);
  const int next = pram::ArgMin(p, zone.count, [&](Processor& q, int slot) {
    const uint8_t stage = StageOfItem(q, hierarchy, zone, slot);
    return stage == Progress::kOperable ? pram::kNoKey : stage;
  });
  const Progress before = hierarchy[id].progress.Get(p);
  Progress progress = {Progress::ValueStage(zone.level), before.rounds_per_edit,
                       0};
  if (next != pram::kNoIndex) {
    progress.stage = StageOfItem(p, hierarchy, zone, next);
    progress.next = next;
  }
  hierarchy[id].progress.Set(p, progress);
  return progress.stage != before.stage;
}

}  // namespace hedgerow::trees
