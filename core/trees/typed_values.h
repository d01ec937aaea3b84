// Values for one algebra. An algebra has a type Value and the functions Empty,
// Node, Concat, Plug and bytes, as ForestAlgebra does.

#ifndef HEDGEROW_CORE_TREES_TYPED_VALUES_H_
#define HEDGEROW_CORE_TREES_TYPED_VALUES_H_

#include <functional>
#include <memory>
#include <utility>

#include "core/trees/evaluator.h"
#include "core/trees/values.h"
#include "core/trees/zone_table.h"

namespace hedgerow::trees {

template <typename Algebra>
class TypedValues final : public Values {
 public:
  using Value = typename Algebra::Value;

  // `accepts` judges the value of one whole tree.
  TypedValues(std::shared_ptr<Algebra> algebra,
              std::function<bool(const Value&)> accepts)
      : algebra_(std::move(algebra)), accepts_(std::move(accepts)) {}

  size_t value_bytes() const override { return sizeof(Value); }
  size_t algebra_bytes() const override { return algebra_->bytes(); }

  void FillFromItems(Processor& p, const Hierarchy& hierarchy,
                     const Layout& zone) override {
    p.Loop([&](auto& q) {
      ZoneTable(*algebra_, hierarchy, zone).FillFromItems(q);
    });
  }

  // Each run and each path is itself a zone of the tree.
  void FillFromPrimary(Processor& p, const Hierarchy& hierarchy,
                       const Layout& zone,
                       const pram::Scratch<Corners>& corners) override {
    const Place hole =
        zone.hole == kNoSlot ? kNowhere : corners[zone.hole].Get(p).lower;
    const auto set = [&](Processor& q, int i, int j, const Corners& of) {
      zone.value<Value>(i, j).Set(
          q, Evaluator<Algebra>::ValueOf(q, *algebra_, hierarchy, of));
    };
    p.Step(Model::kCrew, zone.count, [&](Processor& q, int j) {
      const Link link = zone.link(j).Get(q);
      const Corners right = corners[j].Get(q);
      const bool has_children = link.end() > j + 1;
      q.Step(Model::kCrew, j + 1, [&](Processor& r, int i) {
        const Link other = zone.link(i).Get(r);
        if (other.parent() == link.parent()) {
          set(r, i, link.end() - 1,
              {corners[i].Get(r).first, right.last,
               zone.HoleIn(i, link.end()) ? hole : kNowhere});
        }
        if (has_children && other.end() > j &&
            zone.HoleIn(i, other.end()) == zone.HoleIn(j, link.end())) {
          const Corners upper = corners[i].Get(r);
          set(r, i, j, {upper.first, upper.last, right.lower});
        }
      });
    });
  }

  [[gnu::noinline]] bool Refresh(Processor& p, const Hierarchy& hierarchy,
                                 const Layout& zone, int slot,
                                 bool reshaped) override {
    bool changed = false;
    p.Loop([&](auto& q) {
      const ZoneTable table(*algebra_, hierarchy, zone);
      changed = table.Refresh(q, slot, table.Own(q, slot), reshaped);
    });
    return changed;
  }

  void FillFromOld(Processor& p, const Hierarchy& hierarchy, const Layout& zone,
                   const Layout& old, const Splice& splice) override {
    p.Loop([&](auto& q) {
      ZoneTable(*algebra_, hierarchy, zone).FillFromOld(q, old, splice);
    });
    if (splice.parent != kAboveTops)
      Refresh(p, hierarchy, zone, splice.parent, /*reshaped=*/true);
  }

  bool Accepts(Processor& p, const Hierarchy& hierarchy, Place node) override {
    if (node.exists()) {
      return accepts_(Evaluator<Algebra>::ValueOf(p, *algebra_, hierarchy,
                                                  {node, node, kNowhere}));
    }
    const Layout top = hierarchy.LayoutOf(p, hierarchy.root.Get(p));
    return accepts_(ZoneTable(*algebra_, hierarchy, top).Whole(p));
  }

 private:
  std::shared_ptr<Algebra> algebra_;
  std::function<bool(const Value&)> accepts_;
};

// Values that own an `Algebra` of the automaton and use it as a `Base`.
template <typename Algebra, typename Base = Algebra>
std::unique_ptr<Values> AutomatonValues(const TreeAutomaton& automaton) {
  const auto algebra = std::make_shared<Algebra>(automaton);
  return std::make_unique<TypedValues<Base>>(
      algebra, [algebra](const typename Base::Value& tree) {
        return algebra->Accepts(tree);
      });
}

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_TYPED_VALUES_H_
