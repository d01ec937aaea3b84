// Marks stretches of sequences as nests, which an automaton enters with a push
// and leaves with a pop. No marking changes the language; a good one leaves no
// self-embedding and no symbol with two roles in one state.
//
// The terminals may hide in other rules: JSON's `array` becomes
//   ws Nest("[", ws [values] ws, "]") ws.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_NESTING_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_NESTING_H_

#include "core/automata/compiler/extended_grammar.h"

namespace hedgerow {

// Nests self-embedding that lies in (), [], {} or <>.
void NestInBrackets(ExtendedGrammar& grammar);

// Nests self-embedding between any two terminals: on each side the one nearest
// to it, or the farthest.
void NestInTerminals(ExtendedGrammar& grammar, bool nearest_opens,
                     bool nearest_closes);

// Nests whatever else lies between the terminals of some nest, as the "[]" in
// `"[]" / "[" values "]"`. False if there was nothing.
bool NestLookalikes(ExtendedGrammar& grammar);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_NESTING_H_
