#include "core/trees/construction.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/trees/memberships.h"
#include "core/trees/search.h"

namespace hedgerow::trees {
namespace {

// Starts a partition for a piece, unless it is too large for its level.
PartitionId SealIfSmall(Processor& p, Hierarchy& hierarchy, Place item,
                        const Interval& piece, uint8_t scale, int level) {
  const Scale& limits = hierarchy.scale(scale);
  if (piece.size() > limits.strong_limit(level)) return kNoPartition;
  const Anchor anchor = {item.partition, static_cast<Slot>(item.slot),
                         Role::kFirst};
  return StartPartition(p, hierarchy, anchor, piece, scale, level,
                        limits.Window(level));
}

// Where items go when one is replaced by its pieces. The items below it stay
// together, after the pieces that start before its hole.
class Renumbering {
 public:
  Renumbering(const Pieces& pieces, const Extent& item, int slot, Link link)
      : pieces_(pieces),
        item_(item),
        slot_(slot),
        link_(link),
        early_(CountBefore(item.hole_start)) {}

  int added() const { return static_cast<int>(pieces_.size()) - 1; }
  int OfPiece(int piece) const {
    return slot_ + piece + (piece < early_ ? 0 : below());
  }
  // For the split item itself, the piece that inherits its hole.
  int OfOld(int old) const {
    if (old == slot_) return OfPiece(PieceWithLower(item_.lower()));
    if (old < slot_) return old;
    return old + (old < link_.end() ? early_ - 1 : added());
  }
  Link LinkOfPiece(int piece) const {
    const Extent& extent = pieces_[piece];
    const int parent = extent.parent == item_.parent
                           ? link_.parent()
                           : OfPiece(PieceWithLower(extent.parent));
    return {parent, slot_ + CountBefore(extent.stop) +
                        (extent.stop >= item_.hole_stop ? below() : 0)};
  }
  Link LinkOfOld(int old, Link link) const {
    const bool is_above = old < slot_ && link.end() > slot_;
    return {OfOld(link.parent()),
            link.end() + (is_above ? added() : OfOld(old) - old)};
  }

 private:
  int below() const { return link_.end() - slot_ - 1; }
  int CountBefore(Rank rank) const {
    return std::count_if(
        pieces_.begin(), pieces_.end(),
        [&](const Extent& piece) { return piece.start < rank; });
  }
  int PieceWithLower(Rank rank) const {
    return std::find_if(
               pieces_.begin(), pieces_.end(),
               [&](const Extent& piece) { return piece.lower() == rank; }) -
           pieces_.begin();
  }

