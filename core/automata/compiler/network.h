// A nondeterministic automaton whose edges may call nests: the step between a
// grammar and a deterministic automaton.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_NETWORK_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_NETWORK_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/automata/alphabet.h"
#include "core/automata/compiler/extended_grammar.h"
#include "core/automata/compiler/twins.h"
#include "core/automata/grammar.h"

namespace hedgerow {

// The top level and each nest's body have nodes of their own. From every node
// that kStart leads to, some way leads to the end of its level.
struct Network {
  static constexpr uint32_t kStart = 0;
  static constexpr uint32_t kFinal = 1;

  struct Edge {
    enum Kind : uint8_t {
      kEmpty,
      kRead,    // A symbol of labels[index].
      kCall,    // All of nests[index].
      kReturn,  // The closing symbol of nests[index]; `to` has no meaning.
      kAssert,  // Assertion(index). Only while the network is being built.
      kGuess,   // Empty, for rules[index]; see guesses.h. Likewise.
    };
    Kind kind;
    uint32_t index;
    uint32_t to;
  };
  struct Nest {
    uint32_t open;  // Labels.
    uint32_t close;
    uint32_t entry;
    std::string rule;
  };

  Alphabet alphabet;
  std::vector<std::vector<uint32_t>> labels;  // Lists of symbols.
  std::vector<std::vector<Edge>> edges;       // [node]
  std::vector<Nest> nests;
  Twins twins;
};

// For a trimmed grammar that has nests or assertions, but not both.
// FAILED_PRECONDITION, naming the rule, if one embeds itself outside a nest and
// may need a stack for it; RESOURCE_EXHAUSTED at the state budget.
absl::StatusOr<Network> BuildNetwork(const ExtendedGrammar& grammar);

// The left-linear grammar of a network with no nests.
Grammar ToBnf(const Network& network);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_NETWORK_H_
