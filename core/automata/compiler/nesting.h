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
// to it, or the farthest. False if there was none.
bool NestInTerminals(ExtendedGrammar& grammar, bool nearest_opens,
                     bool nearest_closes);

// Nests whatever else lies between the terminals of some nest, as the "[]" in
// `"[]" / "[" values "]"`. With `any_closer`, it may end in the closing
// terminal of another nest, or in any closing bracket. False if there was
// nothing.
bool NestLookalikes(ExtendedGrammar& grammar, bool any_closer);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_NESTING_H_