  const Pieces& pieces_;
  const Extent& item_;
  int slot_;
  Link link_;
  int early_;
};

Rank LeftSiblingsWithin(const Extent& zone, const Extent& part) {
  return part.left_siblings -
         (part.parent == zone.parent ? zone.left_siblings : 0);
}

template <typename Narrow>
void FillTowardAs(auto& p, const Layout zone) {
  p.Step(Model::kErew, zone.count, [&](auto& q, int slot) {
    // This item is the answer from its parent up to itself, for all below it.
    const Link link = zone.link(slot).Get(q);
    const int from = std::max(link.parent(), 0);
    q.Step(Model::kErew, link.end() - slot, [&](auto& r, int below) {
      Cell<Narrow>* const cells = &zone.toward<Narrow>(from, slot + below);
      r.Step(Model::kErew, slot - from,
             [=](auto& s, int i) { cells[i].Set(s, slot); });
    });
  });
}

}  // namespace

PartitionId StartPartition(Processor& p, Hierarchy& hierarchy, Anchor anchor,
                           const Interval& zone, uint8_t scale, int level,
                           Rank window) {
  const Scale& limits = hierarchy.scale(scale);
  const PartitionId id = hierarchy.NewPartition();
  Partition& partition = hierarchy[id];
  Layout layout = {nullptr, 0, kNoSlot, static_cast<uint8_t>(level),
                   level == limits.lowest_level()};
  Progress progress = {Progress::ValueStage(level), 1, 0};
  if (!layout.is_lowest) {
    layout = hierarchy.NewLayout(layout, 1, zone.has_hole() ? 0 : kNoSlot);
    const PartitionId inner =
        SealIfSmall(p, hierarchy, {id, 0}, zone, scale, level - 1);
    layout.link(0).Set(p, {kAboveTops, 1});
    layout.sub_zone(0).Set(p, {zone.Inward(zone), 0, inner});
    progress.stage = inner == kNoPartition
                         ? Progress::SplitStage(level)
                         : hierarchy[inner].progress.Get(p).stage;
    progress.rounds_per_edit = limits.RoundsPerEdit(level, zone.size(), window);
  }
  partition.anchor.Set(p, anchor);
  partition.layout.Set(p, layout);
  partition.successor.Set(p, kNoPartition);
  partition.progress.Set(p, progress);
  partition.origin.Set(p, {zone.size(), scale});
  return id;
}

void SplitItem(Processor& p, Hierarchy& hierarchy, const Shape& shape,
               Place item, const Extent& extent) {
  Partition& partition = hierarchy[item.partition];
  const Layout old = partition.layout.Get(p);
  const uint8_t scale = partition.origin.Get(p).scale;
  const Rank most = hierarchy.scale(scale).strong_limit(old.level - 1);
  const Extent whole = ExtentOfItem(p, old, extent, item.slot);
  // Deletions may have made the split needless.
  const Pieces pieces =
      whole.size() > most ? SplitZone(p, shape, whole, most) : Pieces{whole};

  const Renumbering moves(pieces, whole, item.slot, old.link(item.slot).Get(p));
  HEDGEROW_CHECK(old.count + moves.added() < kNoSlot);
  const Layout zone = hierarchy.NewLayout(
      old, old.count + moves.added(),
      old.hole == kNoSlot ? kNoSlot : moves.OfOld(old.hole));
  p.Step(Model::kErew, old.count, [&](Processor& q, int slot) {
    if (slot == item.slot) return;
    zone.link(moves.OfOld(slot))
        .Set(q, moves.LinkOfOld(slot, old.link(slot).Get(q)));
    SetSubZone(q, hierarchy, item.partition, zone, moves.OfOld(slot),
               old.sub_zone(slot).Get(q));
  });
  for (int i = 0; i <= moves.added(); ++i) {
    const int slot = moves.OfPiece(i);
    zone.link(slot).Set(p, moves.LinkOfPiece(i));
    zone.sub_zone(slot).Set(
        p, {extent.Inward(pieces[i]), LeftSiblingsWithin(extent, pieces[i]),
            SealIfSmall(p, hierarchy, {item.partition, slot}, pieces[i], scale,
                        old.level - 1)});
  }
  partition.layout.Set(p, zone);
  hierarchy.FreeLayout(p, old);
}

Layout AllocateLowest(Processor& p, Hierarchy& hierarchy, PartitionId id,
                      const Interval& zone) {
  const Layout layout = hierarchy.NewLayout(
      hierarchy.LayoutOf(p, id), zone.size(),
      zone.has_hole() ? zone.lower() - zone.start : kNoSlot);
  hierarchy[id].layout.Set(p, layout);
  return layout;
}

void SetMember(Processor& p, Hierarchy& hierarchy, PartitionId id,
               const Layout& layout, const Extent& zone, const Extent& node,
               Node handle, Symbol symbol) {
  const int slot = zone.Inward(node.start);
  layout.link(slot).Set(
      p, {node.parent == zone.parent ? kAboveTops : zone.Inward(node.parent),
          zone.Inward(node.stop)});
  layout.member(slot).Set(p, {handle, symbol, LeftSiblingsWithin(zone, node),
                              Enlist(p, hierarchy, handle, {id, slot})});
}

void FillToward(Processor& p, const Layout& zone) {
  if (zone.has_byte_slots()) {
    p.Loop([zone](auto& q) { FillTowardAs<uint8_t>(q, zone); });
  } else {
    FillTowardAs<Slot>(p, zone);
  }
}

void SetSubZone(Processor& p, Hierarchy& hierarchy, PartitionId id,
                const Layout& zone, int slot, const SubZone& item) {
  zone.sub_zone(slot).Set(p, item);
  if (item.partition == kNoPartition) return;
  hierarchy[item.partition].anchor.Set(
      p, {id, static_cast<Slot>(slot), Role::kFirst});
}

}  // namespace hedgerow::trees
