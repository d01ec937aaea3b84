// Regular expressions with interleaving, each kept once under a small number.

#ifndef HEDGEROW_CORE_AUTOMATA_EXPRESSIONS_H_
#define HEDGEROW_CORE_AUTOMATA_EXPRESSIONS_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace hedgerow {

using Letter = uint32_t;
using Expression = uint32_t;

// The builders simplify, so kNoWord occurs only alone and kEmptyWord only alone
// or in a choice. Past a limit on size or depth they give kNoWord and set
// too_large(); so code may recurse on Parts.
class Expressions {
 public:
  enum class Kind {
    kNone,
    kEmpty,
    kLetter,
    kSequence,
    kChoice,
    kInterleave,
    kRepeat,
  };
  static constexpr Expression kNoWord = 0;
  static constexpr Expression kEmptyWord = 1;

  Expressions();

  Expression Of(Letter letter);
  Expression Sequence(const std::vector<Expression>& parts);
  Expression Choice(const std::vector<Expression>& parts);
  Expression Interleave(const std::vector<Expression>& parts);
  Expression Repeat(Expression part);  // Once or more.
  Expression Optional(Expression part) { return Choice({kEmptyWord, part}); }
  Expression Star(Expression part) { return Optional(Repeat(part)); }

  size_t size() const { return nodes_.size(); }
  bool too_large() const { return too_large_; }
  // Sets too_large(), as a cancellation does too.
  void GiveUp() { too_large_ = true; }
  Kind kind(Expression e) const { return nodes_[e].kind; }
  bool nullable(Expression e) const { return nodes_[e].nullable; }
  Letter letter(Expression e) const { return nodes_[e].letter; }
  // Of anything but a sequence.
  const std::vector<Expression>& parts(Expression e) const {
    return nodes_[e].parts;
  }
  // Of anything.
  std::vector<Expression> Parts(Expression e) const;
  // Sorted.
  std::vector<Letter> Letters(Expression e) const;

  // Antimirov's partial derivatives: the ways to read a first letter, sorted.
  // Without interleaving, an expression has at most one for each of its letters
  // to reach, however often they are taken.
  struct Step {
    Letter letter;
    Expression rest;
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes what <=> implies.
    friend auto operator<=>(const Step&, const Step&) = default;
  };
  const std::vector<Step>& Steps(Expression e);

 private:
  // A sequence has two parts, its first and the rest, so suffixes are shared.
  struct Node {
    Kind kind = Kind::kNone;
    Letter letter = 0;
    std::vector<Expression> parts;
    bool nullable = false;
    uint32_t depth = 0;
    bool has_steps = false;
    std::vector<Step> steps;
  };

  Expression Intern(Kind kind, std::vector<Expression> parts,
                    Letter letter = 0);
  Expression Then(Expression first, Expression rest);
  std::vector<Expression> Flatten(Kind kind, Expression neutral,
                                  const std::vector<Expression>& parts);
  bool Spend(size_t work);

  std::deque<Node> nodes_;
  absl::flat_hash_map<std::vector<uint32_t>, Expression> numbers_;
  size_t work_ = 0;
  bool too_large_ = false;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_EXPRESSIONS_H_
