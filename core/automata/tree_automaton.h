// The paper's deterministic bottom-up tree automaton, as complete tables.

#ifndef HEDGEROW_CORE_AUTOMATA_TREE_AUTOMATON_H_
#define HEDGEROW_CORE_AUTOMATA_TREE_AUTOMATON_H_

#include <cstdint>
#include <string>
#include <vector>

namespace hedgerow {

// `horizontal` reads the states of a node's children from `start`; `vertical`
// turns the result and the node's label into its state. Both kinds of state
// include a sink, number 0, which missing transitions lead to and which never
// leaves or accepts. Label 0 stands for every label that the file does not
// name.
struct TreeAutomaton {
  static constexpr uint32_t kSink = 0;
  static constexpr uint32_t kUnknownLabel = 0;

  std::vector<std::string> labels;
  std::vector<std::string> node_states;
  std::vector<std::string> horizontal_states;
  uint32_t start = 0;
  std::vector<bool> accepting;                    // [node state]
  std::vector<std::vector<uint32_t>> horizontal;  // [node state][from]
  std::vector<std::vector<uint32_t>> vertical;    // [label][from]
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_TREE_AUTOMATON_H_
