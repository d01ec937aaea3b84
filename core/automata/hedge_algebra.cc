#include "core/automata/hedge_algebra.h"

#include <algorithm>

namespace hedgerow {
namespace {

constexpr uint32_t kWholeWay = UINT32_MAX;

}  // namespace

HedgeAlgebra::HedgeAlgebra(const HedgeAutomaton& automaton)
    : automaton_(automaton) {
  values_.Intern(Meaning{.relation = UINT32_MAX});  // kEmpty
}

uint32_t HedgeAlgebra::NumberOf(const Relation& relation) {
  const size_t known = relations_.size();
  const uint32_t number = relations_.Intern(relation);
  if (number == known) owned_bytes_ += relation.size() * sizeof(relation[0]);
  return number;
}

HedgeAlgebra::Value HedgeAlgebra::Forest(uint32_t relation, bool fault,
                                         bool marked) {
  return values_.Intern(Meaning{relation, fault, marked});
}

HedgeAlgebra::Value HedgeAlgebra::Text(Letter letter) {
  if (letter == HedgeAutomaton::kNoText) return kEmpty;
  return Forest(NumberOf(automaton_.moves[letter]), false, false);
}

ModelRun HedgeAlgebra::After(const ModelRun& run, Value forest) const {
  return forest == kEmpty ? run : run.After(RelationOf(forest));
}

bool HedgeAlgebra::IsDocument(Value tree) {
  if (HasFault(tree)) return false;
  if (std::exchange(judged_, tree) != tree) {
    verdict_ = After(ModelRun(automaton_, automaton_.root), tree).Accepts();
  }
  return verdict_;
}

bool HedgeAlgebra::HasFault(Value part, Value below) {
  if (!HasHole(part)) return HasFault(part);
  if (HasFault(below)) below = Forest(values_[below].relation, false, false);
  return HasFault(Plug(part, below));
}

bool HedgeAlgebra::HasMark(Value part) const {
  return values_[HasHole(part) ? values_[part].otherwise : part].marked;
}

// Only the order of reaches matters, so they are numbered without gaps.
HedgeAlgebra::Value HedgeAlgebra::Normalized(Meaning context) {
  auto& branches = context.branches;
  if (std::all_of(branches.begin(), branches.end(), [&](const Branch& branch) {
        return branch.reach != kWholeWay && branch.forest == context.otherwise;
      })) {
    branches.clear();
  }
  absl::InlinedVector<uint32_t, 4> reaches;
  for (const Branch& branch : branches) reaches.push_back(branch.reach);
  std::sort(reaches.begin(), reaches.end());
  reaches.erase(std::unique(reaches.begin(), reaches.end()), reaches.end());
  for (Branch& branch : branches) {
    if (branch.reach == kWholeWay) continue;
    branch.reach =
        std::upper_bound(reaches.begin(), reaches.end(), branch.reach) -
        reaches.begin();
  }
  const size_t known = values_.size();
  const Value value = values_.Intern(context);
  if (value == known && branches.size() > 1) {
    owned_bytes_ += branches.size() * sizeof(Branch);
  }
  return value;
}

HedgeAlgebra::Value HedgeAlgebra::MakeNode(Label number) {
  const HedgeLabel& label = labels_[number];
  const Value tail = Text(label.tail);
  const auto as = [&](const Relation& letters, bool fault) {
    return Concat(Forest(NumberOf(letters), fault, label.marked), tail);
  };
  Relation namesakes;
  for (const Letter letter : automaton_.namesakes[label.namesakes]) {
    namesakes = Unite(namesakes, automaton_.moves[letter]);
  }
  Meaning context{.otherwise = as(namesakes, /*fault=*/true)};
  for (const HedgeLabel::Case& each : label.cases) {
    context.branches.push_back(
        {each.model, label.head, each.fits_as_leaf, kWholeWay,
         as(automaton_.moves[each.letter], /*fault=*/false)});
  }
  return Normalized(std::move(context));
}

HedgeAlgebra::Value HedgeAlgebra::MakeConcat(Value left, Value right) {
  const bool hole_is_left = HasHole(left);
  if (!hole_is_left && !HasHole(right)) {
    return Forest(NumberOf(Compose(RelationOf(left), RelationOf(right))),
                  HasFault(left) || HasFault(right),
                  HasMark(left) || HasMark(right));
  }
  const auto extend = [&](Value& forest) {
    forest = hole_is_left ? Concat(forest, right) : Concat(left, forest);
  };
  Meaning context = values_[hole_is_left ? left : right];
  extend(context.otherwise);
  for (Branch& branch : context.branches) extend(branch.forest);
  return Normalized(std::move(context));
}

HedgeAlgebra::Filled HedgeAlgebra::Fill(Value outer, Value forest) {
  uint32_t reach = 0;
  Meaning result = values_[values_[outer].otherwise];
  for (const Branch& branch : values_[outer].branches) {
    const bool holds =
        forest == kEmpty
            ? branch.fits_as_leaf
            : After(ModelRun(automaton_, branch.model).After(branch.head),
                    forest)
                  .Accepts();
    if (!holds || branch.reach < reach) continue;
    if (branch.reach == reach) {
      result.relation = NumberOf(
          Unite(relations_[result.relation], RelationOf(branch.forest)));
    } else {
      result = values_[branch.forest];
      reach = branch.reach;
    }
  }
  return {reach, Forest(result.relation, result.fault || HasFault(forest),
                        result.marked || HasMark(forest))};
}

HedgeAlgebra::Value HedgeAlgebra::MakePlug(Value outer, Value inner) {
  if (!HasHole(inner)) return Fill(outer, inner).forest;
  Meaning context = values_[inner];
  context.otherwise = Plug(outer, context.otherwise);
  const uint32_t past_inner = context.branches.size() + 1;
  for (Branch& branch : context.branches) {
    const auto [reach, forest] = Fill(outer, branch.forest);
    branch.forest = forest;
    if (branch.reach == kWholeWay && reach != kWholeWay) {
      branch.reach = past_inner + reach;
    }
  }
  return Normalized(std::move(context));
}

size_t HedgeAlgebra::ValueBytes() const {
  return labels_.bytes() + relations_.bytes() + values_.bytes() + owned_bytes_;
}

}  // namespace hedgerow
