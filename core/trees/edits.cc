#include "core/trees/edits.h"

#include <utility>

#include "absl/container/inlined_vector.h"
#include "core/base/status.h"
#include "core/pram/primitives.h"
#include "core/trees/census.h"
#include "core/trees/garbage.h"
#include "core/trees/search.h"
#include "core/trees/splice.h"
#include "core/trees/threads.h"
#include "core/trees/tree_functions.h"

namespace hedgerow::trees {
namespace {

// The garbage that an edit frees beyond what its own rounds make.
constexpr int kSpareSteps = 8;

enum class Kind {
  kRelabel,
  kAdd,
  kDelete,
  kCloseHole,  // The node has lost its last child, so it is no lower boundary.
};

// Where an edit falls, in the ranks of one zone before the edit.
struct Target {
  Rank node;    // The edited node, or the one whose zones a new leaf joins.
  Rank parent;  // Of the edited node or the new leaf.
  Rank from;    // The rank of the new leaf, or the ranks deleted.
  Rank to;

  Target Within(const Interval& item) const {
    return {item.Inward(node),
            parent < item.start ? kOutside : item.Inward(parent),
            item.Inward(from), item.Inward(to)};
  }
  bool Deletes(Rank rank) const { return from <= rank && rank < to; }
};

// One edit on its way through the hierarchy.
class Edit {
 public:
  Edit(Processor& p, Hierarchy& hierarchy, Kind kind, Symbol before,
       Symbol after, Node handle = kNoNode)
      : p_(p),
        hierarchy_(hierarchy),
        kind_(kind),
        before_(before),
        after_(after),
        handle_(handle) {}

  // `chain` holds the target's node. Returns the rounds run.
  int Run(const Chain& chain, const Target& target) {
    const PartitionId root = chain.places[chain.length - 1].partition;
    Visit(root, target, &chain.places[chain.length - 1]);
    if (kind_ != Kind::kRelabel)
      Resize(root, kind_ == Kind::kAdd ? 1 : target.from - target.to);
    if (emptied_hole_) {
      kind_ = Kind::kCloseHole;
      Visit(root, {target.parent, kOutside, 0, 0}, nullptr);
    }
    for (const PartitionId id : worn_) StartRecomputation(p_, hierarchy_, id);
    int rounds = 0;
    for (const PartitionId id : threads_)
      rounds += RunThread(p_, hierarchy_, id);
    // Each partition took a round to finish and takes two steps to free.
    CollectGarbage(p_, hierarchy_, kSpareSteps + 2 * rounds);
    return rounds;
  }

 private:
  // Edits a partition and its successor. In the primary hierarchy `item` is the
  // chain's place there; elsewhere it is null. Returns false only if the
  // zone's value is as before.
  bool Visit(PartitionId id, const Target& target, const Place* item) {
    const Partition& partition = hierarchy_[id];
    const PartitionId successor = partition.successor.Get(p_);
    if (successor != kNoPartition) Visit(successor, target, nullptr);
    const bool operable =
        item != nullptr || partition.progress.Get(p_).operable();
    if (!operable && kind_ != Kind::kCloseHole) threads_.push_back(id);
    const Layout zone = partition.layout.Get(p_);
    if (zone.is_lowest)
      return operable && EditMembers(id, zone, target, item != nullptr);

    const int slot =
        item != nullptr
            ? item->slot
            : pram::FindUnique(p_, zone.count, [&](Processor& q, int i) {
                return zone.sub_zone(i).Get(q).Holds(target.node);
              });
    const SubZone sub_zone = zone.sub_zone(slot).Get(p_);
    const Target inner = target.Within(sub_zone);
    const Site site = {id,       zone,
                       slot,     sub_zone,
                       operable, inner.to - inner.from == sub_zone.size()};
    if (target.parent == kOutside) UpdateCensus(site);
    const bool changed =
        !site.vanishes && site.item.partition != kNoPartition &&
        Visit(site.item.partition, inner, item != nullptr ? item - 1 : nullptr);
    if (kind_ == Kind::kDelete)
      return Shrink(site, target, changed, item != nullptr);
    if (kind_ == Kind::kCloseHole) return CloseHole(site, target);
    if (kind_ == Kind::kAdd) Grow(site, target);
    return changed && Refresh(site, /*reshaped=*/false);
  }

