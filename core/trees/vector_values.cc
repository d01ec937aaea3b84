// Apart from values.cc, so that each compiles with the inliner's whole budget.

#include "core/automata/tree_algebras.h"
#include "core/trees/typed_values.h"
#include "core/trees/values.h"

namespace hedgerow::trees {

std::unique_ptr<Values> MakeVectorValues(const TreeAutomaton& automaton) {
  const size_t width = VectorWidth(automaton);
  if (width <= 16)
    return AutomatonValues<VectorAlgebra<ByteMap<16>>>(automaton);
  if (width <= 64)
    return AutomatonValues<VectorAlgebra<ByteMap<64>>>(automaton);
  return nullptr;
}

}  // namespace hedgerow::trees
