#include "core/trees/values.h"

#include <algorithm>

#include "core/automata/tree_algebras.h"
#include "core/trees/typed_values.h"

namespace hedgerow::trees {
namespace {

template <typename Base, typename Algebra>
std::unique_ptr<Values> AutomatonValues(const TreeAutomaton& automaton) {
  const auto algebra = std::make_shared<Algebra>(automaton);
  return std::make_unique<TypedValues<Base>>(
      algebra, [algebra](const typename Base::Value& tree) {
        return algebra->Accepts(tree);
      });
}

}  // namespace

std::unique_ptr<Values> MakeValues(ForestAlgebra& algebra) {
  const std::shared_ptr<ForestAlgebra> borrowed(std::shared_ptr<void>(),
                                                &algebra);
  return std::make_unique<TypedValues<ForestAlgebra>>(borrowed, nullptr);
}

std::unique_ptr<Values> MakeValues(const TreeAutomaton& automaton,
                                   size_t most_value_bytes) {
  using Narrow = VectorAlgebra<ByteMap<16>>;
  using Wide = VectorAlgebra<ByteMap<64>>;
  const size_t states = VectorWidth(automaton);
  const size_t value_bytes =
      states <= 16 ? sizeof(Narrow::Value) : sizeof(Wide::Value);
  if (states > 64 || value_bytes > most_value_bytes ||
      HasFewBehaviours(automaton)) {
    return AutomatonValues<ForestAlgebra, NumberedAlgebra>(automaton);
  }
  return states <= 16 ? AutomatonValues<Narrow, Narrow>(automaton)
                      : AutomatonValues<Wide, Wide>(automaton);
}

}  // namespace hedgerow::trees
