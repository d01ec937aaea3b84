// The behaviours of a tree automaton on forests, as plain vectors and by
// number.

#ifndef HEDGEROW_CORE_AUTOMATA_TREE_ALGEBRAS_H_
#define HEDGEROW_CORE_AUTOMATA_TREE_ALGEBRAS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/automata/forest_algebra.h"
#include "core/automata/tree_automaton.h"
#include "core/base/interner.h"

namespace hedgerow {

// Functions between states, as vectors. Unused entries lead to the sink.
template <size_t kWidth>
using ByteMap = std::array<uint8_t, kWidth>;
using StateMap = std::vector<uint32_t>;

// `first`, then `second`.
template <typename Map>
Map Then(const Map& first, const Map& second) {
  Map result = first;
  for (auto& state : result) state = second[state];
  return result;
}
// One byte shuffle, where the processor has it.
ByteMap<16> Then(const ByteMap<16>& first, const ByteMap<16>& second);

// The entries that a vector needs: the horizontal states and one more.
size_t VectorWidth(const TreeAutomaton& automaton);

// At least the number of the automaton's behaviours; SIZE_MAX if they are too
// many to count quickly.
size_t MostBehaviours(const TreeAutomaton& automaton);
// So few that numbering them all is safe.
inline constexpr size_t kFewBehaviours = size_t{1} << 22;

// What a forest does to the horizontal automaton.
template <typename Map>
struct Behaviour {
  // Across the whole forest or, if it has a hole, up to the tree with the hole.
  Map left{};
  // From the state after reading the hole to the node state of that tree.
  Map through{};
  Map right{};
  bool has_hole = false;

  friend bool operator==(const Behaviour&, const Behaviour&) = default;
  template <typename H>
  friend H AbslHashValue(H state, const Behaviour& b) {
    return H::combine(std::move(state), b.left, b.through, b.right, b.has_hole);
  }
};

// Values are the vectors themselves, so memory does not grow with edits.
// Two node states may drive the horizontal automaton alike though only one
// accepts, so an extra horizontal state, the probe, survives exactly the
// accepting ones.
template <typename Map>
class VectorAlgebra {
 public:
  using Value = Behaviour<Map>;

  explicit VectorAlgebra(const TreeAutomaton& automaton)
      : start_(automaton.start), probe_(automaton.horizontal_states.size()) {
    Map blank{};
    if constexpr (std::is_same_v<Map, StateMap>)
      blank.resize(VectorWidth(automaton));
    const auto widened = [&](const std::vector<uint32_t>& row) {
      Map map = blank;
      std::copy(row.begin(), row.end(), map.begin());
      return map;
    };
    empty_.left = blank;
    for (size_t state = 0; state <= probe_; ++state) empty_.left[state] = state;
    for (size_t state = 0; state < automaton.horizontal.size(); ++state) {
      horizontal_.push_back(widened(automaton.horizontal[state]));
      if (automaton.accepting[state]) horizontal_.back()[probe_] = probe_;
    }
    for (const auto& row : automaton.vertical)
      vertical_.push_back(widened(row));
  }

  const Value& Empty() const { return empty_; }
  Value Node(Label label) const {
    return {empty_.left, vertical_[label], empty_.left, true};
  }

  Value Concat(const Value& a, const Value& b) const {
    if (a.has_hole) return {a.left, a.through, Then(a.right, b.left), true};
    return {Then(a.left, b.left), b.through, b.right, b.has_hole};
  }

  Value Plug(const Value& outer, const Value& inner) const {
    const size_t entry = inner.left[start_];
    if (!inner.has_hole) {
      return {Then(Then(outer.left, horizontal_[outer.through[entry]]),
                   outer.right)};
    }
    Value result = outer;
    for (size_t state = 0; state < probe_; ++state) {
      result.through[state] =
          outer.through[inner.right[horizontal_[inner.through[state]][entry]]];
    }
    return result;
  }

  bool Accepts(const Value& tree) const { return tree.left[probe_] == probe_; }
  const std::vector<Map>& horizontal() const { return horizontal_; }
  const std::vector<Map>& vertical() const { return vertical_; }
  size_t bytes() const {
    return (horizontal_.size() + vertical_.size()) * map_bytes();
  }
  size_t map_bytes() const {
    return empty_.left.size() * sizeof(empty_.left[0]);
  }

 private:
  size_t start_;
  size_t probe_;
  Value empty_;
  std::vector<Map> horizontal_;  // By node state.
  std::vector<Map> vertical_;    // By label.
};

// Gives each distinct vector a number.
class NumberedAlgebra final : public ForestAlgebra {
 public:
  explicit NumberedAlgebra(const TreeAutomaton& automaton);
  bool Accepts(Value tree) const { return vectors_.Accepts(behaviours_[tree]); }

 private:
  Value MakeNode(Label label) override;
  Value MakeConcat(Value left, Value right) override;
  Value MakePlug(Value outer, Value inner) override;
  size_t ValueBytes() const override;

  VectorAlgebra<StateMap> vectors_;
  Interner<Behaviour<StateMap>> behaviours_;
};

// A NumberedAlgebra whose numbers fit a byte. That makes zones' tables a
// quarter the size, and lets products be looked up without a hash. Requires
// MostBehaviours(automaton) <= kMostValues.
class ByteAlgebra {
 public:
  // A store through a plain uint8_t could change anything, to the compiler.
  enum Value : uint8_t { kEmpty = ForestAlgebra::kEmpty, kUnknown = 255 };
  static constexpr size_t kMostValues = kUnknown;

  explicit ByteAlgebra(const TreeAutomaton& automaton);

  static Value Empty() { return kEmpty; }
  Value Node(Label label) { return Admit(numbers_.Node(label)); }
  Value Concat(Value left, Value right) {
    const Value known = products_[left].concat[right];
    if (known == kUnknown) [[unlikely]]
      return LearnConcat(left, right);
    return known;
  }
  Value Plug(Value outer, Value inner) {
    const Value known = products_[outer].plug[inner];
    if (known == kUnknown) [[unlikely]]
      return LearnPlug(outer, inner);
    return known;
  }
  bool Accepts(Value tree) const { return numbers_.Accepts(tree); }
  size_t bytes() const {
    return numbers_.bytes() + products_.capacity() * sizeof(Products);
  }

 private:
  // With one first operand, by the second.
  struct Products {
    std::array<Value, 256> concat;
    std::array<Value, 256> plug;
  };

  // Makes room for the products of a number.
  Value Admit(ForestAlgebra::Value number);
  Value LearnConcat(Value left, Value right);
  Value LearnPlug(Value outer, Value inner);

  NumberedAlgebra numbers_;
  std::vector<Products> products_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_TREE_ALGEBRAS_H_
