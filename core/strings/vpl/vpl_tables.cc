#include "core/strings/vpl/vpl_tables.h"

#include <algorithm>
#include <utility>

#include "core/base/cancellation.h"
#include "core/base/status.h"

namespace hedgerow::strings {
namespace {

using pram::Processor;
using Role = VisiblyPushdownAutomaton::Role;
constexpr pram::Model kCrew = pram::Model::kCrew;
constexpr uint32_t kSink = VisiblyPushdownAutomaton::kSink;

int32_t Rise(const VisiblyPushdownAutomaton::Symbol& symbol) {
  if (symbol.role == Role::kInternal) return 0;
  return symbol.role == Role::kCall ? 1 : -1;
}

}  // namespace

// Layout.

LayerShape VplTables::PopShape(const VisiblyPushdownAutomaton& automaton) {
  const bool calls = std::any_of(
      automaton.symbols.begin(), automaton.symbols.end(),
      [](const Symbol& symbol) { return symbol.role == Role::kCall; });
  const double states = automaton.states - 1;
  return {2, 2, calls ? states * states : 0};
}

double VplTables::Bytes(const Language& language, uint64_t length,
                        double epsilon) {
  const double per_pair = 3 * sizeof(ShortPosition) +
                          (language.automaton.states - 1) * sizeof(uint16_t);
  return static_cast<double>((length + 1) * sizeof(int32_t)) +
         TupleCount(2, static_cast<double>(length)) * per_pair +
         PopShape(language.automaton)
                 .Entries(length, SpecialValues(length, epsilon)) *
             sizeof(uint16_t);
}

VplTables::VplTables(const Language& language, Text text, double epsilon)
    : automaton_(language.automaton),
      states_(automaton_.states - 1),
      text_(std::move(text)),
      special_(text_.length(), epsilon),
      heights_(text_.length() + 1),
      left_(PairCount(text_.length())),
      right_(left_.size()),
      open_calls_(left_.size()),
      final_states_(left_.size() * states_),
      pop_states_(
          PopShape(automaton_).Allocate<uint16_t>(text_.length(), special_)) {}

inline size_t VplTables::StateIndex(Head from, Position end) const {
  return TupleIndex(from.position, end) * states_ + from.state - 1;
}

inline size_t VplTables::PopIndex(const Stack& stack, Head head,
                                  uint32_t k) const {
  const size_t gap = TupleIndex(stack.end - k, head.position - k);
  return (gap * states_ + stack.bottom.state - 1) * states_ + head.state - 1;
}

// Look-ups.

bool VplTables::Accepts(Processor& p, Position begin, Position end) const {
  p.CountOperation();
  return automaton_.accepting[StateAt(p, {begin, automaton_.start}, end)];
}

int32_t VplTables::Height(Processor& p, Position position) const {
  return heights_[position].Get(p);
}

Position VplTables::Left(Processor& p, Position position, uint32_t d) const {
  if (d == 0) return position;
  return d > position ? kNowhere : Widen(left_[TupleIndex(d, position)].Get(p));
}

Position VplTables::Right(Processor& p, Position position, uint32_t d) const {
  if (d == 0) return position;
  const Position rest = text_.length() - position;
  return d > rest ? kNowhere : Widen(right_[TupleIndex(d, rest)].Get(p));
}

uint32_t VplTables::OpenCalls(Processor& p, Position begin,
                              Position end) const {
  return begin == end ? 0 : open_calls_[TupleIndex(begin, end)].Get(p);
}

uint32_t VplTables::OpenReturns(Processor& p, Position begin,
                                Position end) const {
  return OpenCalls(p, begin, end) + Height(p, begin) - Height(p, end);
}

uint32_t VplTables::StateAt(Processor& p, Head from, Position end) const {
  if (from.position == end || from.state == kSink) return from.state;
  return final_states_[StateIndex(from, end)].Get(p);
}

inline const VplTables::Symbol& VplTables::SymbolAt(Processor& p,
                                                    Position position) const {
  return automaton_.symbols[text_.At(p, position).symbol];
}

VplTables::Head VplTables::Pop(Processor& p, Stack stack, Head head,
                               uint32_t k) const {
  while (k > 0) {
    const uint32_t digit = special_.Leading(k);
    const uint32_t d = special_[digit];
    const Position cut = Left(p, stack.end, d);
    const Stack upper{{cut, StateAt(p, stack.bottom, cut)}, stack.end};
    const bool stuck = upper.bottom.state == kSink || head.state == kSink;
    head = {
        Right(p, head.position, d),
        stuck ? kSink : pop_states_[digit][PopIndex(upper, head, d)].Get(p)};
    stack.end = cut;
    k -= d;
  }
  return head;
}

uint32_t VplTables::Uncover(Processor& p, Stack& stack) const {
  stack.end = Left(p, stack.end, 1);
  p.CountOperation();
  return SymbolAt(p, stack.end).push[StateAt(p, stack.bottom, stack.end)];
}

VplTables::Head VplTables::PopSymbol(Processor& p, uint32_t top,
                                     Head head) const {
  const Position end = Right(p, head.position, 1);
  const uint32_t state = StateAt(p, head, end - 1);
  p.CountOperation();
  return {end, SymbolAt(p, end - 1).to[state * automaton_.stack_symbols + top]};
}

// New jumps and states from old ones. A jump that passes the new symbol goes on
// from its far side, by what is left to descend.

Position VplTables::NewLeft(Processor& p, Splice splice, const Symbol& symbol,
                            Position position, uint32_t d) const {
  if (position <= splice.at) return Left(p, position, d);
  const Position from = splice.Old(position);
  if (d <= OpenCalls(p, splice.old_end, from)) {
    return splice.NewAfter(Left(p, from, d));
  }
  return Left(p, splice.at,
              d + Height(p, splice.old_end) - Height(p, from) - Rise(symbol));
}

Position VplTables::NewRight(Processor& p, Splice splice, const Symbol& symbol,
                             Position position, uint32_t d) const {
  if (position > splice.at) {
    return splice.NewAfter(Right(p, splice.Old(position), d));
  }
  if (d <= OpenReturns(p, position, splice.at)) return Right(p, position, d);
  return splice.NewAfter(
      Right(p, splice.old_end,
            d + Height(p, splice.at) - Height(p, position) + Rise(symbol)));
}

uint32_t VplTables::NewOpenCalls(Processor& p, Splice splice,
                                 const Symbol& symbol, Position begin,
                                 Position end) const {
  const Position old_end = splice.Old(end);
  if (!splice.Within(begin, end)) {
    return OpenCalls(p, splice.Old(begin), old_end);
  }
  const int64_t kept = int64_t{OpenCalls(p, begin, splice.at)} + Rise(symbol) -
                       OpenReturns(p, splice.old_end, old_end);
  return std::max<int64_t>(kept, 0) + OpenCalls(p, splice.old_end, old_end);
}

uint32_t VplTables::NewState(Processor& p, Splice splice, const Symbol& symbol,
                             Head from, Position end) const {
  const Position old_end = splice.Old(end);
  if (!splice.Within(from.position, end)) {
    return StateAt(p, {splice.Old(from.position), from.state}, old_end);
  }
  Stack stack{from, splice.at};
  uint32_t calls = OpenCalls(p, from.position, splice.at);
  uint32_t returns = OpenReturns(p, splice.old_end, old_end);
  const uint32_t state = StateAt(p, from, splice.at);
  if (state == kSink) return kSink;

  size_t entry = state;
  if (symbol.role == Role::kReturn) {
    entry *= automaton_.stack_symbols;
    if (calls > 0) {
      entry += Uncover(p, stack);
      --calls;
    }
  }
  p.CountOperation();
  Head head{splice.old_end, symbol.to[entry]};
  if (symbol.role == Role::kCall && returns > 0) {
    head = PopSymbol(p, symbol.push[state], head);
    --returns;
  }
  // After that, the stack is either empty or never looked at.
  return StateAt(p, Pop(p, stack, head, std::min(calls, returns)), old_end);
}

void VplTables::StoreRange(Processor& p, const VplTables& old, Splice splice,
                           Position begin, Position end) {
  const Symbol& symbol = SymbolAt(p, splice.at);
  open_calls_[TupleIndex(begin, end)].Set(
      p, old.NewOpenCalls(p, splice, symbol, begin, end));
  p.Step(kCrew, states_, [&](Processor& own, size_t index) {
    const Head from{begin, static_cast<uint32_t>(index + 1)};
    final_states_[StateIndex(from, end)].Set(
        own, old.NewState(own, splice, symbol, from, end));
  });
}

// New pops from old ones.

template <typename Body>
void VplTables::ForEachGap(Processor& p, const Body& body) const {
  p.WideStep(kCrew, left_.size(), [&](Processor& own, size_t index) {
    const Pair gap = PairAt(index);
    body(own, gap.first, gap.second,
         special_.CountUpTo(
             std::min(OpenCalls(own, 0, gap.first),
                      OpenReturns(own, gap.second, text_.length()))));
  });
}

template <typename PopState>
void VplTables::StorePops(Processor& p, Position bottom, Position j, Position m,
                          uint32_t number, const PopState& pop) {
  p.Step(kCrew, states_, [&](Processor& of_stack, size_t pushing) {
    const Stack stack{{bottom, static_cast<uint32_t>(pushing + 1)}, j};
    const bool stuck = StateAt(of_stack, stack.bottom, j) == kSink;
    of_stack.Step(kCrew, states_, [&](Processor& own, size_t popping) {
      const Head head{m, static_cast<uint32_t>(popping + 1)};
      pop_states_[number][PopIndex(stack, head, special_[number])].Set(
          own, stuck ? kSink : pop(own, stack, head));
    });
  });
}

// The new symbol lies in the stretch of at most one of the k calls and returns.
// That pair is matched through the new states; the pairs inside and outside it
// are old pops.
void VplTables::UpdatePops(Processor& p, const VplTables& old, Splice splice,
                           Position j, Position m, uint32_t number) {
  const uint32_t k = special_[number];
  const Position bottom = Left(p, j, k);
  uint32_t inner = k;
  if (splice.Within(bottom, j)) {
    inner = OpenCalls(p, splice.at + 1, j);
  } else if (splice.Within(m, Right(p, m, k))) {
    inner = OpenReturns(p, m, splice.at);
  }
  const Position inner_begin = Left(p, j, inner);
  const Position inner_end = Right(p, m, inner);
  const auto in_old = [&](Position position, uint32_t state) {
    return Head{splice.Old(position), state};
  };
  StorePops(
      p, bottom, j, m, number, [&](Processor& own, Stack stack, Head head) {
        const Stack upper{
            in_old(inner_begin, StateAt(own, stack.bottom, inner_begin)),
            splice.Old(j)};
        const uint32_t state =
            old.Pop(own, upper, in_old(m, head.state), inner).state;
        if (inner == k || state == kSink) return state;
        stack.end = inner_begin;
        head = PopSymbol(own, Uncover(own, stack), {inner_end, state});
        const Stack lower{in_old(bottom, stack.bottom.state),
                          splice.Old(stack.end)};
        return old
            .Pop(own, lower, in_old(head.position, head.state), k - inner - 1)
            .state;
      });
}

void VplTables::Update(Processor& p, const VplTables& old, Splice splice) {
  const Symbol& symbol = SymbolAt(p, splice.at);
  const int32_t shift =
      old.Height(p, splice.at) + Rise(symbol) - old.Height(p, splice.old_end);
  p.Step(kCrew, heights_.size(), [&](Processor& own, size_t position) {
    heights_[position].Set(own, old.Height(own, splice.Old(position)) +
                                    (position > splice.at ? shift : 0));
  });
  // A pair a < b is a range, and also a jump by a + 1 that has b symbols' room.
  p.WideStep(kCrew, left_.size(), [&](Processor& own, size_t index) {
    const Pair pair = PairAt(index);
    if (pair.first == pair.second) return;
    StoreRange(own, old, splice, pair.first, pair.second);
    const uint32_t d = pair.first + 1;
    left_[index + 1].Set(own, old.NewLeft(own, splice, symbol, pair.second, d));
    right_[index + 1].Set(own, old.NewRight(own, splice, symbol,
                                            text_.length() - pair.second, d));
  });
  ForEachGap(p, [&](Processor& of_gap, Position j, Position m, uint32_t count) {
    of_gap.Step(kCrew, count, [&](Processor& own, size_t number) {
      UpdatePops(own, old, splice, j, m, number);
    });
  });
}

// The first tables: each entry from those a symbol shorter, and each special
// pop from smaller ones.

void VplTables::PreprocessPops(Processor& p, Position j, Position m,
                               uint32_t number) {
  const uint32_t k = special_[number];
  StorePops(p, Left(p, j, k), j, m, number,
            [&](Processor& own, Stack stack, Head head) {
              if (k == 1)
                return PopSymbol(own, Uncover(own, stack), head).state;
              const uint32_t first = special_[number - 1];
              head = Pop(own, stack, head, first);
              stack.end = Left(own, j, first);
              return Pop(own, stack, head, k - first).state;
            });
}

absl::Status VplTables::Preprocess(Processor& p) {
  const Position length = text_.length();
  heights_[0].Set(p, 0);
  for (Position i = 0; i < length; ++i) {
    heights_[i + 1].Set(p, Height(p, i) + Rise(SymbolAt(p, i)));
  }
  for (Position room = 1; room <= length; ++room) {
    RETURN_IF_ERROR(CheckCancelled());
    const Splice last{room - 1, room};
    const Splice first{length - room, length - room + 1};
    p.Step(kCrew, room, [&](Processor& own, size_t i) {
      StoreRange(own, *this, last, i, room);
      left_[TupleIndex(i + 1, room)].Set(
          own, NewLeft(own, last, SymbolAt(own, last.at), room, i + 1));
      right_[TupleIndex(i + 1, room)].Set(
          own, NewRight(own, first, SymbolAt(own, first.at), first.at, i + 1));
    });
  }
  for (uint32_t number = 0; number < special_.count(); ++number) {
    RETURN_IF_ERROR(CheckCancelled());
    ForEachGap(p, [&](Processor& own, Position j, Position m, uint32_t count) {
      if (number < count) PreprocessPops(own, j, m, number);
    });
  }
  return absl::OkStatus();
}

}  // namespace hedgerow::strings
