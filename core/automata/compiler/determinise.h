// The subset construction, with a stack for nests.
//
// A state is a set of nodes of the innermost open nests, and a stack symbol the
// set of (nest, node to go on from) that one opening symbol called. So a state
// says nothing of the levels round it, and a stretch of text is entered in few
// states. A symbol may have one role in each state: read, call or return.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_DETERMINISE_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_DETERMINISE_H_

#include "absl/status/statusor.h"
#include "core/automata/compiler/network.h"
#include "core/automata/pushdown_automaton.h"

namespace hedgerow {

// The result enters its sink as soon as no valid string can follow.
// FAILED_PRECONDITION, naming the rule, if a symbol has two roles in one state;
// RESOURCE_EXHAUSTED at the state budget.
absl::StatusOr<PushdownAutomaton> Determinise(const Network& network);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_DETERMINISE_H_
