#include "core/strings/cfl/binary_grammar.h"

#include <map>
#include <utility>

namespace hedgerow::strings {

class BinaryGrammar::Builder {
 public:
  Builder(const Grammar& source, BinaryGrammar& result)
      : source_(source), result_(result), numbers_(source.symbols, kUnseen) {}

  void Build() {
    std::vector<std::vector<const Grammar::Rule*>> rules(source_.symbols);
    for (const Grammar::Rule& rule : source_.rules) {
      rules[rule.head].push_back(&rule);
    }
    NumberOf(source_.start);
    while (!pending_.empty()) {
      const uint32_t symbol = pending_.back();
      pending_.pop_back();
      for (const Grammar::Rule* rule : rules[symbol]) {
        AddRule(numbers_[symbol], rule->body);
      }
    }
    SpreadNullable();
  }

 private:
  static constexpr uint32_t kUnseen = UINT32_MAX;

  uint32_t NewNonterminal() {
    result_.nullable_.push_back(false);
    result_.alone_.emplace_back();
    return result_.nonterminals() - 1;
  }

  // A terminal gets a nonterminal that stands for it.
  uint32_t NumberOf(uint32_t symbol) {
    if (numbers_[symbol] != kUnseen) return numbers_[symbol];
    numbers_[symbol] = NewNonterminal();
    if (source_.IsTerminal(symbol)) {
      result_.heads_[symbol].push_back(numbers_[symbol]);
    } else {
      pending_.push_back(symbol);
    }
    return numbers_[symbol];
  }

  // Rules that end alike share the nonterminals of their tails.
  uint32_t PairOf(uint32_t left, uint32_t right) {
    const auto [entry, is_new] = pairs_.try_emplace({left, right});
    if (is_new) {
      entry->second = NewNonterminal();
      result_.binary_rules_.push_back({entry->second, left, right});
    }
    return entry->second;
  }

  void AddRule(uint32_t head, const std::vector<uint32_t>& body) {
    if (body.empty()) {
      empty_heads_.push_back(head);
    } else if (body.size() == 1 && source_.IsTerminal(body[0])) {
      result_.heads_[body[0]].push_back(head);
    } else if (body.size() == 1) {
      const uint32_t child = NumberOf(body[0]);
      result_.alone_[head].push_back(child);
    } else {
      uint32_t tail = NumberOf(body.back());
      for (size_t i = body.size() - 2; i > 0; --i) {
        tail = PairOf(NumberOf(body[i]), tail);
      }
      result_.binary_rules_.push_back({head, NumberOf(body[0]), tail});
    }
  }

  void SpreadNullable() {
    // A unit rule counts as one with the same symbol twice.
    std::vector<std::vector<Rule>> uses(result_.nonterminals());
    for (uint32_t head = 0; head < uses.size(); ++head) {
      for (const uint32_t child : result_.alone_[head]) {
        uses[child].push_back({head, child, child});
      }
    }
    for (const Rule& rule : result_.binary_rules_) {
      uses[rule.left].push_back(rule);
      uses[rule.right].push_back(rule);
    }
    std::vector<bool>& nullable = result_.nullable_;
    for (std::vector<uint32_t> found = empty_heads_; !found.empty();) {
      const uint32_t symbol = found.back();
      found.pop_back();
      if (nullable[symbol]) continue;
      nullable[symbol] = true;
      for (const Rule& rule : uses[symbol]) {
        if (nullable[rule.left] && nullable[rule.right]) {
          found.push_back(rule.head);
        }
      }
    }
    for (const Rule& rule : result_.binary_rules_) {
      if (nullable[rule.left]) result_.alone_[rule.head].push_back(rule.right);
      if (nullable[rule.right]) result_.alone_[rule.head].push_back(rule.left);
    }
  }

  const Grammar& source_;
  BinaryGrammar& result_;
  std::vector<uint32_t> numbers_;  // [symbol of the source]
  std::vector<uint32_t> pending_;
  std::vector<uint32_t> empty_heads_;
  std::map<std::pair<uint32_t, uint32_t>, uint32_t> pairs_;
};

BinaryGrammar::BinaryGrammar(const Grammar& grammar)
    : alphabet_(&grammar.alphabet), heads_(grammar.alphabet.size()) {
  Builder(grammar, *this).Build();
}

std::vector<uint32_t> BinaryGrammar::DerivedAlone(uint32_t nonterminal) const {
  std::vector<uint32_t> derived = {nonterminal};
  std::vector<bool> seen(nonterminals());
  seen[nonterminal] = true;
  for (size_t i = 0; i < derived.size(); ++i) {
    for (const uint32_t next : alone_[derived[i]]) {
      if (!seen[next]) derived.push_back(next);
      seen[next] = true;
    }
  }
  return derived;
}

}  // namespace hedgerow::strings
