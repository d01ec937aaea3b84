#include "tests/bench/zones/balanced_term.h"

#include <algorithm>

namespace hedgerow::bench {

using testing::ReferenceTree;
constexpr uint32_t kNone = ReferenceTree::kNone;

BalancedTerm::BalancedTerm(const ReferenceTree& tree, ByteAlgebra& algebra)
    : algebra_(algebra), terms_(tree.numbered()) {
  std::vector<uint32_t> sizes(tree.numbered(), 1);
  for (uint32_t node = tree.numbered(); node-- > 0;) {
    if (node > 0) sizes[tree[node].parent] += sizes[node];
    terms_[node] = {.parent = kNone,
                    .kind = sizes[node] == 1 ? Kind::kLeaf : Kind::kInner};
    terms_[node].value = OfNode(node, tree[node].label);
  }
  root_ = HeavyPath(tree, sizes, 0);
}

ByteAlgebra::Value BalancedTerm::Relabel(uint32_t node, Label label) {
  ByteAlgebra::Value value = OfNode(node, label);
  for (uint32_t at = node; value != terms_[at].value;
       value = OfOperands(terms_[at])) {
    terms_[at].value = value;
    if (at == root_) break;
    at = terms_[at].parent;
  }
  return terms_[root_].value;
}

ByteAlgebra::Value BalancedTerm::OfNode(uint32_t node, Label label) {
  const ByteAlgebra::Value own = algebra_.Node(label);
  return terms_[node].kind == Kind::kLeaf
             ? algebra_.Plug(own, ByteAlgebra::kEmpty)
             : own;
}

ByteAlgebra::Value BalancedTerm::OfOperands(const Term& term) {
  const ByteAlgebra::Value left = terms_[term.left].value;
  const ByteAlgebra::Value right = terms_[term.right].value;
  return term.kind == Kind::kConcat ? algebra_.Concat(left, right)
                                    : algebra_.Plug(left, right);
}

// Halves the weight at each step, so the whole term has logarithmic height.
uint32_t BalancedTerm::Join(Kind kind, const std::vector<Weighted>& parts,
                            size_t from, size_t to) {
  if (to - from == 1) return parts[from].term;
  const uint32_t half = ((from == 0 ? 0 : parts[from - 1].weight_through) +
                         parts[to - 1].weight_through) /
                        2;
  const size_t middle =
      std::partition_point(
          &parts[from + 1], &parts[to - 1],
          [&](const Weighted& part) { return part.weight_through <= half; }) -
      parts.data();
  Term term = {.parent = kNone,
               .left = Join(kind, parts, from, middle),
               .right = Join(kind, parts, middle, to),
               .kind = kind};
  term.value = OfOperands(term);
  terms_[term.left].parent = terms_[term.right].parent = terms_.size();
  terms_.push_back(term);
  return terms_.size() - 1;
}

// Follows the largest child down. Each step is one row of siblings, whose hole
// is the children of that child.
uint32_t BalancedTerm::HeavyPath(const ReferenceTree& tree,
                                 const std::vector<uint32_t>& sizes,
                                 uint32_t top) {
  if (sizes[top] == 1) return top;
  std::vector<Weighted> rows = {{top, 1}};
  for (uint32_t parent = top, heavy = 0; sizes[parent] > 1; parent = heavy) {
    heavy = tree[parent].first_child;
    for (uint32_t child = heavy; child != kNone; child = tree[child].next) {
      if (sizes[child] > sizes[heavy]) heavy = child;
    }
    std::vector<Weighted> row;
    uint32_t weight = 0;
    for (uint32_t child = tree[parent].first_child; child != kNone;
         child = tree[child].next) {
      weight += child == heavy ? 1 : sizes[child];
      row.push_back(
          {child == heavy ? child : HeavyPath(tree, sizes, child), weight});
    }
    rows.push_back({Join(Kind::kConcat, row, 0, row.size()),
                    rows.back().weight_through + weight});
  }
  return Join(Kind::kPlug, rows, 0, rows.size());
}

}  // namespace hedgerow::bench
