#include "core/automata/tree_algebras.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"

#if defined(__x86_64__)
#include <tmmintrin.h>
#endif

namespace hedgerow {
namespace {

#if defined(__x86_64__)
[[gnu::target("ssse3")]] ByteMap<16> Shuffle(const ByteMap<16>& first,
                                             const ByteMap<16>& second) {
  ByteMap<16> result;
  _mm_storeu_si128(
      reinterpret_cast<__m128i*>(result.data()),
      _mm_shuffle_epi8(
          _mm_loadu_si128(reinterpret_cast<const __m128i*>(second.data())),
          _mm_loadu_si128(reinterpret_cast<const __m128i*>(first.data()))));
  return result;
}
#endif

constexpr size_t kFewMaps = 512;

// The seeds, each followed by any generators, unless they are more than a few.
std::optional<std::vector<StateMap>> SmallClosure(
    const std::vector<StateMap>& seeds,
    const absl::flat_hash_set<StateMap>& generators) {
  absl::flat_hash_set<StateMap> seen(seeds.begin(), seeds.end());
  std::vector<StateMap> products(seen.begin(), seen.end());
  for (size_t i = 0; i < products.size(); ++i) {
    if (products.size() > kFewMaps) return std::nullopt;
    for (const StateMap& generator : generators) {
      StateMap product = Then(products[i], generator);
      if (seen.insert(product).second) products.push_back(std::move(product));
    }
  }
  return products;
}

}  // namespace

ByteMap<16> Then(const ByteMap<16>& first, const ByteMap<16>& second) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("ssse3")) return Shuffle(first, second);
#endif
  return Then<ByteMap<16>>(first, second);
}

size_t VectorWidth(const TreeAutomaton& automaton) {
  return std::max(automaton.horizontal_states.size() + 1,
                  automaton.node_states.size());
}

size_t MostBehaviours(const TreeAutomaton& automaton) {
  // A behaviour is one map along siblings or, with a hole, two such maps and
  // one along a path of ancestors.
  const VectorAlgebra<StateMap> vectors(automaton);
  const std::vector<StateMap>& horizontal = vectors.horizontal();
  const std::optional<std::vector<StateMap>> along_siblings = SmallClosure(
      {vectors.Empty().left}, {horizontal.begin(), horizontal.end()});
  if (!along_siblings) return SIZE_MAX;

  absl::flat_hash_set<StateMap> after_child;
  for (const StateMap& right : *along_siblings) {
    for (const StateMap& vertical : vectors.vertical())
      after_child.insert(Then(right, vertical));
  }
  absl::flat_hash_set<StateMap> one_level_up;
  for (size_t before = 0; before < automaton.horizontal_states.size();
       ++before) {
    StateMap read_child;
    for (const StateMap& row : horizontal) read_child.push_back(row[before]);
    for (const StateMap& rest : after_child)
      one_level_up.insert(Then(read_child, rest));
    if (one_level_up.size() > kFewMaps) return SIZE_MAX;
  }
  const std::optional<std::vector<StateMap>> along_ancestors =
      SmallClosure(automaton.vertical, one_level_up);
  if (!along_ancestors) return SIZE_MAX;
  const size_t runs = along_siblings->size();
  return runs + runs * along_ancestors->size() * runs;
}

NumberedAlgebra::NumberedAlgebra(const TreeAutomaton& automaton)
    : vectors_(automaton) {
  behaviours_.Intern(vectors_.Empty());
}

ForestAlgebra::Value NumberedAlgebra::MakeNode(Label label) {
  return behaviours_.Intern(vectors_.Node(label));
}

ForestAlgebra::Value NumberedAlgebra::MakeConcat(Value left, Value right) {
  return behaviours_.Intern(
      vectors_.Concat(behaviours_[left], behaviours_[right]));
}

ForestAlgebra::Value NumberedAlgebra::MakePlug(Value outer, Value inner) {
  return behaviours_.Intern(
      vectors_.Plug(behaviours_[outer], behaviours_[inner]));
}

size_t NumberedAlgebra::ValueBytes() const {
  return vectors_.bytes() + behaviours_.bytes() +
         behaviours_.size() * 3 * vectors_.map_bytes();
}

ByteAlgebra::ByteAlgebra(const TreeAutomaton& automaton) : numbers_(automaton) {
  Admit(kEmpty);
}

ByteAlgebra::Value ByteAlgebra::Admit(ForestAlgebra::Value number) {
  HEDGEROW_CHECK(number < kMostValues);
  while (products_.size() <= number) {
    Products& products = products_.emplace_back();
    products.concat.fill(kUnknown);
    products.plug.fill(kUnknown);
  }
  return static_cast<Value>(number);
}

ByteAlgebra::Value ByteAlgebra::LearnConcat(Value left, Value right) {
  const Value product = Admit(numbers_.Concat(left, right));
  return products_[left].concat[right] = product;
}

ByteAlgebra::Value ByteAlgebra::LearnPlug(Value outer, Value inner) {
  const Value product = Admit(numbers_.Plug(outer, inner));
  return products_[outer].plug[inner] = product;
}

}  // namespace hedgerow
