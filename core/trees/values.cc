#include "core/trees/values.h"

#include "core/automata/tree_algebras.h"
#include "core/trees/typed_values.h"

namespace hedgerow::trees {

std::unique_ptr<Values> MakeValues(ForestAlgebra& algebra) {
  const std::shared_ptr<ForestAlgebra> borrowed(std::shared_ptr<void>(),
                                                &algebra);
  return std::make_unique<TypedValues<ForestAlgebra>>(borrowed, nullptr);
}

std::unique_ptr<Values> MakeValues(const TreeAutomaton& automaton,
                                   size_t most_value_bytes) {
  const size_t behaviours = MostBehaviours(automaton);
  if (behaviours <= ByteAlgebra::kMostValues) return MakeByteValues(automaton);
  if (behaviours > kFewBehaviours) {
    std::unique_ptr<Values> vectors = MakeVectorValues(automaton);
    if (vectors != nullptr && vectors->value_bytes() <= most_value_bytes)
      return vectors;
  }
  return AutomatonValues<NumberedAlgebra, ForestAlgebra>(automaton);
}

}  // namespace hedgerow::trees
