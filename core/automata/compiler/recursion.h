// Sorts a grammar's recursion into what a finite automaton can follow and what
// needs a stack.
//
// A group of expressions that lead to each other is regular if every step round
// it is at the head of a sequence, or every step at the tail, or if all its
// cycles pass one rule and come back to it at its head or tail. A call of such
// a rule can be a jump to its entry, and a return a jump to every caller
// (Mohri and Nederhof, 2001). What lies in a nest is on no cycle, since the
// stack keeps track of it.

#ifndef HEDGEROW_CORE_AUTOMATA_COMPILER_RECURSION_H_
#define HEDGEROW_CORE_AUTOMATA_COMPILER_RECURSION_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "core/automata/compiler/extended_grammar.h"

namespace hedgerow {

struct Recursion {
  enum Kind : uint8_t { kNone, kRegular, kSelfEmbedding };

  Kind KindOf(uint32_t expression) const { return kinds[group_of[expression]]; }

  std::vector<uint32_t> group_of;  // [expression]
  std::vector<Kind> kinds;         // [group]
  // [rule]: whether calls from its own group jump to it. Others are inlined.
  std::vector<bool> is_jumped_to;
  // The first reachable rule that embeds itself.
  std::optional<uint32_t> self_embedding_rule;
};

Recursion AnalyseRecursion(const ExtendedGrammar& grammar);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_COMPILER_RECURSION_H_
