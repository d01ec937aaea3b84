// Earley's recogniser (1970), one symbol at a time.
//
// Set i holds the items that wait for a symbol after i symbols of text. Four
// things keep sets small:
// - Items step over symbols that may be empty (Aycock and Horspool, 2002).
// - Predicted items depend only on what is waited for, so sets share them.
// - An item that is complete once its symbol comes, and for which only one item
//   waits, gives way to that one. Right recursion is then linear (Leo, 1991).
// - An item's origin moves to an earlier set in which the same items wait for
//   it. Ambiguous loops such as *(*x) are then linear too.

#ifndef HEDGEROW_CORE_STRINGS_EARLEY_CHART_H_
#define HEDGEROW_CORE_STRINGS_EARLEY_CHART_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "core/automata/grammar.h"
#include "core/base/sorted.h"
#include "core/base/steady_vector.h"
#include "core/pram/memory.h"

namespace hedgerow::strings::earley {

class Chart {
 public:
  // For the empty text.
  Chart(pram::Processor& p, const Grammar& grammar);

  // How many symbols have been read.
  size_t length() const { return set_count_ - 1; }
  // Reads one more. False, with nothing changed, if no item waits for it.
  bool Advance(pram::Processor& p, uint32_t terminal);
  // Forgets all but the first `length` symbols.
  void Truncate(size_t length) { set_count_ = length + 1; }

  // Whether the first `length` symbols are in the language.
  bool Accepts(pram::Processor& p, size_t length) const;
  bool Expects(pram::Processor& p, uint32_t terminal) const;

  // In use, and reserved.
  size_t bytes_used() const;
  size_t bytes() const;

 private:
  // A place in a rule.
  struct Dot {
    uint32_t symbol;  // What comes next, or kComplete.
    uint32_t head;
  };
  // Once `symbol` has come, the item's dot is at `next`.
  struct Item {
    uint32_t symbol;
    uint32_t next;
    uint32_t origin;
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the implied `< 0`.
    friend auto operator<=>(const Item&, const Item&) = default;
  };
  // Its own items, sorted, are items_[begin..end).
  struct Set {
    size_t begin;
    size_t end;
    uint32_t prediction;
  };
  struct Draft {
    Item item;
    bool was_predicted;  // If so, its origin may yet move.
  };

  void FindNullable();
  // Calls visit(dot) for each dot that predicting `symbols` leads to.
  template <typename Visit>
  void ForEachPredicted(std::vector<uint32_t> symbols,
                        const Visit& visit) const;
  uint32_t Predict(pram::Processor& p, const std::vector<uint32_t>& symbols);
  // Whether predicting `symbol` predicts `head`.
  bool LeadsTo(uint32_t symbol, uint32_t head);

  // Calls visit(draft) for the items of a set that wait for `symbol`, until it
  // returns false.
  template <typename Visit>
  void ForEachWaiting(pram::Processor& p, uint32_t set, uint32_t symbol,
                      const Visit& visit) const;
  bool IsAwaited(pram::Processor& p, uint32_t set, uint32_t symbol) const;
  void Add(pram::Processor& p, Draft draft);
  void SkipTailCalls(pram::Processor& p, Draft& draft) const;
  uint32_t EarlierOrigin(pram::Processor& p, uint32_t head, uint32_t origin);
  // The set's own items that may be waiting, directly or not, for `head`.
  void FindContext(pram::Processor& p, uint32_t set, uint32_t head,
                   std::vector<uint32_t>& context);
  void FinishSet(pram::Processor& p);

  const Grammar& grammar_;
  uint32_t end_symbol_;  // The first item waits for the start symbol, then it.
  std::vector<Dot> dots_;
  std::vector<std::vector<uint32_t>> first_dots_;  // [head]
  std::vector<bool> nullable_;
  std::vector<std::vector<bool>> leads_to_;  // Each row is filled when needed.
  ListNumbers prediction_numbers_;
  std::vector<pram::Array<Item>> predictions_;  // Sorted, with no origins.
  size_t table_bytes_ = 0;

  // Truncating leaves cells at the end to be used again.
  SteadyVector<pram::Cell<Item>> items_;
  SteadyVector<pram::Cell<Set>> sets_;
  size_t set_count_ = 0;
  // By the hash of a head and its context, a set that had them.
  std::vector<pram::Cell<uint32_t>> known_origins_;

  // For the set that is being built.
  using Pair = std::pair<uint32_t, uint32_t>;
  std::vector<Draft> drafts_;
  std::vector<Pair> completions_;  // (symbol, origin)
  absl::flat_hash_set<Pair> seen_;
  absl::flat_hash_map<Pair, uint32_t> moved_origins_;
  std::vector<uint32_t> context_;
  std::vector<uint32_t> other_context_;
};

}  // namespace hedgerow::strings::earley

#endif  // HEDGEROW_CORE_STRINGS_EARLEY_CHART_H_
