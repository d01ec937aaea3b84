#include "core/automata/compiler/nesting.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/functional/function_ref.h"
#include "core/automata/compiler/brackets.h"
#include "core/automata/compiler/recursion.h"

namespace hedgerow {
namespace {

// How many rules and groups one sequence opens in search of its terminals.
constexpr int kMostExpansions = 128;
constexpr uint32_t kNoSet = UINT32_MAX;

struct Item {
  uint32_t expression;
  uint32_t set;  // kNoSet unless a terminal.
  bool embeds;   // Whether it leads back to its sequence, needing a stack.
};
using Items = std::vector<Item>;

// The places of a nest's terminals among the items.
struct Span {
  size_t open;
  size_t close;
};
using Spans = std::vector<Span>;

// For an opening set, the closing ones.
using Partners = std::map<uint32_t, std::set<uint32_t>>;

Items Flatten(const ExtendedGrammar& grammar, const Recursion& recursion,
              uint32_t sequence) {
  Items items;
  std::vector<uint32_t> pending = grammar.Below(sequence);
  std::reverse(pending.begin(), pending.end());
  for (int expansions = 0; !pending.empty();) {
    const uint32_t id = pending.back();
    pending.pop_back();
    const Expression& expression = grammar.expressions[id];
    const bool may_open = expression.kind == Expression::kRule ||
                          expression.kind == Expression::kSequence;
    if (may_open && recursion.KindOf(id) == Recursion::kNone &&
        ++expansions <= kMostExpansions) {
      const std::vector<uint32_t> parts = grammar.Below(id);
      pending.insert(pending.end(), parts.rbegin(), parts.rend());
      continue;
    }
    items.push_back(
        {id,
         expression.kind == Expression::kTerminal ? expression.index : kNoSet,
         recursion.KindOf(id) == Recursion::kSelfEmbedding &&
             recursion.group_of[id] == recursion.group_of[sequence]});
  }
  return items;
}

// The outermost pairs of partners.
Spans Match(const Items& items, const Partners& partners) {
  Spans spans;
  std::vector<size_t> open;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!open.empty() &&
        partners.at(items[open.back()].set).contains(items[i].set)) {
      while (!spans.empty() && spans.back().open > open.back()) {
        spans.pop_back();
      }
      spans.push_back({open.back(), i});
      open.pop_back();
    } else if (partners.contains(items[i].set)) {
      open.push_back(i);
    }
  }
  return spans;
}

// Rewrites each sequence with the nests that `choose` finds in its items.
bool Nest(ExtendedGrammar& grammar,
          absl::FunctionRef<Spans(const Items&)> choose) {
  const Recursion recursion = AnalyseRecursion(grammar);
  std::vector<std::pair<uint32_t, std::vector<uint32_t>>> rewritten;
  for (const uint32_t id : grammar.Reachable()) {
    if (grammar.expressions[id].kind != Expression::kSequence) continue;
    const Items items = Flatten(grammar, recursion, id);
    const Spans spans = choose(items);
    if (spans.empty()) continue;
    grammar.current_rule = grammar.expressions[id].owner;
    std::vector<uint32_t> parts;
    size_t next = 0;
    const auto take_until = [&](size_t end, std::vector<uint32_t>& taken) {
      for (; next < end; ++next) taken.push_back(items[next].expression);
    };
    for (const Span& span : spans) {
      take_until(span.open, parts);
      std::vector<uint32_t> body;
      ++next;
      take_until(span.close, body);
      ++next;
      parts.push_back(grammar.Add({.kind = Expression::kNest,
                                   .parts = {items[span.open].expression,
                                             grammar.Sequence(std::move(body)),
                                             items[span.close].expression}}));
    }
    take_until(items.size(), parts);
    rewritten.emplace_back(id, std::move(parts));
  }
  for (auto& [id, parts] : rewritten) {
    grammar.expressions[id].parts = std::move(parts);
  }
  return !rewritten.empty();
}

}  // namespace

void NestInBrackets(ExtendedGrammar& grammar) {
  Partners brackets;
  for (const auto& [open, close] : BracketsOf(grammar))
    brackets[open] = {close};
  Nest(grammar, [&](const Items& items) {
    Spans spans = Match(items, brackets);
    std::erase_if(spans, [&](const Span& span) {
      return std::none_of(&items[span.open], &items[span.close],
                          [](const Item& item) { return item.embeds; });
    });
    return spans;
  });
}

bool NestInTerminals(ExtendedGrammar& grammar, bool nearest_opens,
                     bool nearest_closes) {
  return Nest(grammar, [&](const Items& items) -> Spans {
    std::vector<size_t> terminals;
    for (size_t i = 0; i < items.size(); ++i) {
      if (items[i].set != kNoSet) terminals.push_back(i);
    }
    if (terminals.empty()) return {};
    std::vector<size_t> inside;
    for (size_t i = terminals.front(); i < terminals.back(); ++i) {
      if (items[i].embeds) inside.push_back(i);
    }
    if (inside.empty()) return {};
    const auto after = [&](size_t place) {
      return std::upper_bound(terminals.begin(), terminals.end(), place);
    };
    return {{nearest_opens ? after(inside.front())[-1] : terminals.front(),
             nearest_closes ? *after(inside.back()) : terminals.back()}};
  });
}

bool NestLookalikes(ExtendedGrammar& grammar, bool any_closer) {
  Partners partners;
  std::set<uint32_t> closers;
  for (const Expression& expression : grammar.expressions) {
    if (expression.kind != Expression::kNest) continue;
    const uint32_t close = grammar.expressions[expression.parts.back()].index;
    partners[grammar.expressions[expression.parts.front()].index] = {close};
    closers.insert(close);
  }
  if (any_closer) {
    for (const auto& [open, close] : BracketsOf(grammar)) closers.insert(close);
    for (auto& [open, closes] : partners) closes = closers;
  }
  return Nest(grammar,
              [&](const Items& items) { return Match(items, partners); });
}

}  // namespace hedgerow
