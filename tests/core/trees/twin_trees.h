// A ZoneTree and a ReferenceTree that take the same edits. Nodes are named by
// the reference tree's numbers.

#ifndef HEDGEROW_TESTS_CORE_TREES_TWIN_TREES_H_
#define HEDGEROW_TESTS_CORE_TREES_TWIN_TREES_H_

#include <algorithm>
#include <memory>
#include <random>
#include <vector>

#include "core/trees/zone_tree.h"
#include "gtest/gtest.h"
#include "tests/core/trees/invariants.h"
#include "tests/support/reference_tree.h"

namespace hedgerow::trees {

using testing::ReferenceTree;
inline constexpr uint32_t kNone = ReferenceTree::kNone;

// Of one thread.
inline constexpr uint64_t kMostRoundsPerEdit = 20;

// A node's name is its label.
PreorderTree InPreorder(const ReferenceTree& tree);

class TwinTrees {
 public:
  TwinTrees(ReferenceTree tree, TreeAutomaton automaton,
            const ZoneOptions& options, pram::Mode mode = pram::Mode::kMetered);

  void Relabel(uint32_t node, uint32_t label);
  uint32_t AddChild(uint32_t parent, uint32_t before, uint32_t label);
  void Delete(uint32_t node);
  // Relabels, adds or deletes, so that the size stays near `size`.
  void EditAtRandom(std::mt19937_64& random, uint32_t size);

  uint32_t RandomNode(std::mt19937_64& random) const {
    return reference_.living()[random() % reference_.living().size()];
  }
  uint32_t RandomLabel(std::mt19937_64& random) const {
    return 1 + random() % (automaton_.labels.size() - 1);
  }

  // Every `stride`th node's verdict is the reference's, and the checker is
  // quiet.
  ::testing::AssertionResult VerdictsAgree(uint32_t stride = 1);
  // The hierarchy's invariants hold, and so do `samples` random values of each
  // tree function.
  ::testing::AssertionResult ShapeAgrees(std::mt19937_64& random, int samples);

  const ReferenceTree& reference() const { return reference_; }
  ZoneTree& zones() { return *zones_; }
  Node handle(uint32_t node) const {
    return node == kNone ? kNoNode : handles_[node];
  }
  // As of the last ShapeAgrees.
  const Inspection& inspection() const { return inspection_; }

  const pram::Cost& load_cost() const { return load_cost_; }
  const pram::Cost& last_cost() const { return last_cost_; }
  // The most work and the most depth of any edit since the last call.
  pram::Cost TakeWorstCost() { return std::exchange(worst_cost_, {}); }

 private:
  ExpectedTree Expect();
  ::testing::AssertionResult FunctionsAgree(const ExpectedTree& tree, Rank a,
                                            Rank b);
  void Record(const Processor& lead);

  ReferenceTree reference_;
  TreeAutomaton automaton_;
  pram::Machine machine_;
  std::unique_ptr<ZoneTree> zones_;
  std::vector<Node> handles_;
  std::vector<uint32_t> preorder_;
  Inspection inspection_;
  pram::Cost load_cost_;
  pram::Cost last_cost_;
  pram::Cost worst_cost_;
  uint64_t rounds_ = 0;
  uint64_t levels_ = 0;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_TESTS_CORE_TREES_TWIN_TREES_H_
