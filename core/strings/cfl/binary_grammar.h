// A grammar whose rules have at most two symbols, as Theorem 4.1 needs. Empty
// and unit rules stay: the tables' relations are closed under them.

#ifndef HEDGEROW_CORE_STRINGS_CFL_BINARY_GRAMMAR_H_
#define HEDGEROW_CORE_STRINGS_CFL_BINARY_GRAMMAR_H_

#include <cstdint>
#include <vector>

#include "core/automata/grammar.h"

namespace hedgerow::strings {

// Nonterminals are numbered from 0, the start. Those that it cannot reach are
// left out.
class BinaryGrammar {
 public:
  static constexpr uint32_t kStart = 0;

  struct Rule {
    uint32_t head;
    uint32_t left;
    uint32_t right;
  };

  // `grammar` must outlive this.
  explicit BinaryGrammar(const Grammar& grammar);

  const Alphabet& alphabet() const { return *alphabet_; }
  uint32_t nonterminals() const { return nullable_.size(); }
  const std::vector<Rule>& binary_rules() const { return binary_rules_; }
  // The nonterminals with a rule whose body is this terminal.
  const std::vector<uint32_t>& HeadsOf(uint32_t terminal) const {
    return heads_[terminal];
  }
  bool IsNullable(uint32_t nonterminal) const { return nullable_[nonterminal]; }
  // Each Y such that `nonterminal` derives Y and nothing else, itself included.
  std::vector<uint32_t> DerivedAlone(uint32_t nonterminal) const;

 private:
  class Builder;

  const Alphabet* alphabet_;
  std::vector<Rule> binary_rules_;
  std::vector<std::vector<uint32_t>> heads_;  // [terminal]
  std::vector<bool> nullable_;
  // [X]: each Y that one rule of X gives alone, or beside a nullable symbol.
  std::vector<std::vector<uint32_t>> alone_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_CFL_BINARY_GRAMMAR_H_
