// A plain tree and a plain run of a tree automaton: the judge of `zones`.

#ifndef HEDGEROW_TESTS_SUPPORT_REFERENCE_TREE_H_
#define HEDGEROW_TESTS_SUPPORT_REFERENCE_TREE_H_

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "core/automata/tree_automaton.h"

namespace hedgerow::testing {

// Nodes are numbered from 0, the root, and numbers are never reused.
class ReferenceTree {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Node {
    uint32_t label;
    uint32_t parent = kNone;
    uint32_t first_child = kNone;
    uint32_t last_child = kNone;
    uint32_t previous = kNone;
    uint32_t next = kNone;
  };

  explicit ReferenceTree(uint32_t root_label);

  // Before `before`, or last if that is kNone.
  uint32_t AddChild(uint32_t parent, uint32_t before, uint32_t label);
  void Relabel(uint32_t node, uint32_t label) { nodes_[node].label = label; }
  void Delete(uint32_t node);

  const Node& operator[](uint32_t node) const { return nodes_[node]; }
  // The nodes that are in the tree, in no particular order.
  const std::vector<uint32_t>& living() const { return living_; }
  bool IsLiving(uint32_t node) const { return position_[node] != kNone; }
  // How many numbers have been given out.
  uint32_t numbered() const { return nodes_.size(); }
  std::vector<uint32_t> Preorder(uint32_t subtree = 0) const;

  // Whether the automaton accepts each node's subtree, by number.
  std::vector<bool> Verdicts(const TreeAutomaton& automaton) const;

 private:
  std::vector<Node> nodes_;
  std::vector<uint32_t> living_;
  std::vector<uint32_t> position_;  // In `living_`.
};

enum class TreeShape { kWide, kDeep, kRandom };

// Numbered in preorder, with labels from 1 to `labels`.
ReferenceTree RandomTree(TreeShape shape, uint32_t size, uint32_t labels,
                         std::mt19937_64& random);

// `states` states of each kind besides the sink, and the labels "l1", "l2", ...
// No transition is missing. In a permuting automaton every change to a tree
// reaches its root, and behaviours are very many.
TreeAutomaton RandomTreeAutomaton(uint32_t states, uint32_t labels,
                                  bool permuting, std::mt19937_64& random);

// The automaton as a .json language file.
std::string AutomatonFile(const TreeAutomaton& automaton);

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_SUPPORT_REFERENCE_TREE_H_
