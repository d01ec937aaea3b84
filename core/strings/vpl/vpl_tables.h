// Theorem 4.4: a visibly pushdown language under any edit, in constant depth
// and work O(n^(2+epsilon)), CREW. A query reads one entry.
//
// The symbols' types alone say where each pop happens, so Theorem 4.2's pop-pos
// loses a position. The tables hold:
//   height       calls less returns before each position; it may be negative
//   left, right  from a position, the nearest one on that side that is d lower
//   open         for each range, how many of its calls it leaves unmatched
//   state        for each range and state, the state after the range, from the
//                empty stack
//   v-pop-state  for special k, positions j <= m and states p and q: the run
//                from p over [left(j, k), j) pushes exactly k symbols; the
//                entry is the state in which the run from q over [m, right(m,
//                k)) has popped them, or the sink if either run gets stuck
//
// In "(x[]x)", left(3, 2) is 0 and right(3, 2) is 6.

#ifndef HEDGEROW_CORE_STRINGS_VPL_VPL_TABLES_H_
#define HEDGEROW_CORE_STRINGS_VPL_VPL_TABLES_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "core/automata/pushdown_automaton.h"
#include "core/pram/memory.h"
#include "core/strings/tables/special_values.h"
#include "core/strings/tables/text.h"

namespace hedgerow::strings {

class VplTables {
 public:
  using Source = VisiblyPushdownAutomaton;
  struct Language {
    const Alphabet& alphabet() const { return automaton.alphabet; }
    const VisiblyPushdownAutomaton& automaton;  // Must outlive the tables.
  };
  static constexpr char kName[] = "vpl";
  static constexpr int kCopies = 2;

  // The automaton at a position.
  struct Head {
    Position position;
    uint32_t state;
  };
  // What the run from `bottom` has on its stack at `end`.
  struct Stack {
    Head bottom;
    Position end;
  };

  // See TableEngine.
  static double Bytes(const Language& language, uint64_t length,
                      double epsilon);
  VplTables(const Language& language, Text text, double epsilon);
  absl::Status Preprocess(pram::Processor& p);
  void Update(pram::Processor& p, const VplTables& old, Splice splice);
  bool Accepts(pram::Processor& p, Position begin, Position end) const;
  const Text& text() const { return text_; }

  // Look-ups, each in constant work. A jump may give kNowhere.
  int32_t Height(pram::Processor& p, Position position) const;
  Position Left(pram::Processor& p, Position position, uint32_t d) const;
  Position Right(pram::Processor& p, Position position, uint32_t d) const;
  uint32_t OpenCalls(pram::Processor& p, Position begin, Position end) const;
  uint32_t StateAt(pram::Processor& p, Head from, Position end) const;
  // v-pop-state for any k for which both jumps exist, in work O(1/theta).
  Head Pop(pram::Processor& p, Stack stack, Head head, uint32_t k) const;

  const SpecialValues& special() const { return special_; }

 private:
  using Symbol = VisiblyPushdownAutomaton::Symbol;

  static LayerShape PopShape(const VisiblyPushdownAutomaton& automaton);
  size_t StateIndex(Head from, Position end) const;
  size_t PopIndex(const Stack& stack, Head head, uint32_t k) const;

  const Symbol& SymbolAt(pram::Processor& p, Position position) const;
  uint32_t OpenReturns(pram::Processor& p, Position begin, Position end) const;
  // Takes the top symbol off a stack.
  uint32_t Uncover(pram::Processor& p, Stack& stack) const;
  // Runs on to the first unmatched return, which pops `top`.
  Head PopSymbol(pram::Processor& p, uint32_t top, Head head) const;

  // On the old tables: entries for the new string.
  Position NewLeft(pram::Processor& p, Splice splice, const Symbol& symbol,
                   Position position, uint32_t d) const;
  Position NewRight(pram::Processor& p, Splice splice, const Symbol& symbol,
                    Position position, uint32_t d) const;
  uint32_t NewOpenCalls(pram::Processor& p, Splice splice, const Symbol& symbol,
                        Position begin, Position end) const;
  uint32_t NewState(pram::Processor& p, Splice splice, const Symbol& symbol,
                    Head from, Position end) const;

  void StoreRange(pram::Processor& p, const VplTables& old, Splice splice,
                  Position begin, Position end);
  void UpdatePops(pram::Processor& p, const VplTables& old, Splice splice,
                  Position j, Position m, uint32_t number);
  void PreprocessPops(pram::Processor& p, Position j, Position m,
                      uint32_t number);

  // One step: body(processor, j, m, count) for each j <= m, where `count`
  // special values have both jumps.
  template <typename Body>
  void ForEachGap(pram::Processor& p, const Body& body) const;
  // One step: stores pop(processor, stack, head) for each pair of states.
  template <typename PopState>
  void StorePops(pram::Processor& p, Position bottom, Position j, Position m,
                 uint32_t number, const PopState& pop);

  const VisiblyPushdownAutomaton& automaton_;
  const uint32_t states_;  // Without the sink, which has no entries.
  const Text text_;
  const SpecialValues special_;
  pram::Array<int32_t> heights_;
  pram::Array<ShortPosition> left_;
  pram::Array<ShortPosition> right_;
  pram::Array<ShortPosition> open_calls_;
  pram::Array<uint16_t> final_states_;
  // Entries whose jumps do not exist are neither written nor read.
  std::vector<pram::Array<uint16_t>> pop_states_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_VPL_VPL_TABLES_H_
