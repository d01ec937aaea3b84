#include "core/trees/sketch.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/trees/hierarchy.h"
#include "core/trees/memberships.h"

namespace hedgerow::trees {
namespace {

using Kind = Sketch::Kind;
constexpr int kNone = Sketch::kNone;

class Sketcher {
 public:
  Sketcher(Processor& p, const Hierarchy& hierarchy, size_t most_items)
      : p_(p), hierarchy_(hierarchy), most_items_(most_items) {}

  Sketch Run() && {
    const PartitionId root = hierarchy_.root.Get(p_);
    FindTouched(root);
    open_.insert(root);
    items_ = std::min(most_items_, ItemsShown(root));
    OpenTouched(root);
    for (Ids level = {root}; !level.empty() && OpenAll(level);) {
      level = ZonesIn(level);
    }
    AddZone(root, kNone, kNone, hierarchy_.size.Get(p_));
    return std::move(sketch_);
  }

 private:
  using Ids = std::vector<PartitionId>;

  Layout LayoutOf(PartitionId id) const { return hierarchy_.LayoutOf(p_, id); }
  PartitionId SuccessorOf(PartitionId id) const {
    return hierarchy_[id].successor.Get(p_);
  }

  void FindTouched(PartitionId root) {
    const Hierarchy::LastEdit& edit = hierarchy_.last_edit;
    if (edit.node != kNoNode) {
      const Chain chain = ChainOf(p_, hierarchy_, edit.node);
      for (int i = 0; i < chain.length; ++i) {
        touched_.insert(chain.places[i].partition);
      }
    } else if (edit.levels > 0) {
      // No record has been reused since, as an edit frees them last.
      for (int i = 0; i < edit.levels; ++i) {
        touched_.insert(edit.places[i].partition);
      }
      touched_.insert(root);
    }
  }

  // Those of a partition and of its successor.
  size_t ItemsShown(PartitionId id) const {
    const PartitionId successor = SuccessorOf(id);
    return LayoutOf(id).count +
           (successor == kNoPartition
                ? 0
                : std::max<size_t>(1, LayoutOf(successor).count));
  }

  // Opens all of these zones, or none.
  bool OpenAll(const Ids& zones) {
    size_t items = items_;
    for (const PartitionId id : zones) {
      if (!open_.contains(id)) items += ItemsShown(id) - 1;
    }
    if (items > most_items_ || IsCut()) return false;
    items_ = items;
    open_.insert(zones.begin(), zones.end());
    return true;
  }

  bool IsCut() const {
    return ItemsShown(hierarchy_.root.Get(p_)) > most_items_;
  }

  Ids ZonesIn(const Ids& zones) const {
    Ids inner;
    for (const PartitionId id : zones) {
      const Layout zone = LayoutOf(id);
      for (int slot = 0; !zone.is_lowest && slot < zone.count; ++slot) {
        inner.push_back(zone.sub_zone(slot).Get(p_).partition);
      }
    }
    return inner;
  }

  void OpenTouched(PartitionId root) {
    for (Ids way = {root}; !way.empty() && OpenAll(way);) {
      way = ZonesIn(way);
      std::erase_if(way, [&](auto id) { return !touched_.contains(id); });
    }
  }

  Node FirstNodeOf(PartitionId id) const {
    Layout zone = LayoutOf(id);
    while (!zone.is_lowest) zone = LayoutOf(zone.sub_zone(0).Get(p_).partition);
    return zone.member(0).Get(p_).node;
  }

  int Add(const Sketch::Item& item) {
    sketch_.items.push_back(item);
    return static_cast<int>(sketch_.items.size()) - 1;
  }

  // Adds the first `count` items of a partition by add(slot, parent), which
  // gives the item that has that slot's hole. Returns the same for them all.
  template <typename AddItem>
  int AddForest(const Layout& zone, int count, int parent, const AddItem& add) {
    std::vector<int> holes;
    for (int slot = 0; slot < count; ++slot) {
      const Link link = zone.link(slot).Get(p_);
      holes.push_back(add(slot, link.is_top() ? parent : holes[link.parent()]));
    }
    return zone.hole < count ? holes[zone.hole] : kNone;
  }

  // Recurses once for each level.
  int AddZone(PartitionId id, int outer, int parent, uint32_t size) {
    const Layout zone = LayoutOf(id);
    const int index = static_cast<int>(sketch_.zones.size());
    const auto shown = std::min<size_t>(zone.count, most_items_);
    sketch_.zones.push_back(
        {.outer = outer,
         .parent = parent,
         .level = zone.level,
         .size = size,
         .omitted = static_cast<uint32_t>(zone.count - shown),
         .touched = touched_.contains(id)});
    const int hole = AddForest(zone, shown, parent, [&](int slot, int above) {
      if (zone.is_lowest) {
        const Node node = zone.member(slot).Get(p_).node;
        return Add({.zone = index,
                    .parent = above,
                    .node = node,
                    .touched = node == hierarchy_.last_edit.node});
      }
      const SubZone item = zone.sub_zone(slot).Get(p_);
      if (open_.contains(item.partition)) {
        return AddZone(item.partition, index, above, item.size());
      }
      return Add(
          {.kind = Kind::kZone,
           .zone = index,
           .parent = above,
           .node = FirstNodeOf(item.partition),
           .level = zone.level - 1,
           .size = static_cast<uint32_t>(item.size()),
           .touched = touched_.contains(item.partition),
           .has_successor = SuccessorOf(item.partition) != kNoPartition});
    });
    if (SuccessorOf(id) != kNoPartition && !IsCut()) {
      AddSuccessor(SuccessorOf(id), index);
    }
    return hole;
  }

  // Its pieces stay closed, or their nodes would be shown twice.
  void AddSuccessor(PartitionId id, int replaces) {
    const Layout zone = LayoutOf(id);
    const int index = static_cast<int>(sketch_.zones.size());
    const Sketch::Zone old = sketch_.zones[replaces];
    sketch_.zones.push_back({.outer = old.outer,
                             .parent = old.parent,
                             .replaces = replaces,
                             .level = zone.level,
                             .size = old.size,
                             .touched = old.touched});
    if (zone.is_lowest) {
      Add({.kind = Kind::kBuilding,
           .zone = index,
           .parent = old.parent,
           .level = zone.level,
           .size = old.size});
      return;
    }
    AddForest(zone, zone.count, old.parent, [&](int slot, int above) {
      const SubZone item = zone.sub_zone(slot).Get(p_);
      return Add({.kind = KindOfPiece(item.partition),
                  .zone = index,
                  .parent = above,
                  .level = zone.level - 1,
                  .size = static_cast<uint32_t>(item.size())});
    });
  }

  Kind KindOfPiece(PartitionId id) const {
    if (id == kNoPartition) return Kind::kUnsplit;
    return hierarchy_[id].progress.Get(p_).operable() ? Kind::kZone
                                                      : Kind::kBuilding;
  }

  Processor& p_;
  const Hierarchy& hierarchy_;
  const size_t most_items_;
  size_t items_ = 0;  // That the open zones will show.
  absl::flat_hash_set<PartitionId> open_;
  absl::flat_hash_set<PartitionId> touched_;
  Sketch sketch_;
};

}  // namespace

Sketch SketchOf(Processor& p, const Hierarchy& hierarchy, size_t most_items) {
  return Sketcher(p, hierarchy, most_items).Run();
}

}  // namespace hedgerow::trees
