// Theorem 4.2: a realtime deterministic pushdown language under any edit, in
// constant depth and work O(n^(3+epsilon)), CREW. A query reads one entry.
//
// For each range and each mode the tables hold:
//   run       how the run over the range ends
//   push-pos  for special k, the position whose push buried the k-th symbol
//             under the top, counted downwards
//   pop-pos   for special k, a state and a later position, where and in which
//             state a run from there has popped those k symbols
//
// The paper's stack includes its top. A push may rewrite the symbol that it
// buries, so here a stack is the buried symbols alone. Then the run up to
// push-pos(k) buries exactly the same stack less k symbols, and look-ups for
// other k can go digit by digit. With mirror.json, the run over "ab" from
// (left, Z) has the top B and buries A Z; push-pos(1) is 1, and the run over
// "a" buries Z.

#ifndef HEDGEROW_CORE_STRINGS_DCFL_DCFL_TABLES_H_
#define HEDGEROW_CORE_STRINGS_DCFL_DCFL_TABLES_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/pram/memory.h"
#include "core/strings/dcfl/numbered_pushdown.h"
#include "core/strings/tables/special_values.h"
#include "core/strings/tables/text.h"

namespace hedgerow::strings {

class DcflTables {
 public:
  using Source = PushdownAutomaton;
  using Language = NumberedPushdown;
  static constexpr char kName[] = "dcfl";
  static constexpr int kCopies = 2;

  // A run stops where its stack empties. One that gets stuck is kStuck.
  struct Run {
    uint16_t state;
    uint16_t top;  // 0 if it emptied the stack.
    ShortPosition buried;
    ShortPosition emptied_at;
    friend bool operator==(const Run&, const Run&) = default;
  };
  static constexpr Run kStuck = {PushdownAutomaton::kSink, 0, 0, kShortNowhere};

  // The `height` symbols that the run over [begin, end) from `mode` buries.
  struct Stack {
    Position begin = 0;
    Position end = 0;
    Mode mode = {};
    uint32_t height = 0;
  };

  // Where the automaton stands after a pop. kNever if the pop never comes.
  struct Head {
    Position position;
    uint32_t state;
    friend bool operator==(const Head&, const Head&) = default;
  };
  static constexpr Head kNever = {kNowhere, PushdownAutomaton::kSink};

  // See TableEngine.
  static double Bytes(const Language& language, uint64_t length,
                      double epsilon);
  DcflTables(const Language& language, Text text, double epsilon);
  absl::Status Preprocess(pram::Processor& p);
  void Update(pram::Processor& p, const DcflTables& old, Splice splice);
  bool Accepts(pram::Processor& p, Position begin, Position end) const;
  const Text& text() const { return text_; }

  // Look-ups, each in work O(1/theta), for any k up to the stack's height.
  Run RunOver(pram::Processor& p, Position begin, Position end,
              Mode mode) const;
  // The stack less its top k symbols. Its end is push-pos(k).
  Stack Drop(pram::Processor& p, Stack stack, uint32_t k) const;
  // pop-pos. `head` stands at or after the stack's end.
  Head Pop(pram::Processor& p, Stack stack, Head head, uint32_t k) const;

  const Language& language() const { return language_; }
  const SpecialValues& special() const { return special_; }

 private:
  struct ShortHead {
    ShortPosition position;
    uint16_t state;
  };
  // A run over the new string, and what it buries in terms of the old one: from
  // the top, `after`, then `written`, then `before`.
  struct Joined {
    Run run = kStuck;
    Stack before;
    std::optional<uint32_t> written;
    Stack after;
  };

  static LayerShape PushShape(const Language& language);
  static LayerShape PopShape(const Language& language);
  size_t RunIndex(Position begin, Position end, Mode mode) const;
  size_t PushIndex(const Stack& stack, uint32_t k) const;
  size_t PopIndex(const Stack& stack, Head head, uint32_t k) const;

  Stack DropSpecial(pram::Processor& p, Stack stack, uint32_t number) const;
  Head PopSpecial(pram::Processor& p, const Stack& stack, Head head,
                  uint32_t number) const;
  // Takes the top symbol off a stack.
  uint32_t Uncover(pram::Processor& p, Stack& stack) const;
  // pop-pos for a stack of one given symbol.
  Head PopSymbol(pram::Processor& p, uint32_t symbol, Head head) const;
  // The staged maximum: pops all that can be popped by `limit`.
  void PopUpTo(pram::Processor& p, Stack& stack, Head& head,
               Position limit) const;

  // On the old tables, for a range of the new string.
  Joined Join(pram::Processor& p, Splice splice, uint32_t symbol,
              Position begin, Position end, Mode mode) const;
  Joined JoinAcross(pram::Processor& p, Splice splice, uint32_t symbol,
                    Position begin, Position end, Mode mode) const;
  Head PopJoined(pram::Processor& p, const Joined& joined, Head head,
                 uint32_t k) const;

  void StoreRun(pram::Processor& p, const DcflTables& old, Splice splice,
                Position begin, Position end, Mode mode);
  void StorePop(pram::Processor& p, const Stack& stack, Head from,
                uint32_t number, Head popped);
  void UpdatePops(pram::Processor& p, const DcflTables& old, Splice splice,
                  Position begin, Position end, Mode mode);
  void UpdatePopsAcross(pram::Processor& p, const DcflTables& old,
                        Splice splice, const Stack& stack, Head from);
  void PreprocessPops(pram::Processor& p, uint32_t number, Position begin,
                      Position end, Mode mode);

  // How many special k a stack has that could be popped from `head` on.
  uint32_t PopCount(const Stack& stack, Head head) const {
    return special_.CountUpTo(
        std::min(stack.height, text_.length() - head.position));
  }
  // One step: body(processor, begin, end, mode) for each range that is not
  // empty and each mode.
  template <typename Body>
  void ForEachRun(pram::Processor& p, const Body& body) const;
  // One step: body(processor, head) for each head from `first` on.
  template <typename Body>
  void ForEachHead(pram::Processor& p, Position first, const Body& body) const;

  const Language& language_;
  const Text text_;
  const SpecialValues special_;
  pram::Array<Run> runs_;
  // Entries past a stack's height are neither written nor read.
  std::vector<pram::Array<ShortPosition>> push_pos_;
  std::vector<pram::Array<ShortHead>> pop_pos_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_DCFL_DCFL_TABLES_H_
