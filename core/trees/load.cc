#include "core/trees/load.h"

#include "core/base/cancellation.h"
#include "core/pram/memory.h"
#include "core/trees/census.h"
#include "core/trees/construction.h"
#include "core/trees/search.h"

namespace hedgerow::trees {
namespace {

// The tree in preorder arrays.
class ArrayShape final : public Shape {
 public:
  ArrayShape(Processor& p, const PreorderTree& tree)
      : nodes_(tree.parents.size()) {
    // A node's subtree ends where the next node's parent is above it.
    const Rank size = nodes_.size();
    for (Rank rank = 0; rank <= size; ++rank) {
      const Rank parent =
          rank < size ? static_cast<Rank>(tree.parents[rank]) : kOutside;
      Rank left_siblings = 0;
      for (Rank open = rank - 1; open != parent;) {
        Record record = nodes_[open].Get(p);
        record.stop = rank;
        nodes_[open].Set(p, record);
        left_siblings = record.left_siblings + 1;
        open = record.parent;
      }
      if (rank < size) nodes_[rank].Set(p, {parent, 0, left_siblings});
    }
  }

  Extent At(Processor& p, Rank rank) const {
    const Record record = nodes_[rank].Get(p);
    return {{rank, record.stop, kNoHole, kNoHole},
            record.parent,
            record.left_siblings};
  }

  Rank LargeParent(Processor& p, const Extent& zone,
                   Rank small) const override {
    Rank parent = zone.parent;
    Rank passed = 0;
    for (Rank child = zone.start, stop = zone.stop;
         child < stop && passed <= small;) {
      const Rank child_stop = nodes_[child].Get(p).stop;
      const Rank size = zone.CountIn(child, child_stop);
      if (size > small) {
        parent = child++;
        stop = child_stop;
        passed = 0;
      } else {
        child = child_stop;
        passed += size;
      }
    }
    return parent;
  }

  Extent Toward(Processor& p, Rank after, Rank target) const override {
    Extent node = At(p, target);
    while (node.parent > after) node = At(p, node.parent);
    return node;
  }

 private:
  struct Record {
    Rank parent;
    Rank stop;
    Rank left_siblings;
  };
  pram::Array<Record> nodes_;
};

class Loader {
 public:
  Loader(Processor& p, Hierarchy& hierarchy, const PreorderTree& tree)
      : hierarchy_(hierarchy), tree_(tree), shape_(p, tree) {}

  bool goes_on() const {
    return !cancelled_ && hierarchy_.values().algebra_bytes() <=
                              hierarchy_.options().memory_budget;
  }

  void Build(Processor& p, PartitionId id, const Extent& extent) {
    if (!goes_on()) return;
    const Layout zone = hierarchy_.LayoutOf(p, id).is_lowest
                            ? PlaceNodes(p, id, extent)
                            : BuildSubZones(p, id, extent);
    if (!goes_on()) return;
    FillToward(p, zone);
    hierarchy_.values().FillFromItems(p, hierarchy_, zone);
    hierarchy_[id].progress.Set(p, {Progress::kOperable, 0, 0});
  }

 private:
  Layout PlaceNodes(Processor& p, PartitionId id, const Extent& extent) {
    const Layout zone = AllocateLowest(p, hierarchy_, id, extent);
    p.Step(Model::kErew, zone.count, [&](Processor& q, int slot) {
      const Rank rank = extent.Outward(slot);
      SetMember(q, hierarchy_, id, zone, extent, shape_.At(q, rank), rank,
                tree_.symbols[rank]);
    });
    return zone;
  }

  Layout BuildSubZones(Processor& p, PartitionId id, const Extent& extent) {
    Layout zone = hierarchy_.LayoutOf(p, id);
    cancelled_ = !CheckCancelled().ok();
    // A piece's parts never start before it, so one pass is enough.
    for (int slot = 0; slot < zone.count; ++slot) {
      while (zone.sub_zone(slot).Get(p).partition == kNoPartition) {
        SplitItem(p, hierarchy_, shape_, {id, slot}, extent);
        zone = hierarchy_.LayoutOf(p, id);
      }
    }
    p.Step(Model::kCrew, zone.count, [&](Processor& q, int slot) {
      Build(q, zone.sub_zone(slot).Get(q).partition,
            ExtentOfItem(q, zone, extent, slot));
    });
    for (int slot = 0; slot < zone.count && goes_on();
         slot = zone.EndOf(p, slot)) {
      AddToCensus(p, hierarchy_, {id, slot});
    }
    return zone;
  }

  Hierarchy& hierarchy_;
  const PreorderTree& tree_;
  const ArrayShape shape_;
  bool cancelled_ = false;
};

}  // namespace

bool LoadHierarchy(Processor& p, Hierarchy& hierarchy,
                   const PreorderTree& tree) {
  const Rank size = tree.parents.size();
  for (Rank node = 0; node < size; ++node) hierarchy.memberships.emplace_back();
  p.Step(Model::kErew, size, [&](Processor& q, size_t node) {
    hierarchy.memberships[node].Set(q, kNowhere);
  });
  const uint8_t scale = Hierarchy::ScaleNumberFor(size);
  const int level = hierarchy.scale(scale).top_level();
  const PartitionId root = StartPartition(
      p, hierarchy, {kNoPartition, 0, Role::kRoot}, WholeTree(size), scale,
      level, hierarchy.scale(scale).Window(level));
  hierarchy.root.Set(p, root);
  hierarchy.size.Set(p, size);
  Loader loader(p, hierarchy, tree);
  loader.Build(p, root, WholeTree(size));
  return loader.goes_on();
}

}  // namespace hedgerow::trees
