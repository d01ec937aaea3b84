#include "tests/support/reference_tree.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace hedgerow::testing {
namespace {

std::vector<std::string> Names(const char* prefix, uint32_t count) {
  std::vector<std::string> names;
  for (uint32_t i = 0; i <= count; ++i)
    names.push_back(prefix + std::to_string(i));
  return names;
}

// Row 0 and column 0 lead to the sink.
std::vector<std::vector<uint32_t>> RandomTable(uint32_t rows, uint32_t states,
                                               bool permuting,
                                               std::mt19937_64& random) {
  std::vector<std::vector<uint32_t>> table(rows + 1,
                                           std::vector<uint32_t>(states + 1));
  for (uint32_t row = 1; row <= rows; ++row) {
    std::iota(table[row].begin(), table[row].end(), 0);
    std::shuffle(table[row].begin() + 1, table[row].end(), random);
    for (uint32_t from = 1; !permuting && from <= states; ++from)
      table[row][from] = 1 + random() % states;
  }
  return table;
}

}  // namespace

ReferenceTree::ReferenceTree(uint32_t root_label)
    : nodes_{{root_label}}, living_{0}, position_{0} {}

uint32_t ReferenceTree::AddChild(uint32_t parent, uint32_t before,
                                 uint32_t label) {
  const uint32_t node = nodes_.size();
  const uint32_t previous =
      before == kNone ? nodes_[parent].last_child : nodes_[before].previous;
  nodes_.push_back({label, parent, kNone, kNone, previous, before});
  (previous == kNone ? nodes_[parent].first_child : nodes_[previous].next) =
      node;
  (before == kNone ? nodes_[parent].last_child : nodes_[before].previous) =
      node;
  position_.push_back(living_.size());
  living_.push_back(node);
  return node;
}

void ReferenceTree::Delete(uint32_t node) {
  for (const uint32_t gone : Preorder(node)) {
    living_[position_[gone]] = living_.back();
    position_[living_.back()] = position_[gone];
    living_.pop_back();
    position_[gone] = kNone;
  }
  const Node& old = nodes_[node];
  (old.previous == kNone ? nodes_[old.parent].first_child
                         : nodes_[old.previous].next) = old.next;
  (old.next == kNone ? nodes_[old.parent].last_child
                     : nodes_[old.next].previous) = old.previous;
}

std::vector<uint32_t> ReferenceTree::Preorder(uint32_t subtree) const {
  std::vector<uint32_t> order;
  for (std::vector<uint32_t> pending = {subtree}; !pending.empty();) {
    order.push_back(pending.back());
    pending.pop_back();
    for (uint32_t child = nodes_[order.back()].last_child; child != kNone;
         child = nodes_[child].previous) {
      pending.push_back(child);
    }
  }
  return order;
}

std::vector<bool> ReferenceTree::Verdicts(
    const TreeAutomaton& automaton) const {
  std::vector<uint32_t> states(nodes_.size());
  std::vector<bool> verdicts(nodes_.size());
  const std::vector<uint32_t> order = Preorder();
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    uint32_t read = automaton.start;
    for (uint32_t child = nodes_[*node].first_child; child != kNone;
         child = nodes_[child].next) {
      read = automaton.horizontal[states[child]][read];
    }
    states[*node] = automaton.vertical[nodes_[*node].label][read];
    verdicts[*node] = automaton.accepting[states[*node]];
  }
  return verdicts;
}

ReferenceTree RandomTree(TreeShape shape, uint32_t size, uint32_t labels,
                         std::mt19937_64& random) {
  ReferenceTree tree(1 + random() % labels);
  // Each node hangs somewhere on the path to the one before it.
  std::vector<uint32_t> path = {0};
  for (uint32_t node = 1; node < size; ++node) {
    size_t climb = 0;
    if (shape == TreeShape::kWide) climb = random() % 16 == 0 ? 0 : path.size();
    if (shape == TreeShape::kDeep) climb = random() % 8 == 0 ? 1 : 0;
    if (shape == TreeShape::kRandom) climb = random() % 3;
    path.resize(path.size() - std::min(climb, path.size() - 1));
    path.push_back(tree.AddChild(path.back(), ReferenceTree::kNone,
                                 1 + random() % labels));
  }
  return tree;
}

TreeAutomaton RandomTreeAutomaton(uint32_t states, uint32_t labels,
                                  bool permuting, std::mt19937_64& random) {
  TreeAutomaton automaton = {
      .labels = Names("l", labels),
      .node_states = Names("q", states),
      .horizontal_states = Names("p", states),
      .start = 1,
      .horizontal = RandomTable(states, states, permuting, random),
      .vertical = RandomTable(labels, states, permuting, random)};
  for (uint32_t state = 0; state <= states; ++state)
    automaton.accepting.push_back(state % 2 == 1);
  // A Latin square, so that a child's state shows whatever came before it.
  const std::vector<uint32_t> first = automaton.horizontal[1];
  const std::vector<uint32_t> outer = RandomTable(1, states, true, random)[1];
  for (uint32_t child = 1; permuting && child <= states; ++child) {
    for (uint32_t from = 1; from <= states; ++from) {
      automaton.horizontal[child][from] =
          outer[1 + (first[from] + child) % states];
    }
  }
  return automaton;
}

std::string AutomatonFile(const TreeAutomaton& automaton) {
  std::vector<std::string> accepting;
  std::vector<std::string> horizontal;
  std::vector<std::string> vertical;
  for (size_t state = 1; state < automaton.node_states.size(); ++state) {
    if (automaton.accepting[state])
      accepting.push_back('"' + automaton.node_states[state] + '"');
  }
  for (size_t from = 1; from < automaton.horizontal_states.size(); ++from) {
    const std::string& name = automaton.horizontal_states[from];
    for (size_t child = 1; child < automaton.node_states.size(); ++child) {
      horizontal.push_back(absl::StrFormat(
          R"({"from": "%s", "child": "%s", "to": "%s"})", name,
          automaton.node_states[child],
          automaton.horizontal_states[automaton.horizontal[child][from]]));
    }
    for (size_t label = 1; label < automaton.labels.size(); ++label) {
      vertical.push_back(absl::StrFormat(
          R"({"from": "%s", "label": "%s", "to": "%s"})", name,
          automaton.labels[label],
          automaton.node_states[automaton.vertical[label][from]]));
    }
  }
  return absl::StrFormat(
      R"({"treeAutomaton": {"start": "%s", "accepting": [%s], "horizontal": [%s], "vertical": [%s]}})",
      automaton.horizontal_states[automaton.start],
      absl::StrJoin(accepting, ", "), absl::StrJoin(horizontal, ",\n"),
      absl::StrJoin(vertical, ",\n"));
}

}  // namespace hedgerow::testing
