#include "core/strings/earley/chart.h"

#include <algorithm>

namespace hedgerow::strings::earley {
namespace {

using pram::Processor;

constexpr uint32_t kComplete = UINT32_MAX;
constexpr size_t kKnownOrigins = 4096;
// Comparing larger sets would cost more than it is likely to save.
constexpr size_t kLargestContext = 256;

// Calls visit(item) for the items with `symbol` among cells[begin..end), until
// it returns false.
template <typename Cells, typename Visit>
bool ForEachWith(Processor& p, const Cells& cells, size_t begin, size_t end,
                 uint32_t symbol, const Visit& visit) {
  for (size_t high = end; begin < high;) {
    const size_t middle = begin + (high - begin) / 2;
    if (cells[middle].Get(p).symbol < symbol) {
      begin = middle + 1;
    } else {
      high = middle;
    }
  }
  for (; begin < end; ++begin) {
    const auto item = cells[begin].Get(p);
    if (item.symbol != symbol) break;
    if (!visit(item)) return false;
  }
  return true;
}

template <typename T>
void Put(Processor& p, SteadyVector<pram::Cell<T>>& cells, size_t index,
         const T& value) {
  if (index == cells.size()) cells.emplace_back();
  cells[index].Set(p, value);
}

}  // namespace

Chart::Chart(Processor& p, const Grammar& grammar)
    : grammar_(grammar),
      end_symbol_(grammar.symbols),
      // The first item's rule. The end symbol never comes, so it has no end.
      dots_{{grammar.start, end_symbol_},
            {end_symbol_, end_symbol_},
            {end_symbol_, end_symbol_}},
      first_dots_(end_symbol_ + 1),
      nullable_(end_symbol_ + 1),
      leads_to_(end_symbol_ + 1),
      known_origins_(kKnownOrigins) {
  for (const Grammar::Rule& rule : grammar.rules) {
    first_dots_[rule.head].push_back(dots_.size());
    for (const uint32_t symbol : rule.body)
      dots_.push_back({symbol, rule.head});
    dots_.push_back({kComplete, rule.head});
  }
  FindNullable();
  table_bytes_ = dots_.size() * 2 * sizeof(Dot) +
                 first_dots_.size() * (sizeof(std::vector<uint32_t>) +
                                       sizeof(std::vector<bool>)) +
                 kKnownOrigins * sizeof(uint32_t);
  for (pram::Cell<uint32_t>& origin : known_origins_) origin.Set(p, 0);
  Add(p, {});
  FinishSet(p);
}

void Chart::FindNullable() {
  std::vector<std::vector<uint32_t>> stuck_at(nullable_.size());
  std::vector<uint32_t> moving;
  for (const std::vector<uint32_t>& dots : first_dots_) {
    moving.insert(moving.end(), dots.begin(), dots.end());
  }
  while (!moving.empty()) {
    const uint32_t dot = moving.back();
    moving.pop_back();
    const auto [symbol, head] = dots_[dot];
    if (symbol == kComplete) {
      nullable_[head] = true;
      for (const uint32_t stuck : std::exchange(stuck_at[head], {})) {
        moving.push_back(stuck + 1);
      }
    } else if (nullable_[symbol]) {
      moving.push_back(dot + 1);
    } else {
      stuck_at[symbol].push_back(dot);
    }
  }
}

template <typename Visit>
void Chart::ForEachPredicted(std::vector<uint32_t> symbols,
                             const Visit& visit) const {
  absl::flat_hash_set<uint32_t> seen(symbols.begin(), symbols.end());
  for (size_t i = 0; i < symbols.size(); ++i) {
    for (uint32_t dot : first_dots_[symbols[i]]) {
      for (; dots_[dot].symbol != kComplete; ++dot) {
        const uint32_t symbol = dots_[dot].symbol;
        visit(dot);
        if (seen.insert(symbol).second) symbols.push_back(symbol);
        if (!nullable_[symbol]) break;
      }
    }
  }
}

uint32_t Chart::Predict(Processor& p, const std::vector<uint32_t>& symbols) {
  p.CountOperation();
  const uint32_t number = prediction_numbers_.NumberOf(symbols);
  if (number < predictions_.size()) return number;
  std::vector<Item> items;
  ForEachPredicted(symbols, [&](uint32_t dot) {
    items.push_back({dots_[dot].symbol, dot + 1, 0});
  });
  std::sort(items.begin(), items.end());
  pram::Array<Item>& cells = predictions_.emplace_back(items.size());
  for (size_t i = 0; i < items.size(); ++i) cells[i].Set(p, items[i]);
  constexpr size_t kOverhead = 96;
  table_bytes_ += cells.bytes() + symbols.size() * sizeof(uint32_t) + kOverhead;
  return number;
}

bool Chart::LeadsTo(uint32_t symbol, uint32_t head) {
  if (grammar_.IsTerminal(symbol)) return false;
  std::vector<bool>& row = leads_to_[symbol];
  if (row.empty()) {
    row.resize(leads_to_.size());
    table_bytes_ += row.size() / 8;
    row[symbol] = true;
    ForEachPredicted({symbol},
                     [&](uint32_t dot) { row[dots_[dot].symbol] = true; });
  }
  return row[head];
}

template <typename Visit>
void Chart::ForEachWaiting(Processor& p, uint32_t set, uint32_t symbol,
                           const Visit& visit) const {
  const Set found = sets_[set].Get(p);
  const pram::Array<Item>& predicted = predictions_[found.prediction];
  if (ForEachWith(p, items_, found.begin, found.end, symbol,
                  [&](const Item& item) {
                    return visit(Draft{item, false});
                  })) {
    ForEachWith(p, predicted, 0, predicted.size(), symbol,
                [&](const Item& item) {
                  return visit(Draft{{symbol, item.next, set}, true});
                });
  }
}

bool Chart::IsAwaited(Processor& p, uint32_t set, uint32_t symbol) const {
  bool is_awaited = false;
  ForEachWaiting(p, set, symbol, [&](const Draft& /*draft*/) {
    is_awaited = true;
    return false;
  });
  return is_awaited;
}

bool Chart::Accepts(Processor& p, size_t length) const {
  return length < set_count_ && IsAwaited(p, length, end_symbol_);
}

bool Chart::Expects(Processor& p, uint32_t terminal) const {
  return IsAwaited(p, length(), terminal);
}

bool Chart::Advance(Processor& p, uint32_t terminal) {
  drafts_.clear();
  seen_.clear();
  completions_.assign(1, {terminal, length()});
  while (!completions_.empty()) {
    const Pair completion = completions_.back();
    completions_.pop_back();
    ForEachWaiting(p, completion.second, completion.first,
                   [&](const Draft& draft) {
                     Add(p, draft);
                     return true;
                   });
  }
  if (drafts_.empty()) return false;
  FinishSet(p);
  return true;
}

// Adds an item whose symbol has come.
void Chart::Add(Processor& p, Draft draft) {
  Item& item = draft.item;
  do {
    p.CountOperation();
    const auto [symbol, head] = dots_[item.next];
    if (symbol == kComplete) {
      if (seen_.insert({dots_.size() + head, item.origin}).second) {
        completions_.emplace_back(head, item.origin);
      }
      return;
    }
    if (!seen_.insert({item.next, item.origin}).second) return;
    item.symbol = symbol;
    ++item.next;
    drafts_.push_back(draft);
  } while (nullable_[item.symbol]);
}

void Chart::SkipTailCalls(Processor& p, Draft& draft) const {
  while (dots_[draft.item.next].symbol == kComplete) {
    int waiting = 0;
    Draft caller{};
    ForEachWaiting(p, draft.item.origin, dots_[draft.item.next].head,
                   [&](const Draft& each) {
                     caller = each;
                     return ++waiting < 2;
                   });
    if (waiting != 1) return;
    caller.item.symbol = draft.item.symbol;
    draft = caller;
  }
}

void Chart::FindContext(Processor& p, uint32_t set, uint32_t head,
                        std::vector<uint32_t>& context) {
  context.assign(1, head);
  const Set found = sets_[set].Get(p);
  for (size_t i = found.begin; i < found.end; ++i) {
    const Item item = items_[i].Get(p);
    if (LeadsTo(item.symbol, head)) {
      context.insert(context.end(), {item.symbol, item.next, item.origin});
    }
  }
}

uint32_t Chart::EarlierOrigin(Processor& p, uint32_t head, uint32_t origin) {
  const Set set = sets_[origin].Get(p);
  if (set.end - set.begin > kLargestContext) return origin;
  p.CountOperation();
  const auto [moved, is_new] =
      moved_origins_.try_emplace({head, origin}, origin);
  if (!is_new) return moved->second;

  FindContext(p, origin, head, context_);
  // Not Abseil's hash, which differs from run to run, as the counts then would.
  uint64_t hash = 0;
  for (const uint32_t word : context_)
    hash = (hash + word) * 0x9E3779B97F4A7C15;
  pram::Cell<uint32_t>& known = known_origins_[(hash >> 40) % kKnownOrigins];
  if (const uint32_t earlier = known.Get(p); earlier < origin) {
    FindContext(p, earlier, head, other_context_);
    if (other_context_ == context_) return moved->second = earlier;
  }
  known.Set(p, origin);
  return origin;
}

void Chart::FinishSet(Processor& p) {
  moved_origins_.clear();
  for (Draft& draft : drafts_) {
    SkipTailCalls(p, draft);
    if (!draft.was_predicted) continue;
    Item& item = draft.item;
    item.origin = EarlierOrigin(p, dots_[item.next].head, item.origin);
  }
  std::sort(drafts_.begin(), drafts_.end(),
            [](const Draft& a, const Draft& b) { return a.item < b.item; });

  const size_t begin = set_count_ == 0 ? 0 : sets_[length()].Get(p).end;
  size_t end = begin;
  std::vector<uint32_t>& awaited = context_;
  awaited.clear();
  for (size_t i = 0; i < drafts_.size(); ++i) {
    const Item& item = drafts_[i].item;
    if (i > 0 && item == drafts_[i - 1].item) continue;
    Put(p, items_, end++, item);
    if (!grammar_.IsTerminal(item.symbol) &&
        (awaited.empty() || awaited.back() != item.symbol)) {
      awaited.push_back(item.symbol);
    }
  }
  Put(p, sets_, set_count_++, {begin, end, Predict(p, awaited)});
}

size_t Chart::bytes_used() const {
  return table_bytes_ + set_count_ * sizeof(Set) +
         sets_[length()].Peek().end * sizeof(Item);
}

size_t Chart::bytes() const {
  return table_bytes_ + sets_.bytes() + items_.bytes();
}

}  // namespace hedgerow::strings::earley