  // The sub-zone of one partition that an edit falls in, as it was before.
  struct Site {
    PartitionId id;
    Layout zone;
    int slot;
    SubZone item;
    bool operable;
    bool vanishes;  // All its nodes are deleted.
  };

  bool EditMembers(PartitionId id, Layout zone, const Target& target,
                   bool is_primary) {
    Member member = zone.member(target.node).Get(p_);
    switch (kind_) {
      case Kind::kRelabel:
        member.symbol = after_;
        zone.member(target.node).Set(p_, member);
        return hierarchy_.values().Refresh(p_, hierarchy_, zone, target.node,
                                           /*reshaped=*/false);
      case Kind::kAdd: {
        const Rank left_siblings =
            target.node == target.parent
                ? 0
                : member.left_siblings + (target.node < target.from ? 1 : 0);
        SpliceMembers(p_, hierarchy_, id, {target.parent, target.from, 0, 1},
                      {handle_, after_, left_siblings, kNowhere});
        return true;
      }
      case Kind::kDelete:
        if (is_primary) {
          ReleaseHandles(p_, hierarchy_, zone, target.from, target.to);
        } else {
          Delist(p_, hierarchy_, id, zone, target.from, target.to);
        }
        SpliceMembers(p_, hierarchy_, id,
                      {target.parent, target.from, target.to - target.from, 0},
                      {});
        return true;
      case Kind::kCloseHole:
        break;
    }
    if (zone.hole != target.node) return false;
    return hierarchy_.values().Refresh(p_, hierarchy_, WithoutHole(id, zone),
                                       target.node, /*reshaped=*/true);
  }

  bool Refresh(const Site& site, bool reshaped) {
    return site.operable && hierarchy_.values().Refresh(
                                p_, hierarchy_, site.zone, site.slot, reshaped);
  }

  Layout WithoutHole(PartitionId id, Layout zone) {
    zone.hole = kNoSlot;
    hierarchy_[id].layout.Set(p_, zone);
    return zone;
  }

  void UpdateCensus(const Site& site) {
    if (kind_ == Kind::kCloseHole ||
        (kind_ == Kind::kRelabel && before_.name == after_.name))
      return;
    const PartitionId inner = site.item.partition;
    if (!site.operable && (inner == kNoPartition ||
                           !hierarchy_[inner].progress.Get(p_).operable()))
      return;
    if (kind_ != Kind::kDelete)
      AdjustCensus(p_, hierarchy_, site.id, after_.name, 1);
    if (kind_ != Kind::kAdd)
      AdjustCensus(p_, hierarchy_, site.id, before_.name, -1);
  }

  // Gives each item its ranks after the edit, by move(item, slot, link), and
  // its count of left siblings, which changes by `siblings` after a top node.
  template <typename Move>
  void MoveRanks(const Site& site, const Target& target, Rank siblings,
                 const Move& move) {
    const bool at_top = target.parent < site.item.start;
    const int parent = site.zone.link(site.slot).Get(p_).parent();
    p_.Step(Model::kErew, site.zone.count, [&](Processor& q, int slot) {
      SubZone item = site.zone.sub_zone(slot).Get(q);
      const Link link = site.zone.link(slot).Get(q);
      move(item, slot, link);
      if (at_top && slot > site.slot && link.parent() == parent)
        item.left_siblings += siblings;
      site.zone.sub_zone(slot).Set(q, item);
    });
  }

