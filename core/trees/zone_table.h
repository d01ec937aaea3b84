// One zone's table of values, the paper's special pairs (Lemma 3.2).
//
// Invariant. For items i <= j in preorder, cell (i, j) holds
//   a run,  if j is a leaf and i..j are some siblings with all below them; it
//           has a hole if the zone's hole is among them;
//   a path, if j has children and i is j or above it: the subtree of i, with
//           the children of j as the hole.
// The spine is the items at or above the zone's hole. A path from the spine to
// an item off it would have two holes, so it is not stored but joined from two.
//
//      0          runs  (0,3) (1,2) (1,3) (2,2) (3,3)
//     1 3         paths (0,0) (0,1) (1,1)
//     2
//
// After a change to one item, each cell that covers it comes from a constant
// number of cells that do not. CREW, constant depth, work O(items^2).

#ifndef HEDGEROW_CORE_TREES_ZONE_TABLE_H_
#define HEDGEROW_CORE_TREES_ZONE_TABLE_H_

#include "core/trees/hierarchy.h"
#include "core/trees/partition.h"
#include "core/trees/values.h"

namespace hedgerow::trees {

template <typename Algebra>
class ZoneTable {
 public:
  using Value = typename Algebra::Value;

  ZoneTable(Algebra& algebra, const Hierarchy& hierarchy, const Layout& zone)
      : algebra_(algebra),
        hierarchy_(hierarchy),
        zone_(zone),
        values_(&zone.value<Value>(0, 0)) {}

  const Layout& zone() const { return zone_; }

  Value Concat(auto& p, const Value& left, const Value& right) const {
    p.CountOperation();
    return algebra_.Concat(left, right);
  }
  Value Plug(auto& p, const Value& outer, const Value& inner) const {
    p.CountOperation();
    return algebra_.Plug(outer, inner);
  }

  Value Whole(auto& p) const { return cell(0, zone_.count - 1).Get(p); }

  // An item by itself, without its children.
  Value Own(auto& p, int slot) const {
    if (zone_.is_lowest)
      return algebra_.Node(zone_.member(slot).Get(p).symbol.label);
    const Layout inner =
        hierarchy_.LayoutOf(p, zone_.sub_zone(slot).Get(p).partition);
    return ZoneTable(algebra_, hierarchy_, inner).Whole(p);
  }

  // The siblings in slots [from, to). In this and the next two, `fill` goes
  // into the zone's hole unless it is null.
  Value Run(auto& p, int from, int to, const Value* fill = nullptr) const {
    if (from == to) return algebra_.Empty();
    const Value run = cell(from, to - 1).Get(p);
    return fill != nullptr && zone_.HoleIn(from, to) ? Plug(p, run, *fill)
                                                     : run;
  }

  // The siblings in slots [from, to), with `middle` for the one in slots
  // [slot, end).
  Value RunAround(auto& p, int from, int slot, int end, int to, Value middle,
                  const Value* fill = nullptr) const {
    if (from < slot) middle = Concat(p, Run(p, from, slot, fill), middle);
    if (end < to) middle = Concat(p, middle, Run(p, end, to, fill));
    return middle;
  }

  // All children of an item's parent, with `subtree` for the item's.
  Value AmongSiblings(auto& p, int slot, Link link, const Value& subtree,
                      const Value* fill = nullptr) const {
    return RunAround(p, link.parent() + 1, slot, link.end(),
                     zone_.EndOf(p, link.parent()), subtree, fill);
  }

  // The subtree of `upper`, with `children` below `lower`.
  Value Wrap(auto& p, int upper, int lower, const Value& children,
             const Value* fill = nullptr) const {
    if (zone_.hole == kNoSlot || OnSpine(p, upper) == OnSpine(p, lower)) {
      return Plug(p, cell(upper, lower).Get(p), children);
    }
    const int fork = Lca(p, lower, zone_.hole);
    const int branch = zone_.Toward(p, fork, lower);
    const Value side = Plug(p, cell(branch, lower).Get(p), children);
    return Plug(
        p, cell(upper, fork).Get(p),
        AmongSiblings(p, branch, zone_.link(branch).Get(p), side, fill));
  }

