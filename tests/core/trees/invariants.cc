#include "tests/core/trees/invariants.h"

#include <bit>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/trees/memberships.h"
#include "core/trees/search.h"

namespace hedgerow::trees {
namespace {

using NameCounts = std::map<Name, Rank>;

NameCounts CountsIn(const Partition& partition) {
  NameCounts counts;
  if (partition.census != nullptr)
    partition.census->ForEach([&](Name name, Rank n) { counts[name] += n; });
  return counts;
}

class Inspector {
 public:
  Inspector(const Hierarchy& hierarchy, const ExpectedTree& tree)
      : hierarchy_(hierarchy), tree_(tree) {}

  Inspection Run() {
    const Rank size = tree_.handles.size();
    const PartitionId root = hierarchy_.root.Peek();
    Require(hierarchy_.size.Peek() == size, "the size is right");
    Require(hierarchy_[root].anchor.Peek().role == Role::kRoot,
            "the root is marked");
    if (result_.fault.empty())
      Visit(root, WholeTree(size), /*must_be_operable=*/true);
    result_.levels_recomputing = std::popcount(levels_);
    return result_;
  }

 private:
  bool Require(bool holds, const char* invariant) {
    if (!holds && result_.fault.empty())
      result_.fault = absl::StrCat("not so at level ", level_, ": ", invariant);
    return holds;
  }

  bool IsZone(const Interval& zone) {
    if (!Require(0 <= zone.start && zone.start < zone.stop &&
                     zone.stop <= static_cast<Rank>(tree_.stops.size()),
                 "a zone has nodes"))
      return false;
    const bool whole_siblings =
        zone.stop == static_cast<Rank>(tree_.stops.size()) ||
        tree_.parents[zone.stop] <= tree_.parents[zone.start];
    const Rank parent = tree_.parents[zone.start];
    return Require(whole_siblings &&
                       (parent == kOutside || zone.stop <= tree_.stops[parent]),
                   "a zone is a run of siblings") &&
           Require(!zone.has_hole() ||
                       (zone.Spans(zone.lower()) && zone.gap() > 0 &&
                        zone.hole_stop == tree_.stops[zone.lower()]),
                   "a hole is all children of one node");
  }

  Rank LeftSiblingsIn(const Interval& zone, Rank rank) const {
    return tree_.left_siblings[rank] - (tree_.parents[rank] < zone.start
                                            ? tree_.left_siblings[zone.start]
                                            : 0);
  }

  void Visit(PartitionId id, const Interval& extent, bool must_be_operable) {
    const Partition& partition = hierarchy_[id];
    const Layout zone = partition.layout.Peek();
    const bool operable = partition.progress.Peek().operable();
    level_ = zone.level;
    Require(operable || !must_be_operable,
            "an operable zone's sub-zones are operable");
    Require(extent.size() <= hierarchy_.scale(partition.origin.Peek().scale)
                                 .hard_limit(zone.level),
            "a zone is within its hard limit");
    if (const PartitionId successor = partition.successor.Peek();
        successor != kNoPartition) {
      Require(operable && !hierarchy_[successor].progress.Peek().operable(),
              "only the first partition is operable");
      Require(hierarchy_[successor].anchor.Peek().above == id,
              "a successor knows what it replaces");
      levels_ |= 1U << zone.level;
      Visit(successor, extent, false);
    }
    if (zone.is_lowest && !operable) return;
    Rank own_nodes = 0;
    NameCounts census;
    for (int slot = 0; slot < zone.count && result_.fault.empty(); ++slot) {
      level_ = zone.level;
      const Interval item = extent.Outward(zone.IntervalOf(lead_, slot));
      if (!IsZone(item)) return;
      own_nodes += item.size();
      CheckLinks(zone, extent, slot, item);
      if (zone.is_lowest) {
        CheckMember({id, slot}, zone.member(slot).Peek(), extent, item.start);
      } else {
        VisitSubZone({id, slot}, zone, extent, item, operable, census);
      }
    }
    Require(own_nodes == extent.size(), "the items make up the zone");
    Require((zone.hole != kNoSlot) == extent.has_hole(),
            "an item has the zone's hole");
    Require(census == CountsIn(partition), "the census is right");
  }