  void Grow(const Site& site, const Target& target) {
    MoveRanks(site, target, 1, [&](SubZone& item, int slot, Link link) {
      const bool is_above = slot < site.slot && site.slot < link.end();
      const bool is_after = slot != site.slot && item.start >= target.from;
      if (is_after) ++item.start;
      if (is_after || is_above || slot == site.slot) ++item.stop;
      if (!item.has_hole()) return;
      const bool hole_moves = item.hole_start > target.from;
      if (hole_moves) ++item.hole_start;
      if (hole_moves || is_above) ++item.hole_stop;
    });
    const Scale& scale =
        hierarchy_.scale(hierarchy_[site.id].origin.Get(p_).scale);
    const Rank size = site.item.size() + 1;
    if (!site.operable || size < scale.warning_limit(site.zone.level - 1))
      return;
    HEDGEROW_CHECK(size <= scale.hard_limit(site.zone.level - 1));
    worn_.push_back(site.id);
  }

  bool Shrink(Site site, const Target& target, bool changed, bool is_primary) {
    const Link link = site.zone.link(site.slot).Get(p_);
    const bool vanishes = site.vanishes;
    const bool loses_hole =
        site.item.has_hole() && target.Deletes(site.item.lower());
    const int from = vanishes ? site.slot : site.slot + 1;
    const int to = vanishes || loses_hole ? link.end() : from;
    MoveRanks(site, target, -1, [&](SubZone& item, int slot, Link /*link*/) {
      if (slot == site.slot && loses_hole)
        item.hole_start = item.hole_stop = kNoHole;
      for (Rank* rank :
           {&item.start, &item.stop, &item.hole_start, &item.hole_stop}) {
        if (*rank > target.from && *rank != kNoHole)
          *rank = std::max(target.from, *rank - (target.to - target.from));
      }
    });
    if (from < to) {
      const int parent = vanishes ? link.parent() : site.slot;
      emptied_hole_ |=
          vanishes && from == parent + 1 && to == site.zone.EndOf(p_, parent);
      DiscardItems(p_, hierarchy_, site.zone, from, to,
                   is_primary ? Role::kDeleted : Role::kReplaced);
      RemoveSubZones(p_, hierarchy_, site.id, {parent, from, to - from, 0},
                     site.operable);
      changed = true;
    } else if (loses_hole) {
      site.zone = WithoutHole(site.id, site.zone);
      changed = Refresh(site, /*reshaped=*/true);
    } else if (changed) {
      changed = Refresh(site, /*reshaped=*/false);
    }
    if (site.operable) {
      NoteIfSparse(site.id);
    } else {
      Reschedule(p_, hierarchy_, site.id);
    }
    return changed;
  }

  // A partition made for twice as many nodes wastes memory on small zones.
  void NoteIfSparse(PartitionId id) {
    const Layout zone = hierarchy_.LayoutOf(p_, id);
    if (zone.count == 1) return;
    const Rank size =
        zone.sub_zone(zone.ChildToward(p_, kAboveTops, zone.count - 1))
            .Get(p_)
            .stop;
    if (size < hierarchy_[id].origin.Get(p_).size / 2) worn_.push_back(id);
  }

  bool CloseHole(Site site, const Target& target) {
    if (site.item.lower() != target.node) return false;
    site.item.hole_start = site.item.hole_stop = kNoHole;
    site.zone.sub_zone(site.slot).Set(p_, site.item);
    if (site.zone.hole != site.slot)
      return false;  // Its hole counted as empty.
    site.zone = WithoutHole(site.id, site.zone);
    return Refresh(site, /*reshaped=*/true);
  }

  // The size bound n doubles when the tree reaches n / 2, and falls at n / 8.
  void Resize(PartitionId root, Rank change) {
    const Rank size = hierarchy_.size.Get(p_) + change;
    hierarchy_.size.Set(p_, size);
    const uint8_t number = hierarchy_[root].origin.Get(p_).scale;
    const Scale& scale = hierarchy_.scale(number);
    const Scale& fitting = hierarchy_.scale(Hierarchy::ScaleNumberFor(size));
    const int64_t bound = scale.hard_limit(scale.top_level());
    HEDGEROW_CHECK(size <= bound);
    if (size >= bound / 2 ||
        fitting.hard_limit(fitting.top_level()) <= bound / 4)
      worn_.push_back(root);
  }

