// A grammar whose rules are regular expressions: what ABNF and patterns parse
// to.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_EXTENDED_GRAMMAR_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_EXTENDED_GRAMMAR_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/automata/alphabet.h"
#include "core/automata/grammar.h"

namespace hedgerow {

// What an empty stretch of a pattern demands of its neighbours.
enum class Assertion : uint8_t {
  kTextBegin,
  kTextEnd,
  kLineBegin,
  kLineEnd,
  kWordBoundary,
  kNoWordBoundary,
};

struct Expression {
  static constexpr uint32_t kUnbounded = UINT32_MAX;
  enum Kind : uint8_t {
    kTerminal,   // One code point of sets[index].
    kRule,       // rules[index]
    kAssertion,  // Assertion(index)
    kSequence,   // With no parts, the empty string.
    kChoice,     // With no parts, no string.
    kRepeat,     // Its one part, `least` to `most` times.
    kNest,       // An opening terminal, a body and a closing terminal.
  };

  Kind kind = kSequence;
  uint32_t index = 0;
  std::vector<uint32_t> parts;
  uint32_t least = 0;
  uint32_t most = 0;
  uint32_t owner = 0;  // The rule that it was written in.
};

// Expressions refer to each other by number, so nothing need recurse on them.
class ExtendedGrammar {
 public:
  struct Rule {
    std::string name;
    uint32_t body = 0;
  };

  // Each adds an expression that belongs to `current_rule`.
  uint32_t Add(Expression expression);
  uint32_t Terminal(const CodePointSet& set);
  uint32_t Sequence(std::vector<uint32_t> parts);
  uint32_t Choice(std::vector<uint32_t> parts);
  uint32_t Repeat(uint32_t part, uint32_t least, uint32_t most);

  // An expression's parts, or the body of the rule that it names.
  std::vector<uint32_t> Below(uint32_t expression) const;
  // The start rule's body and all below it.
  std::vector<uint32_t> Reachable() const;
  // [expression]: whether it matches the empty string, wherever it stands.
  std::vector<bool> Nullable() const;
  // Drops what matches no string, so that whatever begins to match can go on
  // to the end.
  void Trim();
  // RESOURCE_EXHAUSTED, naming the file, if the sets overlap in so many ways
  // that their classes would pass the state budget.
  absl::Status CheckAlphabet(const std::string& file_name) const;
  // The classes that the reachable terminals, and `more`, tell apart.
  Alphabet MakeAlphabet(std::vector<CodePointSet> more = {}) const;
  // For a grammar with no assertion. A count of n takes about log n rules.
  Grammar ToBnf() const;

  std::vector<CodePointSet> sets;  // All distinct.
  std::vector<Expression> expressions;
  std::vector<Rule> rules;
  uint32_t start = 0;
  uint32_t current_rule = 0;

 private:
  // [expression]: whether it matches some string.
  std::vector<bool> Matching(bool only_empty) const;

  std::map<CodePointSet, uint32_t> set_numbers_;
};

// Collects an expression from left to right, as a parser meets its pieces.
class ExpressionBuilder {
 public:
  void Append(uint32_t expression) { sequence_.push_back(expression); }
  // The present alternative so far.
  std::vector<uint32_t>& sequence() { return sequence_; }
  void EndAlternative(ExtendedGrammar& grammar);
  uint32_t Finish(ExtendedGrammar& grammar);

 private:
  std::vector<uint32_t> alternatives_;
  std::vector<uint32_t> sequence_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_EXTENDED_GRAMMAR_H_