  // See Values for these three. FillFromOld leaves the splice's parent to be
  // refreshed.

  void FillFromItems(auto& p) const {
    for (int i = zone_.count - 1; i >= 0; --i) {
      const Link link = zone_.link(i).Get(p);
      const Value own = Own(p, i);
      const Value subtree = Subtree(p, i, link, own);
      cell(i, link.end() - 1).Set(p, subtree);
      const int siblings_end = zone_.EndOf(p, link.parent());
      for (int end = link.end(); end < siblings_end;) {
        end = zone_.link(end).Get(p).end();
        cell(i, end - 1).Set(p, Concat(p, subtree, Run(p, link.end(), end)));
      }
      for (int j = i; j < link.end() - 1; ++j) {
        const int end = zone_.link(j).Get(p).end();
        if (end > j + 1 &&
            zone_.HoleIn(i, link.end()) == zone_.HoleIn(j, end)) {
          cell(i, j).Set(p, PathDown(p, i, own, j));
        }
      }
    }
  }

  // `own` is the item's new value.
  bool Refresh(auto& p, int slot, const Value& own, bool reshaped) const {
    const Link link = zone_.link(slot).Get(p);
    const Value subtree = Subtree(p, slot, link, own);
    bool changed = reshaped;
    if (reshaped || !(subtree == cell(slot, link.end() - 1).Get(p))) {
      const Value before = Whole(p);
      RefreshRuns(p, slot, link, subtree);
      changed = changed || !(before == Whole(p));
    } else if (link.end() == slot + 1 || own == cell(slot, slot).Get(p)) {
      return false;
    }
    RefreshPaths(p, slot, link, own);
    return changed;
  }

  void FillFromOld(auto& p, const Layout& old, const Splice& splice) const {
    p.Step(Model::kErew, zone_.count, [&](auto& q, int j) {
      if (splice.IsNew(j)) return;
      Cell<Value>* const to = &cell(0, j);
      const Cell<Value>* const from = &old.value<Value>(0, splice.OldSlot(j));
      q.Step(Model::kErew, j + 1, [&](auto& r, int i) {
        if (!splice.IsNew(i)) to[i].Set(r, from[splice.OldSlot(i)].Get(r));
      });
    });
    // The runs across the seam are those with the new leaf, or with the sibling
    // before the removed items.
    if (splice.inserted == 1) {
      const Link link = zone_.link(splice.at).Get(p);
      SetRunsWith(p, splice.at, link,
                  Subtree(p, splice.at, link, Own(p, splice.at)));
    } else if (splice.at > splice.parent + 1) {
      const int left = zone_.ChildToward(p, splice.parent, splice.at - 1);
      SetRunsWith(p, left, zone_.link(left).Get(p), Run(p, left, splice.at));
    }
  }

 private:
  Cell<Value>& cell(int i, int j) const {
    return values_[Layout::Pairs(j + 1) + i];
  }

  bool OnSpine(auto& p, int slot) const {
    return zone_.HoleIn(slot, zone_.link(slot).Get(p).end());
  }

  // Of two items, neither of which is above the other.
  int Lca(auto& p, int a, int b) const {
    return zone_.link(zone_.Toward(p, std::min(a, b), std::max(a, b)))
        .Get(p)
        .parent();
  }

  Value Subtree(auto& p, int slot, Link link, const Value& own) const {
    if (slot == zone_.hole) return own;
    const bool takes_children =
        zone_.is_lowest || zone_.sub_zone(slot).Get(p).has_hole();
    return takes_children ? Plug(p, own, Run(p, slot + 1, link.end())) : own;
  }

  // The path from `upper`, whose own value is given, from the paths below it.
  Value PathDown(auto& p, int upper, const Value& own, int lower) const {
    if (upper == lower) return own;
    const int child = zone_.Toward(p, upper, lower);
    return Plug(p, own,
                AmongSiblings(p, child, zone_.link(child).Get(p),
                              cell(child, lower).Get(p)));
  }

