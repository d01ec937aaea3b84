// From a grammar to a deterministic automaton: finite if all recursion is at
// the head or tail of rules, and realtime pushdown if the rest lies between an
// opening and a closing terminal. Several ways to find those are tried in turn.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_COMPILER_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_COMPILER_H_

#include "absl/status/statusor.h"
#include "core/automata/compiler/extended_grammar.h"
#include "core/automata/compiler/network.h"
#include "core/automata/pushdown_automaton.h"

namespace hedgerow {

// The result enters its sink as soon as no valid string can follow, and states
// that behave alike are merged. FAILED_PRECONDITION, naming a rule, if the
// grammar is of neither kind; RESOURCE_EXHAUSTED at the state budget.
absl::StatusOr<PushdownAutomaton> CompileAutomaton(ExtendedGrammar trimmed);
absl::StatusOr<PushdownAutomaton> CompileAutomaton(const Network& network);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_COMPILER_H_
