#include "core/trees/survey.h"

#include <algorithm>

#include "core/pram/memory.h"
#include "core/trees/search.h"
#include "core/trees/zone_table.h"

namespace hedgerow::trees {
namespace {

using Value = ForestAlgebra::Value;

struct ValueSearch {
  Processor& p;
  const Hierarchy& hierarchy;
  ForestAlgebra& algebra;
  const Interval& within;
  absl::FunctionRef<bool(Value, Value)> holds;
  absl::FunctionRef<bool(Node)> visit;

  // Returns whether to go on.
  bool Enter(PartitionId id, const Interval& extent, Value fill) const {
    const Layout zone = hierarchy.LayoutOf(p, id);
    const ZoneTable table(algebra, hierarchy, zone);
    for (int slot = 0; slot < zone.count; ++slot) {
      const Interval item = extent.Outward(zone.IntervalOf(p, slot));
      if (!within.Meets(item)) continue;
      const Value below =
          slot == zone.hole
              ? fill
              : table.Run(p, slot + 1, zone.EndOf(p, slot), &fill);
      p.CountOperation();
      if (!holds(table.Own(p, slot), below)) continue;
      const bool goes_on =
          zone.is_lowest
              ? visit(zone.member(slot).Get(p).node)
              : Enter(zone.sub_zone(slot).Get(p).partition, item, below);
      if (!goes_on) return false;
    }
    return true;
  }
};

void CountZones(const Hierarchy& hierarchy, PartitionId id, bool is_primary,
                HierarchyReport& report) {
  const Partition& partition = hierarchy[id];
  const Layout& zone = partition.layout.Peek();
  if (is_primary) ++report.zones_per_level[report.height - zone.level];
  if (!partition.progress.Peek().operable()) ++report.active_threads;
  if (partition.successor.Peek() != kNoPartition)
    CountZones(hierarchy, partition.successor.Peek(), false, report);
  for (int slot = 0; !zone.is_lowest && slot < zone.count; ++slot) {
    const PartitionId inner = zone.sub_zone(slot).Peek().partition;
    if (inner != kNoPartition) CountZones(hierarchy, inner, is_primary, report);
  }
}

}  // namespace

void WalkInPreorder(Processor& p, const Hierarchy& hierarchy, Rank start,
                    Rank stop,
                    absl::FunctionRef<void(Node, Symbol, uint32_t)> visit) {
  struct Found {
    Node node;
    Symbol symbol;
    Rank size;
  };
  constexpr Rank kBatch = 4096;
  const pram::Scratch<Found> found(p, std::min(kBatch, stop - start));
  for (; start < stop; start += kBatch) {
    const Interval batch = {start, std::min(stop, start + kBatch), kNoHole,
                            kNoHole};
    ForEachNode(p, hierarchy, batch,
                [&](Processor& q, const Located& node, const Member& member) {
                  found[node.extent.start - start].Set(
                      q, {member.node, member.symbol,
                          node.extent.stop - node.extent.start});
                });
    for (Rank i = 0; i < batch.size(); ++i) {
      const Found node = found[i].Get(p);
      visit(node.node, node.symbol, node.size);
    }
  }
}

void SearchByValue(Processor& p, const Hierarchy& hierarchy,
                   ForestAlgebra& algebra, const Interval& within,
                   absl::FunctionRef<bool(Value, Value)> holds,
                   absl::FunctionRef<bool(Node)> visit) {
  ValueSearch{p, hierarchy, algebra, within, holds, visit}.Enter(
      hierarchy.root.Get(p), WholeTree(hierarchy.size.Get(p)),
      ForestAlgebra::kEmpty);
}

HierarchyReport ReportOn(const Hierarchy& hierarchy) {
  const PartitionId root = hierarchy.root.Peek();
  const Scale& scale = hierarchy.scale(hierarchy[root].origin.Peek().scale);
  HierarchyReport report = {.height = scale.top_level()};
  report.zones_per_level.resize(scale.top_level() - scale.lowest_level() + 1);
  CountZones(hierarchy, root, true, report);
  return report;
}

}  // namespace hedgerow::trees
