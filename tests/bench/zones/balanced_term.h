// The best known way on one core: the tree as a balanced term of the same
// algebra, sequential and unmetered. It takes label changes only, so it pays
// nothing to stay balanced.

#ifndef HEDGEROW_TESTS_BENCH_ZONES_BALANCED_TERM_H_
#define HEDGEROW_TESTS_BENCH_ZONES_BALANCED_TERM_H_

#include <cstdint>
#include <vector>

#include "core/automata/tree_algebras.h"
#include "tests/support/reference_tree.h"

namespace hedgerow::bench {

class BalancedTerm {
 public:
  // `tree` is numbered in preorder.
  BalancedTerm(const testing::ReferenceTree& tree, ByteAlgebra& algebra);

  // Recomputes up to the first value that stays. Returns the whole tree's.
  ByteAlgebra::Value Relabel(uint32_t node, Label label);

 private:
  enum class Kind : uint8_t { kLeaf, kInner, kConcat, kPlug };
  struct Term {
    uint32_t parent;
    uint32_t left;
    uint32_t right;
    ByteAlgebra::Value value;
    Kind kind;
  };
  struct Weighted {
    uint32_t term;
    uint32_t weight_through;  // Of this term and those before it.
  };

  ByteAlgebra::Value OfNode(uint32_t node, Label label);
  ByteAlgebra::Value OfOperands(const Term& term);
  uint32_t Join(Kind kind, const std::vector<Weighted>& parts, size_t from,
                size_t to);
  uint32_t HeavyPath(const testing::ReferenceTree& tree,
                     const std::vector<uint32_t>& sizes, uint32_t top);

  ByteAlgebra& algebra_;
  std::vector<Term> terms_;  // The nodes come first.
  uint32_t root_;
};

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_ZONES_BALANCED_TERM_H_
