// Brings a bracket and its partner into one sequence, where they can be nested.
// The language stays as it is:
//   "[" ("]" / values "]")                   "[" "]" / "[" values "]"
//   "(" rest, with rest = ")" / item rest    "(" *item ")"

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_BRACKETS_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_BRACKETS_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "core/automata/compiler/extended_grammar.h"

namespace hedgerow {

// The pairs (), [], {} and <> as numbers of sets. A bracket that the grammar
// lacks is sets.size().
std::vector<std::pair<uint32_t, uint32_t>> BracketsOf(
    const ExtendedGrammar& grammar);

// For a grammar with no nests. False if no bracket lay hidden.
bool GatherBrackets(ExtendedGrammar& grammar);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_BRACKETS_H_
