// The memory of an extended partition hierarchy: its records, and the cells
// from which they are reached. The algorithms are in the files beside it.
//
// Allocation is the host's service and is not counted. No allocation is larger
// than one partition's tables, and none is ever moved as the tree grows.

#ifndef HEDGEROW_CORE_TREES_HIERARCHY_H_
#define HEDGEROW_CORE_TREES_HIERARCHY_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <memory>

#include "core/base/steady_vector.h"
#include "core/trees/partition.h"
#include "core/trees/scale.h"
#include "core/trees/values.h"

namespace hedgerow::trees {

class Hierarchy {
 public:
  // `size` fixes the scale of the fixed algorithms.
  Hierarchy(const ZoneOptions& options, Rank size,
            std::unique_ptr<Values> values);
  Hierarchy(const Hierarchy&) = delete;
  Hierarchy& operator=(const Hierarchy&) = delete;
  ~Hierarchy();

  Partition& operator[](PartitionId id) { return partitions_[id]; }
  const Partition& operator[](PartitionId id) const { return partitions_[id]; }
  Layout LayoutOf(auto& p, PartitionId id) const {
    return partitions_[id].layout.Get(p);
  }
  Cell<Member>& MemberAt(auto& p, Place place) const {
    return LayoutOf(p, place.partition).member(place.slot);
  }
  // Asks the host to load the tables around an item, which an edit would
  // otherwise wait for piecemeal. It has no part in the algorithm.
  void Prefetch(const Partition& partition, int slot) const {
    constexpr size_t kLine = 64;
    const Layout& zone = partition.layout.Peek();
    const auto fetch = [&](size_t from, size_t to) {
      for (; from < to; from += kLine) __builtin_prefetch(zone.block + from);
      __builtin_prefetch(zone.block + to);
    };
    if (zone.block == nullptr || zone.count > 64) return;
    fetch(0, zone.items_offset());
    __builtin_prefetch(&zone.member(slot));
    __builtin_prefetch(partition.census.get());
    fetch(zone.toward_offset(), std::min(zone.Bytes(value_bytes_), 64 * kLine));
  }

  // A record whose cells the caller must fill.
  PartitionId NewPartition();
  void FreePartition(Processor& p, PartitionId id);
  // Tables like `model`'s for another number of items, not yet filled.
  Layout NewLayout(const Layout& model, int count, int hole);
  void FreeLayout(Processor& p, const Layout& layout);

  // The number of the scale that fits a tree of this size.
  static uint8_t ScaleNumberFor(Rank size);
  const Scale& scale(uint8_t number) const { return scales_[number]; }
  const ZoneOptions& options() const { return options_; }
  void set_memory_budget(size_t bytes) { options_.memory_budget = bytes; }
  Values& values() const { return *values_; }
  size_t bytes() const;

  Cell<PartitionId> root{kNoPartition};
  Cell<Rank> size{0};
  // Per handle, the head of its list of places; see memberships.h.
  SteadyVector<Cell<Place>> memberships;
  Cell<Node> free_handle{kNoNode};
  // The top of the stack of garbage; see garbage.h.
  Cell<PartitionId> garbage{kNoPartition};
  std::function<void(Node)> on_release;
  size_t census_bytes = 0;
  // For sketch.h alone: the node that the last edit changed or added, or else
  // the places that the node it deleted had.
  struct LastEdit {
    Node node = kNoNode;
    int levels = 0;
    std::array<Place, kTopmostLevel> places;
  } last_edit;
  // One call climbs from the same zone several times, and prefetches once.
  mutable PartitionId last_climbed = kNoPartition;

 private:
  size_t BlockBytes(const Layout& layout) const;

  ZoneOptions options_;
  std::unique_ptr<Values> values_;
  size_t value_bytes_;
  std::array<Scale, 32> scales_;
  SteadyVector<Partition> partitions_;
  // Free records are chained through `successor`.
  PartitionId free_partition_ = kNoPartition;
  size_t block_bytes_ = 0;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_HIERARCHY_H_
