#include "core/strings/dcfl/dcfl_tables.h"

#include <utility>

#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/strings/tables/maximum.h"

namespace hedgerow::strings {
namespace {

using pram::Processor;
constexpr pram::Model kCrew = pram::Model::kCrew;
constexpr uint32_t kSink = PushdownAutomaton::kSink;

bool Emptied(const DcflTables::Run& run) {
  return run.emptied_at != kShortNowhere;
}

}  // namespace

// Layout.

LayerShape DcflTables::PushShape(const Language& language) {
  return {2, 1, static_cast<double>(language.modes())};
}

LayerShape DcflTables::PopShape(const Language& language) {
  return {3, 2,
          static_cast<double>(language.modes() * language.after_pop().size())};
}

double DcflTables::Bytes(const Language& language, uint64_t length,
                         double epsilon) {
  const SpecialValues special(length, epsilon);
  return PushShape(language).Entries(length, 1) * sizeof(Run) +
         PushShape(language).Entries(length, special) * sizeof(ShortPosition) +
         PopShape(language).Entries(length, special) * sizeof(ShortHead);
}

DcflTables::DcflTables(const Language& language, Text text, double epsilon)
    : language_(language),
      text_(std::move(text)),
      special_(text_.length(), epsilon),
      runs_(PushShape(language).Entries(text_.length(), 1)),
      push_pos_(PushShape(language).Allocate<ShortPosition>(text_.length(),
                                                            special_)),
      pop_pos_(
          PopShape(language).Allocate<ShortHead>(text_.length(), special_)) {}

inline size_t DcflTables::RunIndex(Position begin, Position end,
                                   Mode mode) const {
  return PushIndex({begin, end, mode}, 1);
}

inline size_t DcflTables::PushIndex(const Stack& stack, uint32_t k) const {
  return TupleIndex(stack.begin, stack.end - k) * language_.modes() +
         language_.NumberOf(stack.mode);
}

// Positions count from the end, which puts the heads of one stack side by side.
inline size_t DcflTables::PopIndex(const Stack& stack, Head head,
                                   uint32_t k) const {
  const Position last = text_.length() - k;
  const size_t plane =
      language_.NumberOf(stack.mode) * language_.after_pop().size() +
      language_.after_pop().NumberOf(head.state);
  return plane * TripleCount(last - k) + TupleIndex(last - head.position,
                                                    last - stack.end,
                                                    last - k - stack.begin);
}

template <typename Body>
void DcflTables::ForEachRun(Processor& p, const Body& body) const {
  p.WideStep(kCrew, runs_.size(), [&](Processor& own, size_t index) {
    const Pair range = PairAt(index / language_.modes());
    body(own, range.first, range.second + 1,
         language_.ModeAt(index % language_.modes()));
  });
}

template <typename Body>
void DcflTables::ForEachHead(Processor& p, Position first,
                             const Body& body) const {
  const StateSubset& states = language_.after_pop();
  p.Step(kCrew, states.size(), [&](Processor& of_state, size_t state) {
    of_state.Step(kCrew, text_.length() - first, [&](Processor& own, size_t i) {
      body(own, Head{static_cast<Position>(first + i), states[state]});
    });
  });
}

// Look-ups.

bool DcflTables::Accepts(Processor& p, Position begin, Position end) const {
  const PushdownAutomaton& automaton = language_.automaton();
  const Run run = RunOver(p, begin, end, {automaton.start, automaton.bottom});
  p.CountOperation();
  return automaton.accepting[run.state] &&
         (!Emptied(run) || run.emptied_at == end);
}

DcflTables::Run DcflTables::RunOver(Processor& p, Position begin, Position end,
                                    Mode mode) const {
  if (begin == end) {
    return {static_cast<uint16_t>(mode.state), static_cast<uint16_t>(mode.top),
            0, kShortNowhere};
  }
  if (!language_.moving().Contains(mode.state)) return kStuck;
  return runs_[RunIndex(begin, end, mode)].Get(p);
}

inline DcflTables::Stack DcflTables::DropSpecial(Processor& p, Stack stack,
                                                 uint32_t number) const {
  stack.end = push_pos_[number][PushIndex(stack, special_[number])].Get(p);
  stack.height -= special_[number];
  return stack;
}

DcflTables::Stack DcflTables::Drop(Processor& p, Stack stack,
                                   uint32_t k) const {
  while (k > 0) {
    const uint32_t digit = special_.Leading(k);
    stack = DropSpecial(p, stack, digit);
    k -= special_[digit];
  }
  return stack;
}

inline DcflTables::Head DcflTables::PopSpecial(Processor& p, const Stack& stack,
                                               Head head,
                                               uint32_t number) const {
  const uint32_t k = special_[number];
  if (!language_.after_pop().Contains(head.state) ||
      head.position + k > text_.length()) {
    return kNever;
  }
  const ShortHead popped = pop_pos_[number][PopIndex(stack, head, k)].Get(p);
  return {Widen(popped.position), popped.state};
}

DcflTables::Head DcflTables::Pop(Processor& p, Stack stack, Head head,
                                 uint32_t k) const {
  while (k > 0 && head != kNever) {
    const uint32_t digit = special_.Leading(k);
    head = PopSpecial(p, stack, head, digit);
    k -= special_[digit];
    if (k > 0) stack = DropSpecial(p, stack, digit);
  }
  return head;
}

uint32_t DcflTables::Uncover(Processor& p, Stack& stack) const {
  stack = DropSpecial(p, stack, 0);
  const Run run = RunOver(p, stack.begin, stack.end, stack.mode);
  p.CountOperation();
  return language_.automaton()
      .At(run.state, text_.At(p, stack.end).symbol, run.top)
      .replace[1];
}

DcflTables::Head DcflTables::PopSymbol(Processor& p, uint32_t symbol,
                                       Head head) const {
  if (head == kNever) return kNever;
  const Run run =
      RunOver(p, head.position, text_.length(), {head.state, symbol});
  return Emptied(run) ? Head{run.emptied_at, run.state} : kNever;
}

// One stage for each digit of the number of pops, from the highest.
void DcflTables::PopUpTo(Processor& p, Stack& stack, Head& head,
                         Position limit) const {
  const auto most = [&] {
    return std::min(stack.height, limit - head.position);
  };
  if (most() == 0) return;
  const uint32_t per_stage = special_.base() - 1;
  for (uint32_t stage = special_.Leading(most()) / per_stage + 1;
       stage-- > 0;) {
    const uint32_t first = stage * per_stage;
    const uint32_t digit = LargestThatHolds(
        p, std::min(per_stage, most() / special_[first]),
        [&](Processor& own, uint32_t a) {
          return PopSpecial(own, stack, head, first + a - 1).position <= limit;
        });
    if (digit == 0) continue;
    head = PopSpecial(p, stack, head, first + digit - 1);
    stack = DropSpecial(p, stack, first + digit - 1);
  }
}

// New runs from old ones.

DcflTables::Joined DcflTables::Join(Processor& p, Splice splice,
                                    uint32_t symbol, Position begin,
                                    Position end, Mode mode) const {
  if (splice.Within(begin, end)) {
    return JoinAcross(p, splice, symbol, begin, end, mode);
  }
  Run run = RunOver(p, splice.Old(begin), splice.Old(end), mode);
  const Stack stack{splice.Old(begin), splice.Old(end), mode, run.buried};
  if (end <= splice.at) return {.run = run, .before = stack};
  if (Emptied(run)) run.emptied_at = splice.NewAfter(run.emptied_at);
  return {.run = run, .after = stack};
}

DcflTables::Joined DcflTables::JoinAcross(Processor& p, Splice splice,
                                          uint32_t symbol, Position begin,
                                          Position end, Mode mode) const {
  const Run first = RunOver(p, begin, splice.at, mode);
  if (Emptied(first)) return {.run = first};
  p.CountOperation();
  const PushdownAutomaton::Move move =
      language_.automaton().At(first.state, symbol, first.top);
  if (move.to == kSink) return {};

  const Position old_end = splice.Old(end);
  Stack before{begin, splice.at, mode, first.buried};
  Head head{splice.old_end, move.to};
  // The rest of the range is read on top of `top`, which is never popped.
  const auto finish = [&](Run run, uint32_t top,
                          std::optional<uint32_t> written) -> Joined {
    if (run.state == kSink) return {};
    const Stack after{head.position, old_end, {head.state, top}, run.buried};
    run.buried += before.height + (written ? 1 : 0);
    return {run, before, written, after};
  };

  // The paper's y3 pops what the move wrote.
  for (uint32_t i = 0; i < move.length; ++i) {
    const uint32_t top = move.replace[i];
    const Run run = RunOver(p, head.position, old_end, {head.state, top});
    if (!Emptied(run)) {
      return finish(
          run, top,
          i + 1 < move.length ? std::optional(move.replace[1]) : std::nullopt);
    }
    head = {run.emptied_at, run.state};
  }
  // Its y2 pops what it can of the older symbols, and x4 is the rest.
  PopUpTo(p, before, head, old_end);
  if (before.height == 0) {
    return {
        .run = {static_cast<uint16_t>(head.state), 0, 0,
                static_cast<ShortPosition>(splice.NewAfter(head.position))}};
  }
  const uint32_t top = Uncover(p, before);
  return finish(RunOver(p, head.position, old_end, {head.state, top}), top,
                std::nullopt);
}

DcflTables::Head DcflTables::PopJoined(Processor& p, const Joined& joined,
                                       Head head, uint32_t k) const {
  const uint32_t upper = std::min(k, joined.after.height);
  head = Pop(p, joined.after, head, upper);
  k -= upper;
  if (k > 0 && joined.written) {
    head = PopSymbol(p, *joined.written, head);
    --k;
  }
  return Pop(p, joined.before, head, k);
}

void DcflTables::StoreRun(Processor& p, const DcflTables& old, Splice splice,
                          Position begin, Position end, Mode mode) {
  const Joined joined =
      old.Join(p, splice, text_.At(p, splice.at).symbol, begin, end, mode);
  runs_[RunIndex(begin, end, mode)].Set(p, joined.run);
  const uint32_t upper = joined.after.height + (joined.written ? 1 : 0);
  p.Step(kCrew, special_.CountUpTo(joined.run.buried),
         [&](Processor& own, size_t number) {
           const uint32_t k = special_[number];
           Position pushed = splice.at;
           if (k <= joined.after.height) {
             pushed = splice.NewAfter(old.Drop(own, joined.after, k).end);
           } else if (k > upper) {
             pushed = old.Drop(own, joined.before, k - upper).end;
           }
           push_pos_[number][PushIndex({begin, end, mode}, k)].Set(own, pushed);
         });
}

// New pops from old ones.

inline void DcflTables::StorePop(Processor& p, const Stack& stack, Head from,
                                 uint32_t number, Head popped) {
  pop_pos_[number][PopIndex(stack, from, special_[number])].Set(
      p, {static_cast<ShortPosition>(popped.position),
          static_cast<uint16_t>(popped.state)});
}

void DcflTables::UpdatePops(Processor& p, const DcflTables& old, Splice splice,
                            Position begin, Position end, Mode mode) {
  const Joined joined =
      old.Join(p, splice, text_.At(p, splice.at).symbol, begin, end, mode);
  const Stack stack{begin, end, mode, joined.run.buried};
  if (stack.height == 0) return;
  ForEachHead(p, end, [&](Processor& of_head, Head from) {
    if (from.position <= splice.at) {
      return UpdatePopsAcross(of_head, old, splice, stack, from);
    }
    const Head old_from{splice.Old(from.position), from.state};
    of_head.Step(kCrew, PopCount(stack, from),
                 [&](Processor& own, size_t number) {
                   const Head popped =
                       old.PopJoined(own, joined, old_from, special_[number]);
                   StorePop(own, stack, from, number,
                            {splice.NewAfter(popped.position), popped.state});
                 });
  });
}

// The new symbol lies in the part that pops. Pops before it stay, the one that
// spans it comes from the new runs, and the later ones are old pops again.
void DcflTables::UpdatePopsAcross(Processor& p, const DcflTables& old,
                                  Splice splice, const Stack& stack,
                                  Head from) {
  Stack rest = stack;
  Head head = from;
  old.PopUpTo(p, rest, head, splice.at);
  const uint32_t unchanged = stack.height - rest.height;
  if (rest.height > 0) {
    head = PopSymbol(p, old.Uncover(p, rest), head);
    if (head != kNever) head.position = splice.Old(head.position);
  }
  p.Step(kCrew, PopCount(stack, from), [&](Processor& own, size_t number) {
    const uint32_t k = special_[number];
    if (k <= unchanged) {
      return StorePop(own, stack, from, number, old.Pop(own, stack, from, k));
    }
    const Head popped = old.Pop(own, rest, head, k - unchanged - 1);
    StorePop(own, stack, from, number,
             {splice.NewAfter(popped.position), popped.state});
  });
}

void DcflTables::Update(Processor& p, const DcflTables& old, Splice splice) {
  ForEachRun(p, [&](Processor& own, Position begin, Position end, Mode mode) {
    StoreRun(own, old, splice, begin, end, mode);
  });
  ForEachRun(p, [&](Processor& own, Position begin, Position end, Mode mode) {
    UpdatePops(own, old, splice, begin, end, mode);
  });
}

// The first tables: each run from the one a symbol shorter, and each special
// pop from smaller ones.

void DcflTables::PreprocessPops(Processor& p, uint32_t number, Position begin,
                                Position end, Mode mode) {
  const Stack stack{begin, end, mode, RunOver(p, begin, end, mode).buried};
  if (stack.height < special_[number]) return;
  const uint32_t first = number == 0 ? 0 : special_[number - 1];
  Stack rest = Drop(p, stack, first);
  const uint32_t top = number == 0 ? Uncover(p, rest) : 0;
  ForEachHead(p, end, [&](Processor& own, Head from) {
    if (number >= PopCount(stack, from)) return;
    StorePop(own, stack, from, number,
             number == 0 ? PopSymbol(own, top, from)
                         : Pop(own, rest, Pop(own, stack, from, first),
                               special_[number] - first));
  });
}

absl::Status DcflTables::Preprocess(Processor& p) {
  const size_t modes = language_.modes();
  for (Position end = 1; end <= text_.length(); ++end) {
    RETURN_IF_ERROR(CheckCancelled());
    p.WideStep(kCrew, end * modes, [&](Processor& own, size_t index) {
      StoreRun(own, *this, {end - 1, end}, index / modes, end,
               language_.ModeAt(index % modes));
    });
  }
  for (uint32_t number = 0; number < special_.count(); ++number) {
    RETURN_IF_ERROR(CheckCancelled());
    ForEachRun(p, [&](Processor& own, Position begin, Position end, Mode mode) {
      PreprocessPops(own, number, begin, end, mode);
    });
  }
  return absl::OkStatus();
}

}  // namespace hedgerow::strings
