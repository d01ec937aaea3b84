#include "core/automata/hedge_automaton.h"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "core/base/state_limit.h"

namespace hedgerow {
namespace {

using Kind = Expressions::Kind;
using Move = HedgeAutomaton::Move;
using Relation = HedgeAutomaton::Relation;
using State = HedgeAutomaton::State;

constexpr double kLargeInterleave = 32;
constexpr size_t kMostAlternatives = 64;

}  // namespace

Relation Compose(const Relation& first, const Relation& second) {
  Relation both;
  for (const Move& move : first) {
    for (auto next =
             std::lower_bound(second.begin(), second.end(), Move{move.to, 0});
         next != second.end() && next->from == move.to; ++next) {
      both.push_back({move.from, next->to});
    }
  }
  if (!std::is_sorted(both.begin(), both.end())) {
    std::sort(both.begin(), both.end());
  }
  both.erase(std::unique(both.begin(), both.end()), both.end());
  return both;
}

Relation Unite(const Relation& first, const Relation& second) {
  Relation either;
  std::set_union(first.begin(), first.end(), second.begin(), second.end(),
                 std::back_inserter(either));
  return either;
}

ModelRun::ModelRun(const HedgeAutomaton& automaton, HedgeAutomaton::Model model)
    : automaton_(&automaton), starts_(automaton.models[model].size()) {
  for (State i = 0; i < starts_; ++i) {
    reached_.push_back({i, automaton.models[model][i]});
  }
}

ModelRun::ModelRun(const ModelRun& before, Relation reached)
    : automaton_(before.automaton_),
      starts_(before.starts_),
      reached_(std::move(reached)) {}

ModelRun ModelRun::After(const Relation& word) const {
  return {*this, Compose(reached_, word)};
}

ModelRun ModelRun::After(Letter letter) const {
  if (letter == HedgeAutomaton::kNoText) return *this;
  return After(automaton_->moves[letter]);
}

ModelRun ModelRun::AfterAnything() const {
  std::set<Move> reached(reached_.begin(), reached_.end());
  for (Relation pending = reached_; !pending.empty();) {
    const Move move = pending.back();
    pending.pop_back();
    for (const State next : automaton_->successors[move.to]) {
      if (reached.insert({move.from, next}).second) {
        pending.push_back({move.from, next});
      }
    }
  }
  return {*this, Relation(reached.begin(), reached.end())};
}

bool ModelRun::Covers(bool accepting) const {
  State covered = 0;
  for (const Move& move : reached_) {
    if (move.from == covered &&
        (!accepting || automaton_->accepting[move.to])) {
      ++covered;
    }
  }
  return covered == starts_;
}

HedgeBuilder::HedgeBuilder(Expressions& expressions, size_t letters,
                           std::function<bool(Letter, Letter)> overlap)
    : expressions_(expressions), overlap_(std::move(overlap)) {
  automaton_.moves.resize(letters);
}

HedgeBuilder::Shape HedgeBuilder::ShapeOf(Expression e) {
  if (const auto found = shapes_.find(e); found != shapes_.end()) {
    return found->second;
  }
  const Kind kind = expressions_.kind(e);
  Shape shape{.states = kind == Kind::kInterleave || kind == Kind::kSequence
                            ? 1.0
                            : 2.0};
  for (const Expression part : expressions_.Parts(e)) {
    const Shape inner = ShapeOf(part);
    shape.has_large_interleave |= inner.has_large_interleave;
    if (kind == Kind::kInterleave) {
      shape.states *= inner.states;
    } else {
      shape.states += inner.states - (kind == Kind::kSequence ? 1 : 2);
    }
  }
  if (kind == Kind::kInterleave && shape.states > kLargeInterleave) {
    shape.has_large_interleave = true;
  }
  return shapes_[e] = shape;
}

Expression HedgeBuilder::AnyOf(const std::vector<Expression>& parts) {
  std::vector<Expression> letters;
  for (const Expression part : parts) {
    for (const Letter letter : expressions_.Letters(part)) {
      letters.push_back(expressions_.Of(letter));
    }
  }
  return expressions_.Star(expressions_.Choice(letters));
}

bool HedgeBuilder::Overlap(Expression a, Expression b) const {
  const std::vector<Letter> others = expressions_.Letters(b);
  for (const Letter letter : expressions_.Letters(a)) {
    for (const Letter other : others) {
      if (letter == other || overlap_(letter, other)) return true;
    }
  }
  return false;
}

// Lifts the choices above a large interleave to the top.
std::vector<Expression> HedgeBuilder::Alternatives(Expression e) {
  if (!ShapeOf(e).has_large_interleave || expressions_.too_large()) return {e};
  const Kind kind = expressions_.kind(e);
  const std::vector<Expression> parts = expressions_.Parts(e);
  if (kind == Kind::kRepeat) {
    // (a? & b?)+ is (a | b)*, as each letter alone is a word of the part.
    std::set<Letter> words;
    for (const auto& [letter, rest] : expressions_.Steps(parts[0])) {
      if (expressions_.nullable(rest)) words.insert(letter);
    }
    if (words.size() < expressions_.Letters(e).size()) return {e};
    std::vector<Expression> letters;
    letters.reserve(words.size());
    for (const Letter letter : words)
      letters.push_back(expressions_.Of(letter));
    const Expression some = expressions_.Repeat(expressions_.Choice(letters));
    return {expressions_.nullable(e) ? expressions_.Optional(some) : some};
  }
  std::vector<Expression> alternatives;
  if (kind == Kind::kChoice) {
    std::vector<Expression> small;
    for (const Expression part : parts) {
      for (const Expression each : Alternatives(part)) {
        (ShapeOf(each).has_large_interleave ? alternatives : small)
            .push_back(each);
      }
    }
    if (!small.empty()) alternatives.push_back(expressions_.Choice(small));
    return alternatives;
  }
  std::vector<std::vector<Expression>> rows = {{}};
  for (const Expression part : parts) {
    std::vector<Expression> options = Alternatives(part);
    if (rows.size() * options.size() > kMostAlternatives) options = {part};
    const size_t count = rows.size();
    for (size_t i = count; i < count * options.size(); ++i) {
      rows.push_back(rows[i % count]);
    }
    for (size_t i = 0; i < rows.size(); ++i) {
      rows[i].push_back(options[i / count]);
    }
  }
  alternatives.reserve(rows.size());
  for (const std::vector<Expression>& row : rows) {
    alternatives.push_back(kind == Kind::kSequence
                               ? expressions_.Sequence(row)
                               : expressions_.Interleave(row));
  }
  return alternatives;
}

// Expressions whose intersection is `e`.
std::vector<Expression> HedgeBuilder::Conjuncts(Expression e) {
  const Kind kind = expressions_.kind(e);
  if (!ShapeOf(e).has_large_interleave || expressions_.too_large() ||
      (kind != Kind::kInterleave && kind != Kind::kSequence)) {
    return {e};
  }
  const std::vector<Expression> parts = expressions_.Parts(e);
  const auto without = [&](size_t i) {
    std::vector<Expression> others = parts;
    others.erase(others.begin() + i);
    return others;
  };
  std::vector<Expression> conjuncts;
  if (kind == Kind::kInterleave) {
    for (size_t i = 0; i < parts.size() && !expressions_.too_large(); ++i) {
      const Expression ignored = AnyOf(without(i));
      for (const Expression each : Conjuncts(parts[i])) {
        conjuncts.push_back(expressions_.Interleave({each, ignored}));
      }
    }
    return conjuncts;
  }
  // In a sequence, a part with names of its own has only one place in a word.
  std::vector<Expression> relaxed = parts;
  std::vector<size_t> separate;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (ShapeOf(parts[i]).has_large_interleave &&
        !Overlap(parts[i], expressions_.Choice(without(i)))) {
      relaxed[i] = AnyOf({parts[i]});
      separate.push_back(i);
    }
  }
  for (const size_t i : separate) {
    std::vector<Expression> row = relaxed;
    for (const Expression each : Conjuncts(parts[i])) {
      row[i] = each;
      conjuncts.push_back(expressions_.Sequence(row));
    }
  }
  if (conjuncts.empty()) conjuncts.push_back(e);
  return conjuncts;
}

