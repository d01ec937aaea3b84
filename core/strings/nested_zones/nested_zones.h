// Proposition 4.3: a visibly pushdown language on the tree engine, in constant
// depth and work O(n^epsilon) per symbol, while the string stays well-matched.
//
// Each symbol is one node under a root that reads nothing, so the symbol at
// position i has preorder rank i + 1. A call is the parent of all up to its
// return. Its label reads both; the return, its last child, reads nothing.
// "(x[])x" is the tree
//
//   root -+- ( -+- x
//         |     +- [ --- ]
//         |     +- )
//         +- x
//
// A query on any range climbs from its begin to a lowest common ancestor and
// descends to its end, and reads at most four values of the tree.

#ifndef HEDGEROW_CORE_STRINGS_NESTED_ZONES_NESTED_ZONES_H_
#define HEDGEROW_CORE_STRINGS_NESTED_ZONES_NESTED_ZONES_H_

#include <memory>
#include <string_view>

#include "core/automata/pushdown_automaton.h"
#include "core/strings/string_engine.h"

namespace hedgerow::strings {

// The engine takes two kinds of Replace: of symbols by as many of the same
// types, and of well-matched text by well-matched text, either of which may be
// empty. Any other, like loading ill-matched text, is FAILED_PRECONDITION.
// `automaton` must outlive the engine.
absl::StatusOr<std::unique_ptr<StringEngine>> LoadNestedZones(
    pram::Processor& p, const VisiblyPushdownAutomaton& automaton,
    std::string_view text, const EngineOptions& options);

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_NESTED_ZONES_NESTED_ZONES_H_
