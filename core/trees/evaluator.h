// The value of any zone of the tree, from the primary hierarchy's tables
// (Lemma 3.6).
//
// A zone has three boundary nodes. At each level it covers most items wholly or
// not at all, and the tables give those; only the items that hold a boundary
// node are entered. So one processor reads O(height) cells.

#ifndef HEDGEROW_CORE_TREES_EVALUATOR_H_
#define HEDGEROW_CORE_TREES_EVALUATOR_H_

#include <array>

#include "core/trees/hierarchy.h"
#include "core/trees/zone_table.h"

namespace hedgerow::trees {

template <typename Algebra>
class Evaluator {
 public:
  using Value = typename Algebra::Value;

  // The siblings `first` to `last` and all below them, with the children of
  // `lower`, if it exists, as the hole.
  static Value ValueOf(Processor& p, Algebra& algebra,
                       const Hierarchy& hierarchy, Corners corners) {
    return Evaluator(p, algebra, hierarchy).Evaluate(corners);
  }

 private:
  using Table = ZoneTable<Algebra>;
  // Which boundary nodes lie in the partition at hand.
  struct Bounds {
    bool first;
    bool last;
    bool lower;
  };
  // The items that hold the boundary nodes at one level.
  struct Slots {
    int first;
    int last;
    int lower;
  };

  Evaluator(Processor& p, Algebra& algebra, const Hierarchy& hierarchy)
      : p_(p), algebra_(algebra), hierarchy_(hierarchy) {}

  Table TableOf(PartitionId id) const {
    return Table(algebra_, hierarchy_, hierarchy_.LayoutOf(p_, id));
  }

  Place Above(Place place) const {
    const Anchor anchor = hierarchy_[place.partition].anchor.Get(p_);
    return {anchor.above, anchor.slot};
  }

  Value Evaluate(Corners at) {
    const bool has_lower = at.lower.exists();
    int rise = 0;
    for (;; ++rise) {
      slots_[rise] = {at.first.slot, at.last.slot, at.lower.slot};
      if (at.first.partition == at.last.partition &&
          (!has_lower || at.lower.partition == at.first.partition))
        break;
      at = {Above(at.first), Above(at.last),
            has_lower ? Above(at.lower) : kNowhere};
    }
    const Table table = TableOf(at.first.partition);
    const Layout& zone = table.zone();
    const bool reaches_hole =
        zone.HoleIn(at.first.slot, zone.EndOf(p_, at.last.slot)) &&
        !(rise == 0 && has_lower &&
          zone.HoleIn(at.lower.slot, zone.EndOf(p_, at.lower.slot)));
    return Part(table, rise, {true, true, has_lower},
                reaches_hole ? BelowHole(at.first) : algebra_.Empty());
  }

  // All that hangs in the hole of the partition that holds `item`.
  Value BelowHole(Place item) const {
    const Place outer = Above(item);
    const Table table = TableOf(outer.partition);
    if (outer.slot == table.zone().hole) return BelowHole(outer);
    const int end = table.zone().EndOf(p_, outer.slot);
    const Value children = table.Run(p_, outer.slot + 1, end);
    return table.zone().HoleIn(outer.slot, end)
               ? table.Plug(p_, children, BelowHole(outer))
               : children;
  }

  // The part of a partition within the bounds, with `fill` in its hole.
  Value Part(const Table& table, int rise, Bounds bounds,
             const Value& fill) const {
    const Layout& zone = table.zone();
    const Slots& slots = slots_[rise];
    if (rise == 0) {
      return Range(table, 0, bounds.first ? slots.first : 0,
                   zone.EndOf(p_, bounds.last ? slots.last : kAboveTops),
                   bounds.lower, fill);
    }
    if (bounds.first && bounds.last && slots.first == slots.last) {
      return Item(table, rise, slots.first, bounds, fill);
    }
    Value value =
        Range(table, rise, bounds.first ? zone.EndOf(p_, slots.first) : 0,
              bounds.last ? slots.last : zone.count, bounds.lower, fill);
    if (bounds.first) {
      value = table.Concat(
          p_, Item(table, rise, slots.first, {true, false, bounds.lower}, fill),
          value);
    }
    if (bounds.last) {
      value = table.Concat(
          p_, value,
          Item(table, rise, slots.last, {false, true, bounds.lower}, fill));
    }
    return value;
  }

  // An item that holds a boundary node, with the items below it.
  Value Item(const Table& table, int rise, int slot, Bounds bounds,
             const Value& fill) const {
    if (rise == 0) return table.Own(p_, slot);
    const Layout& zone = table.zone();
    const Value below = slot == zone.hole
                            ? fill
                            : Range(table, rise, slot + 1, zone.EndOf(p_, slot),
                                    bounds.lower, fill);
    bounds.lower = bounds.lower && slots_[rise].lower == slot;
    return Part(TableOf(zone.sub_zone(slot).Get(p_).partition), rise - 1,
                bounds, below);
  }

  // The siblings in slots [from, to), cut at the lower boundary if they hold
  // it.
  Value Range(const Table& table, int rise, int from, int to, bool has_lower,
              const Value& fill) const {
    const int lower = slots_[rise].lower;
    if (!has_lower || lower < from || lower >= to)
      return table.Run(p_, from, to, &fill);
    const Layout& zone = table.zone();
    const int top =
        lower < zone.EndOf(p_, from) ? from : zone.Toward(p_, from, lower);
    Value value = Item(table, rise, lower, {false, false, true}, fill);
    if (top != lower) {
      const Link link = zone.link(lower).Get(p_);
      value =
          table.Wrap(p_, top, link.parent(),
                     table.AmongSiblings(p_, lower, link, value, &fill), &fill);
    }
    return table.RunAround(p_, from, top, zone.EndOf(p_, top), to, value,
                           &fill);
  }

  Processor& p_;
  Algebra& algebra_;
  const Hierarchy& hierarchy_;
  std::array<Slots, kTopmostLevel> slots_;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_EVALUATOR_H_
