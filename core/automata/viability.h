// Which configurations of a pushdown automaton can still reach acceptance.
//
// They form a regular set of (state, stack), found by saturation (Bouajjani,
// Esparza and Maler, 1997). Reading a stack from the bottom up gives its
// outlook: the states from which some text would be accepted.

#ifndef HEDGEROW_CORE_AUTOMATA_VIABILITY_H_
#define HEDGEROW_CORE_AUTOMATA_VIABILITY_H_

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/automata/pushdown_automaton.h"
#include "core/base/sorted.h"

namespace hedgerow {

class Viability {
 public:
  using Outlook = uint32_t;
  static constexpr Outlook kEmptyStack = 0;

  // Nothing, if the automaton is too large to analyse in a moment.
  static std::optional<Viability> Of(const PushdownAutomaton& automaton);

  Outlook Push(Outlook below, uint32_t top);
  bool IsViable(uint32_t state, Outlook outlook) const;

 private:
  Viability() = default;

  // [top]: (from, to) if some text takes `top` off and leads so. One more
  // state stands for having accepted, after which everything comes off.
  std::vector<std::vector<std::pair<uint32_t, uint32_t>>> pops_;
  ListNumbers outlooks_;
  absl::flat_hash_map<std::pair<Outlook, uint32_t>, Outlook> pushed_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_VIABILITY_H_
