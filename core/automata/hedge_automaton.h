// The automaton behind a DTD or a RELAX NG schema. Each element declaration or
// pattern is a letter, and so is text. All content models share one
// nondeterministic automaton over these letters.

#ifndef HEDGEROW_CORE_AUTOMATA_HEDGE_AUTOMATON_H_
#define HEDGEROW_CORE_AUTOMATA_HEDGE_AUTOMATON_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/automata/expressions.h"

namespace hedgerow {

struct HedgeAutomaton {
  using State = uint32_t;
  using Model = uint32_t;
  struct Move {
    State from;
    State to;
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes what <=> implies.
    friend auto operator<=>(const Move&, const Move&) = default;
    template <typename H>
    friend H AbslHashValue(H hash, Move move) {
      return H::combine(std::move(hash), uint64_t{move.from} << 32 | move.to);
    }
  };
  using Relation = std::vector<Move>;  // Sorted, without repeats.

  static constexpr Letter kNoText = 0;  // Stands for the empty word.
  static constexpr Letter kSpace = 1;   // Where white space matters.
  static constexpr Letter kText = 2;
  static constexpr Letter kBadText = 3;  // No model takes it.
  static constexpr Letter kFirstElement = 4;

  std::vector<Relation> moves;                 // [letter]
  std::vector<std::vector<State>> successors;  // [state], by any letter.
  std::vector<bool> accepting;                 // [state]
  // A model accepts what all its start states do. It has several only for a
  // large interleave.
  std::vector<std::vector<State>> models;
  // The letters that an element of some name may be, whatever is inside it.
  std::vector<std::vector<Letter>> namesakes;
  // A document's root is a one-letter word of this model.
  Model root = 0;
};

HedgeAutomaton::Relation Compose(const HedgeAutomaton::Relation& first,
                                 const HedgeAutomaton::Relation& second);
HedgeAutomaton::Relation Unite(const HedgeAutomaton::Relation& first,
                               const HedgeAutomaton::Relation& second);

// A model partway through a word.
class ModelRun {
 public:
  ModelRun(const HedgeAutomaton& automaton, HedgeAutomaton::Model model);

  ModelRun After(const HedgeAutomaton::Relation& word) const;
  ModelRun After(Letter letter) const;
  ModelRun AfterAnything() const;
  // Whether the word can still be completed.
  bool IsAlive() const { return Covers(/*accepting=*/false); }
  bool Accepts() const { return Covers(/*accepting=*/true); }

 private:
  ModelRun(const ModelRun& before, HedgeAutomaton::Relation reached);
  bool Covers(bool accepting) const;

  const HedgeAutomaton* automaton_;
  size_t starts_;
  HedgeAutomaton::Relation reached_;  // From each start.
};

// A large interleave is not multiplied out. Its parts have no element name in
// common, so it is the intersection of one small automaton for each part, which
// ignores the names of the others.
class HedgeBuilder {
 public:
  // overlap(a, b) says whether one element could be both letters.
  HedgeBuilder(Expressions& expressions, size_t letters,
               std::function<bool(Letter, Letter)> overlap);

  // Models whose union is `content`. Check too_large() afterwards.
  std::vector<HedgeAutomaton::Model> Add(Expression content);
  // `root` is a choice of letters. The namesakes are left to the caller.
  HedgeAutomaton Finish(Expression root);

 private:
  struct Shape {
    double states = 1;  // An estimate.
    bool has_large_interleave = false;
  };

  Shape ShapeOf(Expression e);
  std::vector<Expression> Alternatives(Expression e);
  std::vector<Expression> Conjuncts(Expression e);
  Expression AnyOf(const std::vector<Expression>& parts);
  bool Overlap(Expression a, Expression b) const;
  HedgeAutomaton::Model ModelOf(Expression e);
  HedgeAutomaton::State StateOf(Expression e);

  Expressions& expressions_;
  std::function<bool(Letter, Letter)> overlap_;
  HedgeAutomaton automaton_;
  std::vector<Expression> states_;
  absl::flat_hash_map<Expression, HedgeAutomaton::State> state_numbers_;
  absl::flat_hash_map<Expression, HedgeAutomaton::Model> model_numbers_;
  absl::flat_hash_map<Expression, Shape> shapes_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_HEDGE_AUTOMATON_H_
