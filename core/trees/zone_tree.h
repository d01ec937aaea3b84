// A labelled, ordered tree kept in a partition hierarchy: the front door of
// core/trees. Every operation is a PRAM program that runs on the processor it
// is given. docs/zones.md explains the algorithm.
//
// With h = ceil(7/epsilon) levels, an edit takes work O(n^epsilon) and depth
// bounded by h, in the worst case (Theorem 3.7). Functions marked "constant"
// take work bounded by h alone; those marked "search" take work O(n^(3/h)).
//
// Not thread-safe. A refused call changes nothing.

#ifndef HEDGEROW_CORE_TREES_ZONE_TREE_H_
#define HEDGEROW_CORE_TREES_ZONE_TREE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/automata/forest_algebra.h"
#include "core/automata/tree_automaton.h"
#include "core/pram/machine.h"
#include "core/trees/types.h"

namespace hedgerow::trees {

class Hierarchy;
class Values;
struct Chain;
struct Extent;
struct Place;

class ZoneTree {
 public:
  // The nodes get the handles 0, 1, ... in preorder. RESOURCE_EXHAUSTED, with
  // the size needed, if the tables would pass the budget. `algebra` must
  // outlive the tree.
  static absl::StatusOr<std::unique_ptr<ZoneTree>> Load(
      pram::Processor& p, const PreorderTree& tree, ForestAlgebra& algebra,
      const ZoneOptions& options);
  // The same for a tree automaton, whose own labels the nodes carry. It must
  // outlive the tree. Verdicts come from Accepts, not from ValueOf.
  static absl::StatusOr<std::unique_ptr<ZoneTree>> Load(
      pram::Processor& p, const PreorderTree& tree,
      const TreeAutomaton& automaton, const ZoneOptions& options);

  ~ZoneTree();

  // Whether a handle names a node of the tree. Constant. Every other function
  // requires this of its nodes.
  bool Contains(pram::Processor& p, Node node) const;

  // Edits. RESOURCE_EXHAUSTED at the memory budget; AddChild and Delete are
  // FAILED_PRECONDITION under the fixed algorithms.
  absl::Status Relabel(pram::Processor& p, Node node, Symbol symbol,
                       Budget budget = Budget::kEnforced);
  // Adds a leaf before `before`, a child of `parent`, or last if kNoNode.
  absl::StatusOr<Node> AddChild(pram::Processor& p, Node parent, Node before,
                                Symbol symbol,
                                Budget budget = Budget::kEnforced);
  // Removes a subtree, not the root's, at a cost independent of its size.
  absl::Status Delete(pram::Processor& p, Node node);
  // Called for each deleted node, a few per edit, before its handle is reused.
  void OnRelease(std::function<void(Node)> release);
  void SetMemoryBudget(size_t bytes);
  // Frees at once what later edits would. Linear in that garbage.
  void Reclaim(pram::Processor& p);

  // For a tree loaded with an automaton: whether it accepts a subtree.
  // Constant.
  bool Accepts(pram::Processor& p, Node node) const;
  // For a tree loaded with an algebra: the value of the siblings first..last
  // and all below them, with the children of `cut`, if given, as the hole.
  // Constant.
  ForestAlgebra::Value ValueOf(pram::Processor& p, Node first, Node last,
                               Node cut) const;
  // For a tree loaded with an algebra: visits, in no particular order, nodes of
  // a subtree that have some property, until `visit` returns false.
  // holds(part, below) says whether any node of `part` has it, given that
  // `below` fills the hole (kEmpty if there is none); a single node's `part` is
  // Node(label). Only zones for which it is true are entered.
  void Search(
      pram::Processor& p, Node subtree,
      absl::FunctionRef<bool(ForestAlgebra::Value, ForestAlgebra::Value)> holds,
      absl::FunctionRef<bool(Node)> visit) const;

  // Tree functions (Lemma 3.10). Indices count from 0; kNoNode means none.
  // Constant:
  Symbol SymbolOf(pram::Processor& p, Node node) const;
  Node Parent(pram::Processor& p, Node node) const;
  uint32_t PreorderRank(pram::Processor& p, Node node) const;
  uint32_t SubtreeSize(pram::Processor& p, Node node) const;
  uint32_t SiblingIndex(pram::Processor& p, Node node) const;
  bool IsAncestor(pram::Processor& p, Node upper,
                  Node lower) const;  // Strict.
  bool IsLeftSibling(pram::Processor& p, Node left, Node right) const;
  Node Lca(pram::Processor& p, Node a, Node b) const;
  // The child of `upper` on the way to `lower`, which lies below it. Its
  // SiblingIndex is the paper's anc-index.
  Node AncChild(pram::Processor& p, Node upper, Node lower) const;
  // Search:
  Node AtRank(pram::Processor& p, uint32_t rank) const;
  Node Child(pram::Processor& p, Node parent, uint32_t index) const;
  Node LastChild(pram::Processor& p, Node parent) const;
  Node NextSibling(pram::Processor& p, Node node) const;
  Node PreviousSibling(pram::Processor& p, Node node) const;
  // Path steps, among the children of one name. They read O(n^(4/h)) cells on
  // one processor, however many siblings there are.
  Node NamedChild(pram::Processor& p, Node parent, Name name,
                  uint32_t index) const;
  uint32_t NamedIndex(pram::Processor& p, Node node) const;

  // Calls visit(node, symbol, subtree size) for a subtree in preorder. For
  // export; linear in the subtree.
  void Walk(pram::Processor& p, Node subtree,
            absl::FunctionRef<void(Node, Symbol, uint32_t)> visit) const;

  // Reports, which cost no counted work.
  uint32_t size() const;
  // Re-computation rounds run so far.
  uint64_t rounds() const { return rounds_; }
  // With the algebra's values.
  size_t bytes() const;
  HierarchyReport Report() const;
  const Hierarchy& hierarchy() const { return *hierarchy_; }

 private:
  ZoneTree(std::unique_ptr<Hierarchy> hierarchy, ForestAlgebra* algebra);
  static absl::StatusOr<std::unique_ptr<ZoneTree>> Build(
      pram::Processor& p, const PreorderTree& tree,
      std::unique_ptr<Values> values, ForestAlgebra* algebra,
      const ZoneOptions& options);

  absl::Status CheckShapeMayChange() const;
  Chain Locate(pram::Processor& p, Node node) const;
  Extent Measure(pram::Processor& p, Node node) const;
  Node NodeAt(pram::Processor& p, const Place& place) const;

  std::unique_ptr<Hierarchy> hierarchy_;
  ForestAlgebra* algebra_;  // Null for a tree automaton.
  uint64_t rounds_ = 0;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_ZONE_TREE_H_