  Processor& p_;
  Hierarchy& hierarchy_;
  Kind kind_;
  const Symbol before_;
  const Symbol after_;
  const Node handle_;
  bool emptied_hole_ = false;
  // The partitions met that have a thread, and those that need a successor.
  absl::InlinedVector<PartitionId, 32> threads_;
  absl::InlinedVector<PartitionId, 32> worn_;
};

// Whether a partition on the chain has a successor.
bool MeetsThread(Processor& p, const Hierarchy& hierarchy, const Chain& node) {
  bool meets = false;
  for (int rise = 0; rise < node.length; ++rise) {
    const Partition& partition = hierarchy[node.places[rise].partition];
    meets |= partition.successor.Get(p) != kNoPartition;
  }
  return meets;
}

// With no partition under construction to find the node in, a Relabel needs no
// ranks. It climbs for as long as a value or a census changes.
void RelabelInPrimary(Processor& p, Hierarchy& hierarchy, const Chain& node,
                      Symbol symbol) {
  Cell<Member>& cell = hierarchy.MemberAt(p, node.places[0]);
  Member member = cell.Get(p);
  const Symbol before = std::exchange(member.symbol, symbol);
  cell.Set(p, member);
  bool changed = before.label != symbol.label;
  bool counted = before.name != symbol.name;
  for (int rise = 0; rise < node.length && (changed || counted); ++rise) {
    const auto [id, slot] = node.places[rise];
    const Layout zone = hierarchy.LayoutOf(p, id);
    counted = counted && zone.link(slot).Get(p).is_top();
    if (counted && rise > 0) {
      AdjustCensus(p, hierarchy, id, symbol.name, 1);
      AdjustCensus(p, hierarchy, id, before.name, -1);
    }
    changed = changed && hierarchy.values().Refresh(p, hierarchy, zone, slot,
                                                    /*reshaped=*/false);
  }
}

}  // namespace

int RelabelNode(Processor& p, Hierarchy& hierarchy, const Chain& node,
                Symbol symbol) {
  if (!MeetsThread(p, hierarchy, node)) {
    RelabelInPrimary(p, hierarchy, node, symbol);
    CollectGarbage(p, hierarchy, kSpareSteps);
    return 0;
  }
  const Extent extent = ExtentOf(p, hierarchy, node);
  const Symbol before = hierarchy.MemberAt(p, node.places[0]).Get(p).symbol;
  return Edit(p, hierarchy, Kind::kRelabel, before, symbol)
      .Run(node, {extent.start, extent.parent, 0, 0});
}

int InsertLeaf(Processor& p, Hierarchy& hierarchy, const Chain& before,
               Node handle, Symbol symbol) {
  const Extent next = ExtentOf(p, hierarchy, before);
  return Edit(p, hierarchy, Kind::kAdd, symbol, symbol, handle)
      .Run(before, {next.start, next.parent, next.start, next.start});
}

int AppendLeaf(Processor& p, Hierarchy& hierarchy, const Chain& parent,
               Node handle, Symbol symbol) {
  Edit edit(p, hierarchy, Kind::kAdd, symbol, symbol, handle);
  const Extent above = ExtentOf(p, hierarchy, parent);
  if (!above.has_hole())
    return edit.Run(parent, {above.start, above.start, above.stop, above.stop});
  const Located last = FindToward(p, hierarchy, above.start, above.stop - 1);
  return edit.Run(ChainFrom(p, hierarchy, last.place),
                  {last.extent.start, above.start, above.stop, above.stop});
}

int DeleteSubtree(Processor& p, Hierarchy& hierarchy, const Chain& node) {
  const Extent extent = ExtentOf(p, hierarchy, node);
  const Symbol symbol = hierarchy.MemberAt(p, node.places[0]).Get(p).symbol;
  return Edit(p, hierarchy, Kind::kDelete, symbol, symbol)
      .Run(node, {extent.start, extent.parent, extent.start, extent.stop});
}

}  // namespace hedgerow::trees
