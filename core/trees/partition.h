// The record of one partition of a zone, the same at every level.
//
// A partition is a small forest of items in preorder: nodes at the lowest
// level, sub-zones above it. An item's children hang in its hole. At most one
// item, a leaf of this forest, has the zone's own hole. The paper's zone record
// is an item of the level above with its first partition and that partition's
// successor, if one is under construction.

#ifndef HEDGEROW_CORE_TREES_PARTITION_H_
#define HEDGEROW_CORE_TREES_PARTITION_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/pram/machine.h"
#include "core/trees/extent.h"
#include "core/trees/name_census.h"
#include "core/trees/types.h"

namespace hedgerow::trees {

using pram::Cell;
using pram::Model;
using pram::Processor;

using PartitionId = uint32_t;
inline constexpr PartitionId kNoPartition = UINT32_MAX;

// An item's index in its partition.
using Slot = uint16_t;
inline constexpr int kNoSlot = UINT16_MAX;
// The parent of a top item.
inline constexpr int kAboveTops = -1;

// Names an item.
struct Place {
  PartitionId partition;
  int32_t slot;
  bool exists() const { return partition != kNoPartition; }
  friend bool operator==(const Place&, const Place&) = default;
};
inline constexpr Place kNowhere = {kNoPartition, 0};

// An item's position in its partition's forest.
class Link {
 public:
  Link() = default;
  Link(int parent, int end) : first_sibling_(parent + 1), end_(end) {}
  int parent() const { return first_sibling_ - 1; }
  bool is_top() const { return first_sibling_ == 0; }
  // The slot after the item's last descendant.
  int end() const { return end_; }

 private:
  Slot first_sibling_;
  Slot end_;
};

// An item at the lowest level.
struct Member {
  Node node;
  Symbol symbol;
  Rank left_siblings;  // Within the zone.
  Place next;          // Of the same node, in another partition.
};

// An item above the lowest level, in the ranks of the zone around it.
struct SubZone : Interval {
  Rank left_siblings;  // Of its first top node, within the zone around it.
  // kNoPartition while the piece is too large to be a zone of its level: the
  // paper's set M.
  PartitionId partition;
};

// A view of one partition's items and tables, which share one allocation.
struct Layout {
  std::byte* block;  // Null in a lowest zone whose nodes are not yet gathered.
  Slot count;
  Slot hole;  // kNoSlot in a complete zone.
  uint8_t level;
  bool is_lowest;

  Cell<Link>& link(int slot) const { return At<Link>(0)[slot]; }
  Cell<Member>& member(int slot) const {
    return At<Member>(items_offset())[slot];
  }
  Cell<SubZone>& sub_zone(int slot) const {
    return At<SubZone>(items_offset())[slot];
  }
  // For i < j, the highest ancestor of j, or j itself, that comes after i. It
  // is anc-child if i is above j, and else its parent is their lca.
  int Toward(auto& p, int i, int j) const {
    return has_byte_slots() ? toward<uint8_t>(i, j).Get(p)
                            : toward<Slot>(i, j).Get(p);
  }
  // Its table has narrow cells unless epsilon is large.
  bool has_byte_slots() const { return count <= 256; }
  template <typename Narrow>
  Cell<Narrow>& toward(int i, int j) const {
    return At<Narrow>(toward_offset())[Pairs(j) + i];
  }
  // For i <= j; see zone_table.h.
  template <typename Value>
  Cell<Value>& value(int i, int j) const {
    return At<Value>(values_offset())[Pairs(j + 1) + i];
  }

  bool HoleIn(int from, int to) const { return from <= hole && hole < to; }
  // The slot after the last child of `parent`, which may be kAboveTops.
  int EndOf(auto& p, int parent) const {
    return parent == kAboveTops ? count : link(parent).Get(p).end();
  }
  // The child of `upper`, which may be kAboveTops, at or above `lower`.
  int ChildToward(auto& p, int upper, int lower) const {
    if (upper != kAboveTops) return Toward(p, upper, lower);
    return lower < link(0).Get(p).end() ? 0 : Toward(p, 0, lower);
  }
  // An item's ranks within the zone, at either kind of level.
  Interval IntervalOf(auto& p, int slot) const {
    if (!is_lowest) return sub_zone(slot).Get(p);
    const int end = link(slot).Get(p).end();
    if (end == slot + 1 && slot != hole) return {slot, end, kNoHole, kNoHole};
    return {slot, end, slot + 1, end};
  }

  // How many pairs i < j there are among `items`.
  static size_t Pairs(size_t items) { return items * (items - 1) / 2; }
  size_t items_offset() const { return count * sizeof(Link); }
  size_t toward_offset() const {
    return items_offset() + count * sizeof(Member);
  }
  size_t values_offset() const {
    const size_t toward_bytes = Pairs(count) << (has_byte_slots() ? 0 : 1);
    return toward_offset() + (toward_bytes + 3) / 4 * 4;
  }
  size_t Bytes(size_t value_bytes) const {
    return values_offset() + Pairs(count + 1) * value_bytes;
  }

  template <typename T>
  Cell<T>* At(size_t offset) const {
    return reinterpret_cast<Cell<T>*>(block + offset);
  }
};
static_assert(sizeof(Member) == sizeof(SubZone));

// How a partition hangs in the extended hierarchy. The roles on the way from a
// partition to the root are its fingerprint.
enum class Role : uint8_t {
  kRoot,       // The first partition of the whole tree.
  kFirst,      // The first partition of item `slot` of `above`.
  kSuccessor,  // Under construction, to replace `above`.
  kReplaced,   // Garbage whose nodes live on elsewhere, or never counted on it.
  kDeleted,    // Garbage whose nodes were deleted with it.
};

// In garbage, `above` is the next garbage and `slot` the next item to discard.
struct Anchor {
  PartitionId above;
  Slot slot;
  Role role;
};

// What is left to do in a partition and below it. Lower stages come first:
// splits from the top level down, then values from the lowest level up.
struct Progress {
  static constexpr uint8_t kOperable = UINT8_MAX;
  static constexpr uint8_t SplitStage(int level) { return 32 - level; }
  static constexpr uint8_t ValueStage(int level) { return 32 + level; }

  uint8_t stage;
  uint8_t rounds_per_edit;
  Slot next;  // The item that holds the next job.

  bool operable() const { return stage == kOperable; }
};

// What a partition was made for.
struct Origin {
  Rank size;
  uint8_t scale;  // See Hierarchy::scale.
};

struct Partition {
  Cell<Anchor> anchor;
  Cell<Layout> layout;
  Cell<PartitionId> successor;
  Cell<Progress> progress;
  Cell<Origin> origin;
  std::unique_ptr<NameCensus> census;  // Above the lowest level.
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_PARTITION_H_
