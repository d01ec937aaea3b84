#include "core/automata/compiler/brackets.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/automata/compiler/recursion.h"

namespace hedgerow {
namespace {

// Choices multiply when a sequence is spelt out.
constexpr size_t kMostItems = 512;

using Way = std::vector<uint32_t>;  // A sequence of expressions.

// An expression as a choice of ways in which its unmatched brackets show.
struct Spelling {
  size_t Items() const {
    size_t items = 0;
    for (const Way& way : ways) items += way.size();
    return items;
  }

  int balance = 0;  // Opening brackets less closing ones.
  // Whether a bracket lies in a choice or in recursion, where no nest looks.
  bool is_hidden = false;
  std::vector<Way> ways;
};

// Parts come before what they are in, except round a cycle.
std::vector<uint32_t> BottomUp(const ExtendedGrammar& grammar) {
  std::vector<uint32_t> order;
  std::vector<bool> seen(grammar.expressions.size());
  std::vector<std::pair<uint32_t, bool>> pending = {
      {grammar.rules[grammar.start].body, false}};
  while (!pending.empty()) {
    const auto [id, is_done] = pending.back();
    pending.pop_back();
    if (is_done) order.push_back(id);
    if (seen[id]) continue;
    seen[id] = true;
    pending.emplace_back(id, true);
    for (const uint32_t part : grammar.Below(id)) {
      pending.emplace_back(part, false);
    }
  }
  return order;
}

class Gatherer {
 public:
  explicit Gatherer(ExtendedGrammar& grammar)
      : grammar_(grammar),
        recursion_(AnalyseRecursion(grammar)),
        balance_of_set_(grammar.sets.size() + 1) {
    for (const auto& [open, close] : BracketsOf(grammar)) {
      balance_of_set_[open] = 1;
      balance_of_set_[close] = -1;
    }
  }

  bool Gather() && {
    for (const uint32_t id : BottomUp(grammar_)) {
      grammar_.current_rule = grammar_.expressions[id].owner;
      Spelling spelling = Spell(id);
      if (spelling.balance == 0 || spelling.Items() > kMostItems) continue;
      spelling.is_hidden |= recursion_.KindOf(id) != Recursion::kNone;
      unbalanced_[id] = std::move(spelling);
    }
    return has_changed_;
  }

 private:
  Spelling SpellingOf(uint32_t id) const {
    const auto known = unbalanced_.find(id);
    return known == unbalanced_.end() ? Spelling{.ways = {{id}}}
                                      : known->second;
  }

  Spelling Spell(uint32_t id) {
    const Expression& expression = grammar_.expressions[id];
    switch (expression.kind) {
      case Expression::kTerminal:
        return {.balance = balance_of_set_[expression.index], .ways = {{id}}};
      case Expression::kRule:
        return SpellingOf(grammar_.rules[expression.index].body);
      case Expression::kSequence:
        return SpellSequence(id);
      case Expression::kChoice:
        return SpellChoice(id);
      default:
        return {};
    }
  }

  Spelling SpellSequence(uint32_t id) {
    Spelling whole{.ways = {{}}};
    int bracketed_parts = 0;
    for (const uint32_t part : grammar_.Below(id)) {
      const Spelling next = SpellingOf(part);
      if (whole.Items() * next.ways.size() + next.Items() * whole.ways.size() >
          kMostItems) {
        return {};
      }
      if (next.balance != 0) ++bracketed_parts;
      whole.balance += next.balance;
      whole.is_hidden |= next.is_hidden;
      for (const Way& start : std::exchange(whole.ways, {})) {
        for (const Way& end : next.ways) {
          Way& way = whole.ways.emplace_back(start);
          way.insert(way.end(), end.begin(), end.end());
        }
      }
    }
    if (whole.is_hidden && bracketed_parts > 1) {
      std::vector<uint32_t> alternatives;
      for (const Way& way : whole.ways) {
        alternatives.push_back(grammar_.Sequence(way));
      }
      grammar_.expressions[id].kind = Expression::kChoice;
      grammar_.expressions[id].parts = std::move(alternatives);
      has_changed_ = true;
    }
    return whole;
  }

  // All alternatives must have one balance, but for two kinds: those that only
  // loop back, and words that stand for a bracket, as in `"(" / "%28"`.
  Spelling SpellChoice(uint32_t id) {
    Spelling whole{.is_hidden = true};
    std::vector<Way> before;
    std::vector<Way> after;
    for (const uint32_t part : grammar_.Below(id)) {
      const Spelling next = SpellingOf(part);
      const Way items = ItemsOf(part);
      if (next.balance == 0 && items.size() < 2) return {};
      if (next.balance != 0) {
        if (whole.balance != 0 && whole.balance != next.balance) return {};
        whole.balance = next.balance;
        whole.ways.insert(whole.ways.end(), next.ways.begin(), next.ways.end());
      } else if (IsWord(items)) {
        whole.ways.push_back(items);
      } else if (Calls(items.back(), id)) {
        before.emplace_back(items.begin(), items.end() - 1);
      } else if (Calls(items.front(), id)) {
        after.emplace_back(items.begin() + 1, items.end());
      } else {
        return {};
      }
    }
    if (whole.balance == 0) return {};
    // Arden's rule: r = a r / r b / c is *a c *b.
    if (const std::optional<uint32_t> loop = LoopOver(before)) {
      for (Way& way : whole.ways) way.insert(way.begin(), *loop);
    }
    if (const std::optional<uint32_t> loop = LoopOver(after)) {
      for (Way& way : whole.ways) way.push_back(*loop);
    }
    return whole;
  }

  Way ItemsOf(uint32_t id) const {
    const Expression& expression = grammar_.expressions[id];
    return expression.kind == Expression::kSequence ? expression.parts
                                                    : Way{id};
  }
  bool IsWord(const Way& items) const {
    return std::all_of(items.begin(), items.end(), [&](uint32_t item) {
      return grammar_.expressions[item].kind == Expression::kTerminal &&
             !unbalanced_.contains(item);
    });
  }
  bool Calls(uint32_t item, uint32_t body) const {
    const Expression& expression = grammar_.expressions[item];
    return expression.kind == Expression::kRule &&
           grammar_.rules[expression.index].body == body;
  }
  std::optional<uint32_t> LoopOver(const std::vector<Way>& ways) {
    if (ways.empty()) return std::nullopt;
    std::vector<uint32_t> alternatives;
    alternatives.reserve(ways.size());
    for (const Way& way : ways) alternatives.push_back(grammar_.Sequence(way));
    return grammar_.Repeat(grammar_.Choice(std::move(alternatives)), 0,
                           Expression::kUnbounded);
  }

  ExtendedGrammar& grammar_;
  const Recursion recursion_;
  std::vector<int> balance_of_set_;
  std::map<uint32_t, Spelling> unbalanced_;  // By expression.
  bool has_changed_ = false;
};

}  // namespace

std::vector<std::pair<uint32_t, uint32_t>> BracketsOf(
    const ExtendedGrammar& grammar) {
  const auto number_of = [&](char bracket) -> uint32_t {
    return std::find(grammar.sets.begin(), grammar.sets.end(),
                     CodePointSet::Of(bracket)) -
           grammar.sets.begin();
  };
  std::vector<std::pair<uint32_t, uint32_t>> brackets;
  for (const char* pair : {"()", "[]", "{}", "<>"}) {
    brackets.emplace_back(number_of(pair[0]), number_of(pair[1]));
  }
  return brackets;
}

bool GatherBrackets(ExtendedGrammar& grammar) {
  return Gatherer(grammar).Gather();
}

}  // namespace hedgerow
