// Proves that self-embedding needs no stack, as in `list = item *("," list)`.
//
// In a network, a rule that calls itself jumps to its own entry and comes back
// from its own exit. The first edge is sure if nothing need follow the call,
// and the second if nothing need come before it; otherwise each is a guess.
// Without its guesses the network takes only valid strings, and with them it
// takes every valid string. If it takes the same either way, it is exact.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_GUESSES_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_GUESSES_H_

#include <cstdint>
#include <optional>

#include "core/automata/compiler/network.h"

namespace hedgerow {

// Turns the guesses into empty edges if they add no string at any level. If
// not, returns the rule of one that does, or `suspect` if it takes too long to
// tell.
std::optional<uint32_t> ConfirmGuesses(Network& network, uint32_t suspect);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_GUESSES_H_
