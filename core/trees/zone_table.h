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
      : algebra_(algebra), hierarchy_(hierarchy), zone_(zone) {}

  const Layout& zone() const { return zone_; }

  Value Concat(Processor& p, const Value& left, const Value& right) const {
    p.CountOperation();
    return algebra_.Concat(left, right);
  }
  Value Plug(Processor& p, const Value& outer, const Value& inner) const {
    p.CountOperation();
    return algebra_.Plug(outer, inner);
  }

  Value Whole(Processor& p) const { return cell(0, zone_.count - 1).Get(p); }

  // An item by itself, without its children.
  Value Own(Processor& p, int slot) const {
    if (zone_.is_lowest)
      return algebra_.Node(zone_.member(slot).Get(p).symbol.label);
    const Layout inner =
        hierarchy_.LayoutOf(p, zone_.sub_zone(slot).Get(p).partition);
    return ZoneTable(algebra_, hierarchy_, inner).Whole(p);
  }

  // The siblings in slots [from, to). In this and the next two, `fill` goes
  // into the zone's hole unless it is null.
  Value Run(Processor& p, int from, int to, const Value* fill = nullptr) const {
    if (from == to) return algebra_.Empty();
    const Value run = cell(from, to - 1).Get(p);
    return fill != nullptr && zone_.HoleIn(from, to) ? Plug(p, run, *fill)
                                                     : run;
  }

  // The siblings in slots [from, to), with `middle` for the one in slots
  // [slot, end).
  Value RunAround(Processor& p, int from, int slot, int end, int to,
                  Value middle, const Value* fill = nullptr) const {
    if (from < slot) middle = Concat(p, Run(p, from, slot, fill), middle);
    if (end < to) middle = Concat(p, middle, Run(p, end, to, fill));
    return middle;
  }

  // All children of an item's parent, with `subtree` for the item's.
  Value AmongSiblings(Processor& p, int slot, Link link, const Value& subtree,
                      const Value* fill = nullptr) const {
    return RunAround(p, link.parent() + 1, slot, link.end(),
                     zone_.EndOf(p, link.parent()), subtree, fill);
  }

  // The subtree of `upper`, with `children` below `lower`.
  Value Wrap(Processor& p, int upper, int lower, const Value& children,
             const Value* fill = nullptr) const {
    if (zone_.hole == kNoSlot || OnSpine(p, upper) == OnSpine(p, lower)) {
      return Plug(p, cell(upper, lower).Get(p), children);
    }
    const int fork = Lca(p, lower, zone_.hole);
    const int branch = zone_.toward(fork, lower).Get(p);
    const Value side = Plug(p, cell(branch, lower).Get(p), children);
    return Plug(
        p, cell(upper, fork).Get(p),
        AmongSiblings(p, branch, zone_.link(branch).Get(p), side, fill));
  }

  // See Values for these three.

  void FillFromItems(Processor& p) const {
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

  bool Refresh(Processor& p, int slot, bool reshaped) const {
    const Link link = zone_.link(slot).Get(p);
    const Value own = Own(p, slot);
    const Value subtree = Subtree(p, slot, link, own);
    const bool is_leaf = link.end() == slot + 1;
    const bool same_subtree =
        !reshaped && subtree == cell(slot, link.end() - 1).Get(p);
    if (same_subtree && (is_leaf || own == cell(slot, slot).Get(p)))
      return false;
    bool changed = reshaped;
    if (!same_subtree) {
      const Value before = Whole(p);
      RefreshRuns(p, slot, link, subtree);
      changed = changed || !(before == Whole(p));
    }
    RefreshPaths(p, slot, link, own);
    return changed;
  }

  void FillFromOld(Processor& p, const Layout& old,
                   const Splice& splice) const {
    p.Step(Model::kErew, zone_.count, [&](Processor& q, int j) {
      if (splice.IsNew(j)) return;
      Cell<Value>* const to = &cell(0, j);
      const Cell<Value>* const from = &old.value<Value>(0, splice.OldSlot(j));
      q.Step(Model::kErew, j + 1, [&](Processor& r, int i) {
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
    if (splice.parent != kAboveTops)
      Refresh(p, splice.parent, /*reshaped=*/true);
  }

 private:
  Cell<Value>& cell(int i, int j) const { return zone_.value<Value>(i, j); }

  bool OnSpine(Processor& p, int slot) const {
    return zone_.HoleIn(slot, zone_.link(slot).Get(p).end());
  }

  // Of two items, neither of which is above the other.
  int Lca(Processor& p, int a, int b) const {
    return zone_.link(zone_.toward(std::min(a, b), std::max(a, b)).Get(p))
        .Get(p)
        .parent();
  }

  Value Subtree(Processor& p, int slot, Link link, const Value& own) const {
    if (slot == zone_.hole) return own;
    const bool takes_children =
        zone_.is_lowest || zone_.sub_zone(slot).Get(p).has_hole();
    return takes_children ? Plug(p, own, Run(p, slot + 1, link.end())) : own;
  }

  // The path from `upper`, whose own value is given, from the paths below it.
  Value PathDown(Processor& p, int upper, const Value& own, int lower) const {
    if (upper == lower) return own;
    const int child = zone_.toward(upper, lower).Get(p);
    return Plug(p, own,
                AmongSiblings(p, child, zone_.link(child).Get(p),
                              cell(child, lower).Get(p)));
  }

  // Sets each run of the item's siblings that includes it.
  void SetRunsWith(Processor& p, int slot, Link link,
                   const Value& subtree) const {
    const int parent = link.parent();
    p.Step(Model::kCrew, zone_.EndOf(p, parent) - slot,
           [&](Processor& q, int offset) {
             const Link last = zone_.link(slot + offset).Get(q);
             if (last.parent() != parent) return;
             const Value tail =
                 RunAround(q, slot, slot, link.end(), last.end(), subtree);
             Cell<Value>* const runs = &cell(0, last.end() - 1);
             runs[slot].Set(q, tail);
             q.Step(Model::kCrew, slot - parent - 1,
                    [&](Processor& r, int before) {
                      const int first = parent + 1 + before;
                      if (zone_.link(first).Get(r).parent() != parent) return;
                      runs[first].Set(
                          r, Concat(r, cell(first, slot - 1).Get(r), tail));
                    });
           });
  }

  // Sets each run that includes the item or an ancestor of it.
  void RefreshRuns(Processor& p, int slot, Link link,
                   const Value& subtree) const {
    SetRunsWith(p, slot, link, subtree);
    if (link.is_top()) return;
    const int parent = link.parent();
    const Value children = Run(p, parent + 1, zone_.EndOf(p, parent));
    p.Step(Model::kCrew, parent + 1, [&](Processor& q, int upper) {
      const Link above = zone_.link(upper).Get(q);
      if (above.end() > parent)
        SetRunsWith(q, upper, above, Wrap(q, upper, parent, children));
    });
  }

  // Sets each path that covers the item. It is a stored path down to the item's
  // lca with the path's lower end, then that lca's children.
  void RefreshPaths(Processor& p, int slot, Link link, const Value& own) const {
    const int top =
        link.is_top() ? slot : zone_.ChildToward(p, kAboveTops, slot);
    p.Step(
        Model::kCrew, zone_.EndOf(p, top) - top - 1,
        [&](Processor& q, int offset) {
          const int lower = top + offset;
          const int end = zone_.link(lower).Get(q).end();
          if (end == lower + 1 || (lower < slot && slot < end)) return;
          const bool on_spine = zone_.HoleIn(lower, end);
          int branch = slot;
          if (lower < slot || lower >= link.end()) {
            branch =
                zone_.toward(lower < slot ? Lca(q, lower, slot) : slot, lower)
                    .Get(q);
          } else if (on_spine == zone_.HoleIn(slot, link.end())) {
            cell(slot, lower).Set(q, PathDown(q, slot, own, lower));
          } else {
            return;
          }
          const Link branch_link = zone_.link(branch).Get(q);
          const int fork = branch_link.parent();
          if (fork == kAboveTops || OnSpine(q, fork) != on_spine) return;
          const Value children =
              AmongSiblings(q, branch, branch_link, cell(branch, lower).Get(q));
          q.Step(Model::kCrew, fork + 1 - top, [&](Processor& r, int down) {
            const int upper = top + down;
            const int upper_end = zone_.link(upper).Get(r).end();
            if (upper_end <= fork || zone_.HoleIn(upper, upper_end) != on_spine)
              return;
            cell(upper, lower)
                .Set(r, Plug(r, cell(upper, fork).Get(r), children));
          });
        });
  }

  Algebra& algebra_;
  const Hierarchy& hierarchy_;
  const Layout zone_;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_ZONE_TABLE_H_
