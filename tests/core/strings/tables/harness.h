// What the tests of the paper's string algorithms share.

#ifndef HEDGEROW_TESTS_CORE_STRINGS_TABLES_HARNESS_H_
#define HEDGEROW_TESTS_CORE_STRINGS_TABLES_HARNESS_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "core/languages/string_language.h"
#include "core/strings/string_engine.h"
#include "tests/support/environment.h"

namespace hedgerow::strings {

class Dice {
 public:
  explicit Dice(uint64_t seed) : bits_(seed) {}
  uint32_t Below(size_t bound) { return bits_() % bound; }
  bool OneIn(uint32_t odds) { return Below(odds) == 0; }
  char Of(std::string_view letters) { return letters[Below(letters.size())]; }
  std::string Word(std::string_view letters, size_t length);

 private:
  std::mt19937_64 bits_;
};

// A class for each letter.
Alphabet AlphabetOf(std::string_view letters);
// Over the calls ( [, the returns ) ] and the internal symbols x y.
VisiblyPushdownAutomaton RandomVisiblyPushdown(Dice& dice);
// The reference evaluator: runs the automaton on a stack.
uint32_t RunVisiblyPushdown(const VisiblyPushdownAutomaton& automaton,
                            uint32_t state, std::string_view text,
                            std::vector<uint32_t>& stack);
bool ReferenceAccepts(const VisiblyPushdownAutomaton& automaton,
                      std::string_view text);

StringLanguage::Pointer ExampleLanguage(const std::string& file);
std::string TextOf(const StringEngine& engine);

// Calls trial(dice, machine, options) with `count` seeds, or ten times as many
// in a long run, under several epsilons. Every fourth machine is checked.
void ForEachTrial(
    int count,
    const std::function<void(Dice&, pram::Machine&, const EngineOptions&)>&);

// Makes a random edit to both the engine and `text`, which grows no longer than
// `longest`. Of the letters, the first third tends to the left of the string
// and the second to the right, so that stacks get deep.
void EditAtRandom(Dice& dice, pram::Machine& machine, StringEngine& engine,
                  std::string& text, std::string_view letters, size_t longest);

// Compares every substring's verdict with accepts(begin, end).
void ExpectVerdicts(pram::Machine& machine, StringEngine& engine,
                    const std::function<bool(size_t, size_t)>& accepts);

// What the costliest of some edits and queries cost at one size.
struct SizedCost {
  // Makes an edit and then a query, and keeps their costs if they are higher.
  void Edit(StringEngine& engine, size_t begin, size_t end,
            const std::string& word);

  size_t size;
  pram::Cost edit;
  pram::Cost query;
};
// Relabels, inserts and deletes at several places. Leaves the text as it was.
SizedCost CostliestEdit(StringEngine& engine);

struct Bound {
  double factor;
  double exponent;
  uint64_t depth;
  uint64_t query_work;
};
// Expects work of at most factor * size^exponent at each size, and that work
// which grew from the first size with the next exponent would pass that.
void ExpectWithin(const std::vector<SizedCost>& costs, const Bound& bound);

}  // namespace hedgerow::strings

#endif  // HEDGEROW_TESTS_CORE_STRINGS_TABLES_HARNESS_H_
