// Random documents that give an algorithm work to do. A run that is stuck, or a
// stack that stays low, would leave most table entries empty.

#ifndef HEDGEROW_CLIENT_MEASURE_INPUTS_H_
#define HEDGEROW_CLIENT_MEASURE_INPUTS_H_

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "core/automata/tree_automaton.h"
#include "core/languages/string_language.h"

namespace hedgerow::measure {

using Random = std::mt19937_64;

// One element of a sequence that is not empty.
template <typename Sequence>
auto AnyOf(const Sequence& sequence, Random& random) {
  return sequence[random() % sequence.size()];
}

// Of the labels that XML can write with no namespace, those that lead to the
// sink least often.
std::vector<std::string> LivelyLabels(const TreeAutomaton& automaton);
// A tree of `size` nodes, with both long paths and long rows of siblings.
std::string RandomXml(const std::vector<std::string>& labels, uint64_t size,
                      Random& random);

// A string of `size` symbols. With an automaton, its run pushes in the first
// half and pops in the second wherever it can. Otherwise the grammar derives
// it, or the most of it that it can.
std::u32string RandomText(const StringLanguage& language, uint64_t size,
                          Random& random);
// Puts an internal symbol in place of each unmatched call and return.
void MakeWellMatched(const VisiblyPushdownAutomaton& automaton,
                     std::u32string& text);

}  // namespace hedgerow::measure

#endif  // HEDGEROW_CLIENT_MEASURE_INPUTS_H_
