// Merges the nodes of a network that behave alike (bisimulation).
//
// Writing rules out makes many: `item *("," item)` has each node of `item`
// twice. Where a grammar is ambiguous, the subset construction would tell apart
// every combination of such copies.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_REDUCE_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_REDUCE_H_

#include <optional>

#include "core/automata/compiler/network.h"

namespace hedgerow {

// A network for the same language, with the same nests and no twins. Nothing if
// no two nodes are alike, or if it takes too long to find them.
std::optional<Network> Reduce(const Network& network);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_REDUCE_H_
