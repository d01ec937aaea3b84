// Apart from values.cc, so that each compiles with the inliner's whole budget.

#include "core/automata/tree_algebras.h"
#include "core/trees/typed_values.h"
#include "core/trees/values.h"

namespace hedgerow::trees {

std::unique_ptr<Values> MakeByteValues(const TreeAutomaton& automaton) {
  return AutomatonValues<ByteAlgebra>(automaton);
}

}  // namespace hedgerow::trees