  // Sets each run of the item's siblings that includes it.
  void SetRunsWith(auto& p, int slot, Link link, const Value& subtree) const {
    const int parent = link.parent();
    // One processor for each leaf at which such a run may end.
    p.Step(Model::kCrew, zone_.EndOf(p, parent) - link.end() + 1,
           [&](auto& q, int offset) {
             int end = link.end();
             Value tail = subtree;
             if (offset > 0) {
               const Link last = zone_.link(end + offset - 1).Get(q);
               if (last.parent() != parent) return;
               tail = Concat(q, subtree, cell(end, last.end() - 1).Get(q));
               end = last.end();
             }
             Cell<Value>* const runs = &cell(0, end - 1);
             runs[slot].Set(q, tail);
             q.Step(Model::kCrew, slot - parent - 1, [&](auto& r, int before) {
               const int first = parent + 1 + before;
               if (zone_.link(first).Get(r).parent() != parent) return;
               runs[first].Set(r,
                               Concat(r, cell(first, slot - 1).Get(r), tail));
             });
           });
  }

  // Sets each run that includes the item or an ancestor of it.
  void RefreshRuns(auto& p, int slot, Link link, const Value& subtree) const {
    SetRunsWith(p, slot, link, subtree);
    if (link.is_top()) return;
    const int parent = link.parent();
    const int top = zone_.ChildToward(p, kAboveTops, parent);
    const Value children = Run(p, parent + 1, zone_.EndOf(p, parent));
    p.Step(Model::kCrew, parent + 1 - top, [&](auto& q, int down) {
      const int upper = top + down;
      const Link above = zone_.link(upper).Get(q);
      if (above.end() > parent)
        SetRunsWith(q, upper, above, Wrap(q, upper, parent, children));
    });
  }

  // Sets each path that covers the item. It is a stored path down to the item's
  // lca with the path's lower end, then that lca's children.
  void RefreshPaths(auto& p, int slot, Link link, const Value& own) const {
    if (link.is_top() && link.end() == slot + 1) return;
    const int top = zone_.ChildToward(p, kAboveTops, slot);
    const int top_end = zone_.EndOf(p, top);
    // The highest of the item's ancestors that is off the spine, if any is.
    int side = top;
    if (zone_.HoleIn(top, top_end) && !zone_.HoleIn(slot, link.end()))
      side = zone_.Toward(p, Lca(p, slot, zone_.hole), slot);
    p.Step(Model::kCrew, top_end - top - 1, [&](auto& q, int offset) {
      const int lower = top + offset;
      const int end = zone_.link(lower).Get(q).end();
      if (end == lower + 1 || (lower < slot && slot < end)) return;
      const bool on_spine = zone_.HoleIn(lower, end);
      Cell<Value>* const paths = &cell(0, lower);
      int branch = slot;
      if (lower < slot || lower >= link.end()) {
        branch =
            zone_.Toward(q, lower < slot ? Lca(q, lower, slot) : slot, lower);
      } else if (on_spine == zone_.HoleIn(slot, link.end())) {
        paths[slot].Set(q, PathDown(q, slot, own, lower));
      } else {
        return;
      }
      const Link branch_link = zone_.link(branch).Get(q);
      const int fork = branch_link.parent();
      const int highest = on_spine ? top : side;
      if (fork < highest || OnSpine(q, fork) != on_spine) return;
      const Value children =
          AmongSiblings(q, branch, branch_link, paths[branch].Get(q));
      const Cell<Value>* const to_fork = &cell(0, fork);
      q.Step(Model::kCrew, fork + 1 - highest, [&](auto& r, int down) {
        const int upper = highest + down;
        if (zone_.link(upper).Get(r).end() > fork)
          paths[upper].Set(r, Plug(r, to_fork[upper].Get(r), children));
      });
    });
  }

  Algebra& algebra_;
  const Hierarchy& hierarchy_;
  const Layout zone_;
  Cell<Value>* const values_;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_ZONE_TABLE_H_
