#include <algorithm>
#include <cstdint>

#include "absl/strings/str_format.h"
#include "core/document/tree/advice.h"

namespace hedgerow::tree {
namespace {

constexpr uint32_t kSink = TreeAutomaton::kSink;

struct Evaluation {
  Node node;
  Node parent;
  uint32_t horizontal;  // After its children.
  uint32_t state = kSink;
  bool has_failed_child = false;
};

// Calls visit(evaluation) for each node of a subtree, after its children.
template <typename Visit>
void Evaluate(Processor& p, const ElementTree& tree, Node subtree,
              const Visit& visit) {
  const TreeAutomaton& automaton = *tree.labeller().language().automaton();
  std::vector<std::pair<Evaluation, uint32_t>> open;  // With its last index.
  uint32_t index = 0;
  tree.zones().Walk(p, subtree, [&](Node node, trees::Symbol, uint32_t size) {
    const Node parent = open.empty() ? kNoNode : open.back().first.node;
    open.push_back({{node, parent, automaton.start}, index + size - 1});
    while (!open.empty() && open.back().second == index) {
      Evaluation done = open.back().first;
      open.pop_back();
      done.state =
          automaton.vertical[tree[done.node].symbol.label][done.horizontal];
      visit(done);
      if (open.empty()) break;
      Evaluation& above = open.back().first;
      above.horizontal = automaton.horizontal[done.state][above.horizontal];
      above.has_failed_child |= done.state == kSink;
    }
    ++index;
  });
}

template <typename Fits>
std::vector<std::string> LabelsThat(const TreeAutomaton& automaton,
                                    const Fits& fits) {
  std::vector<std::string> labels;
  for (Label label = 1; label < automaton.labels.size(); ++label) {
    if (fits(automaton.vertical[label])) {
      labels.push_back(automaton.labels[label]);
    }
  }
  std::sort(labels.begin(), labels.end());
  return labels;
}

}  // namespace

std::vector<Finding> ExplainAutomaton(Processor& p, const ElementTree& tree,
                                      size_t limit) {
  const TreeAutomaton& automaton = *tree.labeller().language().automaton();
  std::vector<Finding> findings;
  Evaluate(p, tree, kRoot, [&](const Evaluation& done) {
    const bool fails = done.state == kSink && !done.has_failed_child;
    const bool rejects = done.node == kRoot && done.state != kSink;
    if (findings.size() >= limit || (!fails && !rejects)) return;
    const std::string& name = tree.labeller().NameOf(tree[done.node]);
    std::string message;
    if (rejects) {
      message =
          absl::StrFormat("<%s> ends in the state %s, which does not accept",
                          name, automaton.node_states[done.state]);
    } else if (tree[done.node].symbol.label == TreeAutomaton::kUnknownLabel) {
      message = absl::StrFormat("the automaton has no label <%s>", name);
    } else {
      message = absl::StrFormat(
          "the automaton has no transition for <%s> with these children", name);
    }
    findings.push_back(
        {done.node, {message, LabelsThat(automaton, [&](const auto& vertical) {
                       const uint32_t state = vertical[done.horizontal];
                       return rejects ? automaton.accepting[state]
                                      : state != kSink;
                     })}});
  });
  return findings;
}

std::vector<std::string> SuggestAutomaton(Processor& p, const ElementTree& tree,
                                          Node parent, Node before) {
  const TreeAutomaton& automaton = *tree.labeller().language().automaton();
  uint32_t left = automaton.start;
  std::vector<uint32_t> right;
  Evaluate(p, tree, parent, [&](const Evaluation& done) {
    if (done.parent != parent) return;
    if (done.node == before || !right.empty()) {
      right.push_back(done.state);
    } else {
      left = automaton.horizontal[done.state][left];
    }
  });
  return LabelsThat(automaton, [&](const auto& vertical) {
    uint32_t at = automaton.horizontal[vertical[automaton.start]][left];
    for (const uint32_t state : right) at = automaton.horizontal[state][at];
    return automaton.vertical[tree[parent].symbol.label][at] != kSink;
  });
}

}  // namespace hedgerow::tree