State HedgeBuilder::StateOf(Expression e) {
  const auto [found, is_new] = state_numbers_.emplace(e, states_.size());
  if (is_new) states_.push_back(e);
  return found->second;
}

HedgeAutomaton::Model HedgeBuilder::ModelOf(Expression e) {
  const HedgeAutomaton::Model model =
      model_numbers_.emplace(e, automaton_.models.size()).first->second;
  if (model < automaton_.models.size()) return model;
  std::vector<State>& starts = automaton_.models.emplace_back();
  for (const Expression each : Conjuncts(e)) starts.push_back(StateOf(each));
  for (State from = automaton_.accepting.size(); from < states_.size();
       ++from) {
    if (!MayHaveStates(states_.size())) expressions_.GiveUp();
    automaton_.accepting.push_back(expressions_.nullable(states_[from]));
    std::set<State> successors;
    for (const auto& [letter, rest] : expressions_.Steps(states_[from])) {
      const State to = StateOf(rest);
      automaton_.moves[letter].push_back({from, to});
      successors.insert(to);
    }
    automaton_.successors.emplace_back(successors.begin(), successors.end());
  }
  return model;
}

std::vector<HedgeAutomaton::Model> HedgeBuilder::Add(Expression content) {
  std::vector<HedgeAutomaton::Model> models;
  for (const Expression each : Alternatives(content)) {
    models.push_back(ModelOf(each));
  }
  return models;
}

HedgeAutomaton HedgeBuilder::Finish(Expression root) {
  automaton_.root = ModelOf(root);
  for (Relation& moves : automaton_.moves)
    std::sort(moves.begin(), moves.end());
  return std::move(automaton_);
}

}  // namespace hedgerow
