// The automaton's side of the hierarchy. The code that shapes zones reaches
// values only through this interface, so it is the same for every algebra.

#ifndef HEDGEROW_CORE_TREES_VALUES_H_
#define HEDGEROW_CORE_TREES_VALUES_H_

#include <cstddef>
#include <memory>

#include "core/automata/forest_algebra.h"
#include "core/automata/tree_automaton.h"
#include "core/pram/memory.h"
#include "core/trees/partition.h"

namespace hedgerow::trees {

class Hierarchy;

// Where the primary hierarchy holds an item's boundary nodes.
struct Corners {
  Place first;
  Place last;
  Place lower;
};

// Replaces `removed` items from slot `at` on, all children of `parent` or below
// them, by `inserted` leaves. One of the two is 0, and `inserted` at most 1.
struct Splice {
  int parent;
  int at;
  int removed;
  int inserted;

  int shift() const { return inserted - removed; }
  int OldSlot(int slot) const { return slot < at ? slot : slot - shift(); }
  bool IsNew(int slot) const { return inserted == 1 && slot == at; }
};

// Each function expects the layout's links, items and `toward` table in place.
class Values {
 public:
  virtual ~Values() = default;

  virtual size_t value_bytes() const = 0;
  virtual size_t algebra_bytes() const = 0;

  // Fills a table from its items' values, on one processor. For loading.
  virtual void FillFromItems(Processor& p, const Hierarchy& hierarchy,
                             const Layout& zone) = 0;
  // Fills a table from the primary hierarchy, in constant depth.
  virtual void FillFromPrimary(Processor& p, const Hierarchy& hierarchy,
                               const Layout& zone,
                               const pram::Scratch<Corners>& corners) = 0;
  // Takes in a change to one item, in constant depth. `reshaped` says that the
  // item has lost a hole. Returns false only if the zone's value is as before.
  virtual bool Refresh(Processor& p, const Hierarchy& hierarchy,
                       const Layout& zone, int slot, bool reshaped) = 0;
  // Fills the table of `zone`, which is `old` after a splice, in constant
  // depth.
  virtual void FillFromOld(Processor& p, const Hierarchy& hierarchy,
                           const Layout& zone, const Layout& old,
                           const Splice& splice) = 0;

  // Whether the automaton accepts a node's subtree; kNowhere is the whole tree.
  virtual bool Accepts(Processor& p, const Hierarchy& hierarchy,
                       Place node) = 0;
};

// The argument must outlive the result.
std::unique_ptr<Values> MakeValues(ForestAlgebra& algebra);
// Numbers the automaton's behaviours if they are few, and else stores them in
// the tables as plain vectors, if a vector takes at most `most_value_bytes`.
std::unique_ptr<Values> MakeValues(const TreeAutomaton& automaton,
                                   size_t most_value_bytes);
// For an automaton whose behaviours fit ByteAlgebra.
std::unique_ptr<Values> MakeByteValues(const TreeAutomaton& automaton);
// Null if the automaton has too many states for plain vectors.
std::unique_ptr<Values> MakeVectorValues(const TreeAutomaton& automaton);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_VALUES_H_