  void CheckLinks(const Layout& zone, const Interval& extent, int slot,
                  const Interval& item) {
    const auto interval = [&](int other) {
      return extent.Outward(zone.IntervalOf(lead_, other));
    };
    const Link link = zone.link(slot).Peek();
    Require(tree_.parents[item.start] ==
                (link.is_top() ? tree_.parents[extent.start]
                               : interval(link.parent()).lower()),
            "an item hangs under its parent");
    Require(slot == 0 || interval(slot - 1).start < item.start,
            "items are in preorder");
    Require(interval(link.end() - 1).start < item.stop &&
                (link.end() == zone.count ||
                 interval(link.end()).start >= item.stop),
            "an item's descendants end where it says");
    Require((slot == zone.hole) ==
                (extent.has_hole() && item.lower() == extent.lower()),
            "the hole's item is marked");
  }

  void CheckMember(Place place, const Member& member, const Interval& extent,
                   Rank rank) {
    Require(member.node == tree_.handles[rank] &&
                member.symbol == tree_.symbols[rank],
            "a member is its node");
    Require(member.left_siblings == LeftSiblingsIn(extent, rank),
            "a member counts its left siblings");
    Place at = hierarchy_.memberships[tree_.handles[rank]].Peek();
    while (at.exists() && at != place)
      at = hierarchy_[at.partition].layout.Peek().member(at.slot).Peek().next;
    Require(at == place, "a node lists its places");
  }

  void VisitSubZone(Place place, const Layout& zone, const Interval& extent,
                    const Interval& item, bool operable, NameCounts& census) {
    const SubZone sub_zone = zone.sub_zone(place.slot).Peek();
    Require(sub_zone.left_siblings == LeftSiblingsIn(extent, item.start),
            "a sub-zone counts its left siblings");
    if (sub_zone.partition == kNoPartition) {
      Require(!operable, "an operable partition has no oversize piece");
      return;
    }
    const Partition& inner = hierarchy_[sub_zone.partition];
    const Anchor anchor = inner.anchor.Peek();
    Require(anchor.role == Role::kFirst &&
                Place{anchor.above, anchor.slot} == place,
            "a sub-zone knows its place");
    Require(inner.layout.Peek().level == zone.level - 1,
            "a sub-zone is one level down");
    if (zone.link(place.slot).Peek().is_top() &&
        inner.progress.Peek().operable()) {
      for (Rank top = item.start; top < item.stop; top = tree_.stops[top])
        ++census[tree_.symbols[top].name];
    }
    Visit(sub_zone.partition, item, operable);
  }

  const Hierarchy& hierarchy_;
  const ExpectedTree& tree_;
  pram::Machine machine_;
  Processor lead_ = machine_.Start();
  Inspection result_;
  int level_ = 0;
  uint32_t levels_ = 0;
};

}  // namespace

Inspection Inspect(const Hierarchy& hierarchy, const ExpectedTree& tree) {
  return Inspector(hierarchy, tree).Run();
}

std::optional<Rank> RankUnderConstruction(const Hierarchy& hierarchy, Node near,
                                          std::mt19937_64& random) {
  pram::Machine machine;
  Processor p = machine.Start();
  const Chain chain = ChainOf(p, hierarchy, near);
  for (int rise = 0; rise < chain.length; ++rise) {
    PartitionId id = hierarchy[chain.places[rise].partition].successor.Peek();
    if (id == kNoPartition) continue;
    Extent piece = ExtentOfPartition(p, hierarchy, id).value();
    while (id != kNoPartition && !hierarchy[id].layout.Peek().is_lowest) {
      const Layout zone = hierarchy[id].layout.Peek();
      const int next = hierarchy[id].progress.Peek().next;
      piece = ExtentOfItem(p, zone, piece, next);
      id = zone.sub_zone(next).Peek().partition;
    }
    return piece.Outward(static_cast<Rank>(random() % piece.size()));
  }
  return std::nullopt;
}

}  // namespace hedgerow::trees
