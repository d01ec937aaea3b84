// A context-free grammar in plain BNF, over classes of code points.

#ifndef HEDGEROW_CORE_AUTOMATA_GRAMMAR_H_
#define HEDGEROW_CORE_AUTOMATA_GRAMMAR_H_

#include <cstdint>
#include <vector>

#include "core/automata/alphabet.h"

namespace hedgerow {

// The symbols below alphabet.size() are the terminals, one for each class. The
// rest, up to `symbols`, are the nonterminals. Empty rules, unit rules, cycles
// and nonterminals with no rule are allowed.
struct Grammar {
  struct Rule {
    uint32_t head;
    std::vector<uint32_t> body;
  };

  bool IsTerminal(uint32_t symbol) const { return symbol < alphabet.size(); }

  Alphabet alphabet;
  uint32_t symbols = 0;
  uint32_t start = 0;  // A nonterminal.
  std::vector<Rule> rules;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_GRAMMAR_H_
