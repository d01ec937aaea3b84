// The values of forests under a HedgeAutomaton, found as they are needed.
//
// A forest's value is the relation on states that its top-level nodes and text
// make, and two bits: whether any node in it is faulty, and whether any is
// marked. A node is the letter of each of its cases that its children satisfy.
// If there is none it is faulty, and counts as all its namesakes, so that one
// fault does not make every ancestor faulty.
//
// A forest with a hole keeps one forest for each case of the hole's parent.
// Relations distribute over union, so when several cases hold their forests are
// united, and no subset of cases is ever listed.

#ifndef HEDGEROW_CORE_AUTOMATA_HEDGE_ALGEBRA_H_
#define HEDGEROW_CORE_AUTOMATA_HEDGE_ALGEBRA_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/automata/forest_algebra.h"
#include "core/automata/hedge_automaton.h"
#include "core/base/interner.h"

namespace hedgerow {

// All that the automaton sees of an element.
struct HedgeLabel {
  // A declaration or pattern that the name and the attributes fit.
  struct Case {
    Letter letter = 0;
    HedgeAutomaton::Model model = 0;
    bool fits_as_leaf = false;  // Whether the text alone is valid content.

    friend bool operator==(const Case&, const Case&) = default;
    template <typename H>
    friend H AbslHashValue(H hash, const Case& c) {
      return H::combine(std::move(hash), uint64_t{c.letter} << 32 | c.model,
                        c.fits_as_leaf);
    }
  };

  absl::InlinedVector<Case, 2> cases;
  uint32_t namesakes = 0;
  Letter head = HedgeAutomaton::kNoText;  // Before the first child.
  Letter tail = HedgeAutomaton::kNoText;  // Up to the next sibling.
  bool marked = false;

  friend bool operator==(const HedgeLabel&, const HedgeLabel&) = default;
  template <typename H>
  friend H AbslHashValue(H hash, const HedgeLabel& label) {
    for (const Case& each : label.cases)
      hash = H::combine(std::move(hash), each);
    return H::combine(std::move(hash), uint64_t{label.namesakes} << 32 |
                                           label.head << 8 | label.tail << 1 |
                                           (label.marked ? 1 : 0));
  }
};

class HedgeAlgebra final : public ForestAlgebra {
 public:
  // `automaton` must outlive this.
  explicit HedgeAlgebra(const HedgeAutomaton& automaton);

  Label Intern(const HedgeLabel& label) { return labels_.Intern(label); }
  const HedgeLabel& label(Label number) const { return labels_[number]; }

  // Of a forest without a hole.
  bool HasFault(Value forest) const { return values_[forest].fault; }
  // Whether the tree with this value is a valid document.
  bool IsDocument(Value tree);
  ModelRun After(const ModelRun& run, Value forest) const;

  // For ZoneTree::Search: these are about the nodes of `part` alone.
  bool HasFault(Value part, Value below);
  bool HasMark(Value part) const;

 private:
  using Relation = HedgeAutomaton::Relation;

  // What becomes of a forest with a hole if the hole's parent meets one case.
  struct Branch {
    HedgeAutomaton::Model model = 0;
    Letter head = 0;
    bool fits_as_leaf = false;
    // How far up from the hole this case alone leaves the ancestors without
    // fault. Of several cases that hold, only those that reach furthest count.
    uint32_t reach = 0;
    Value forest = kEmpty;

    friend bool operator==(const Branch&, const Branch&) = default;
    template <typename H>
    friend H AbslHashValue(H hash, const Branch& b) {
      return H::combine(std::move(hash), b.model, b.head, b.fits_as_leaf,
                        b.reach, b.forest);
    }
  };
  struct Meaning {
    // Without a hole:
    uint32_t relation = 0;
    bool fault = false;
    bool marked = false;
    // With one:
    Value otherwise = kEmpty;  // If no case holds. Never kEmpty.
    absl::InlinedVector<Branch, 1> branches;

    friend bool operator==(const Meaning&, const Meaning&) = default;
    template <typename H>
    friend H AbslHashValue(H hash, const Meaning& m) {
      return H::combine(std::move(hash), m.relation, m.fault, m.marked,
                        m.otherwise, m.branches);
    }
  };
  struct Filled {
    uint32_t reach;
    Value forest;
  };

  Value MakeNode(Label number) override;
  Value MakeConcat(Value left, Value right) override;
  Value MakePlug(Value outer, Value inner) override;
  size_t ValueBytes() const override;

  bool HasHole(Value value) const { return values_[value].otherwise != kEmpty; }
  const Relation& RelationOf(Value forest) const {
    return relations_[values_[forest].relation];
  }
  uint32_t NumberOf(const Relation& relation);
  Value Forest(uint32_t relation, bool fault, bool marked);
  Value Text(Letter letter);
  Filled Fill(Value outer, Value forest);
  Value Normalized(Meaning context);

  const HedgeAutomaton& automaton_;
  Interner<HedgeLabel> labels_;
  Interner<Relation> relations_;
  Interner<Meaning> values_;
  size_t owned_bytes_ = 0;
  // The last answer of IsDocument, which few edits change.
  Value judged_ = kEmpty;
  bool verdict_ = false;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_HEDGE_ALGEBRA_H_
