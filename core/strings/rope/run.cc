#include "core/strings/rope/run.h"

#include <utility>

#include "core/base/utf8.h"

namespace hedgerow::strings::rope {
namespace {

using pram::Processor;
using Action = PushdownAutomaton::Action;
constexpr State kSink = PushdownAutomaton::kSink;

// Finding a memo costs about as much as moving this many symbols.
constexpr size_t kEffortPerMemo = 32;

// Whether a stack has these symbols, from its top down.
inline bool EndsWith(Processor& p, const pram::Cell<StackSymbol>* top,
                     const pram::Cell<StackSymbol>* symbols, size_t count) {
  bool is_alike = false;
  p.Loop([&](Processor& q) {
    // Blocks of a fixed size become vector instructions.
    constexpr size_t kBlock = 64;
    size_t done = 0;
    for (; done + kBlock <= count; done += kBlock) {
      StackSymbol difference = 0;
      for (size_t i = 0; i < kBlock; ++i) {
        difference |= symbols[done + i].Get(q) ^ (top - done - i)->Get(q);
      }
      if (difference != 0) return;
    }
    while (done < count && symbols[done].Get(q) == (top - done)->Get(q)) ++done;
    is_alike = done == count;
  });
  return is_alike;
}

}  // namespace

bool Run::Accepts(Processor& p, uint64_t begin, uint64_t end) {
  Over(p, begin, end);
  return automaton_.accepting[state_];
}

Checkpoint Run::LastCheckpoint(Processor& p) {
  uint64_t alive = 0;
  for (uint64_t dead = tree_.size() + 1; alive + 1 < dead;) {
    const uint64_t middle = alive + (dead - alive) / 2;
    Over(p, 0, middle);
    (state_ == kSink ? dead : alive) = middle;
  }
  Over(p, 0, alive);
  Checkpoint checkpoint{alive, state_};
  for (size_t i = 1; i < stack_.size(); ++i) {
    checkpoint.stack.push_back(stack_[i].Get(p));
  }
  return checkpoint;
}

void Run::Over(Processor& p, uint64_t begin, uint64_t end) {
  state_ = automaton_.start;
  stack_.Resize(p, 2);
  stack_[0].Set(p, automaton_.stack_symbols);
  stack_[1].Set(p, automaton_.bottom);
  Record none;
  const auto cross = [&](Slot slot, int level) {
    Cross(p, slot, level, none);
    return state_ != kSink;
  };
  const Tree::WholeVisit whole = cross;
  if (state_ != kSink) {
    tree_.Visit(p, begin, end, &whole,
                [&](const Leaf& leaf, size_t from, size_t to) {
                  Scan(p, leaf, from, to, none);
                  return state_ != kSink;
                });
  }
}

size_t Run::bytes() const {
  size_t bytes = stack_.bytes();
  for (const Record& record : records_) bytes += record.taken.bytes();
  return bytes;
}

inline void Run::PopTo(Processor& p, size_t height, Record& record) {
  if (height < record.floor) {
    const size_t count = record.floor - height;
    const Symbols* const top = &stack_[record.floor - 1];
    Symbols* const taken = record.taken.Extend(p, count);
    pram::Transfer(
        p, count, [=](Processor& q, size_t i) { return (top - i)->Get(q); },
        [=](Processor& q, size_t i, StackSymbol each) {
          taken[i].Set(q, each);
        });
    record.floor = height;
  }
  stack_.Resize(p, height);
}

template <typename Count>
inline bool Run::Follow(Processor& p, Passage<Count> passage,
                        const Symbols* symbols, Record& outer) {
  if (passage.entry != state_ || passage.pops > stack_.size()) return false;
  if (passage.pops > 0) {
    if (!EndsWith(p, &stack_[stack_.size() - 1], symbols, passage.pops)) {
      return false;
    }
    PopTo(p, stack_.size() - passage.pops, outer);
  }
  if (passage.pushes > 0) {
    pram::Copy(p, symbols + passage.pops, passage.pushes,
               stack_.Extend(p, passage.pushes));
  }
  state_ = passage.exit;
  effort_ += kEffortPerMemo + passage.pops + passage.pushes;
  return true;
}

inline bool Run::Recall(Processor& p, Slot slot, Record& outer) {
  const ShortMemo& first = slot.parent->memos[slot.index];
  if (Follow(p, first.passage.Get(p), first.symbols.data(), outer)) return true;
  const Archive* archive = slot.parent->archives[slot.index].Get(p);
  if (archive == nullptr) return false;
  for (const Archive::Memo& memo : archive->memos) {
    const Symbols* symbols =
        memo.symbols.size() == 0 ? nullptr : &memo.symbols[0];
    if (Follow(p, memo.passage.Get(p), symbols, outer)) return true;
  }
  return false;
}

inline void Run::Cross(Processor& p, Slot slot, int level, Record& outer) {
  if (!Recall(p, slot, outer)) Read(p, slot, level, outer);
}

// Recurses as deep as the tree is high.
void Run::Read(Processor& p, Slot slot, int level, Record& outer) {
  Record& record = records_[level];
  record.floor = stack_.size();
  record.taken.Resize(p, 0);
  const State entry = state_;
  const size_t effort_before = effort_;
  if (level == 0) {
    const Leaf& leaf = slot.leaf(p);
    Scan(p, leaf, 0, leaf.length.Get(p), record);
  } else {
    Branch& branch = slot.branch(p);
    const size_t count = branch.count.Get(p);
    for (size_t i = 0; i < count && state_ != kSink; ++i) {
      Cross(p, {&branch, i}, level - 1, record);
    }
  }
  // A run that has died leaves nothing.
  if (state_ == kSink) stack_.Resize(p, record.floor);
  if (Remember(p, slot, level, entry, effort_ - effort_before)) {
    effort_ = effort_before + kEffortPerMemo + record.taken.size() +
              (stack_.size() - record.floor);
  }
  if (record.floor < outer.floor) {
    const size_t count = outer.floor - record.floor;
    pram::Copy(p, &record.taken[record.taken.size() - count], count,
               outer.taken.Extend(p, count));
    outer.floor = record.floor;
  }
}

bool Run::Remember(Processor& p, Slot slot, int level, State entry,
                   size_t effort) {
  Record& record = records_[level];
  const size_t pops = record.taken.size();
  const size_t pushes = stack_.size() - record.floor;
  const auto write = [&](Symbols* symbols) {
    pram::Copy(p, record.taken.data(), pops, symbols);
    pram::Copy(p, stack_.data() + record.floor, pushes, symbols + pops);
  };
  const bool is_short = pops + pushes <= ShortMemo::kSymbols;
  ShortMemo& first = slot.parent->memos[slot.index];
  if (is_short && first.passage.Get(p).entry == kSink) {
    first.passage.Set(p, {entry, state_, static_cast<uint8_t>(pops),
                          static_cast<uint8_t>(pushes)});
    write(first.symbols.data());
    return true;
  }
  // Otherwise each level would hold its own copy of a deep stack.
  if (!is_short && level > 0 && effort < 2 * (pops + pushes)) return false;
  Archive::Memo memo;
  memo.passage.Set(p, {entry, state_, pops, pushes});
  if (pops + pushes > 0) {
    memo.symbols = pram::Array<StackSymbol>(pops + pushes);
    write(&memo.symbols[0]);
  }
  tree_.Store(p, slot, std::move(memo));
  return true;
}

void Run::Scan(Processor& p, const Leaf& leaf, size_t begin, size_t end,
               Record& record) {
  while (state_ != kSink) {
    char stopper = 0;
    p.Loop([&](Processor& q) {
      const ScanTable& table = table_;
      size_t state = state_;
      size_t i = begin;
      char byte = 0;
      const size_t last = end;
      for (const size_t pairs_end = table.has_pairs() ? last : 0;
           i + 1 < pairs_end; i += 2) {
        q.CountOperation();
        const size_t next =
            table.Next(state, leaf.bytes[i].Get(q), leaf.bytes[i + 1].Get(q));
        if (next == 0) break;
        state = next;
      }
      for (; i < last; ++i) {
        byte = leaf.bytes[i].Get(q);
        q.CountOperation();
        const size_t next = table.Next(state, byte);
        if (next == 0) break;
        state = next;
      }
      state_ = state;
      begin = i;
      stopper = byte;
    });
    if (begin++ == end) return;
    Move(p, utf8::Assemble(stopper, [&] { return leaf.bytes[begin++].Get(p); }),
         record);
  }
}

inline void Run::Move(Processor& p, char32_t code_point, Record& record) {
  p.CountOperation();
  const Action& action =
      automaton_.ActionAt(state_, automaton_.alphabet.ClassOf(code_point));
  state_ = action.to;
  if (action.kind == Action::kPush) stack_.Append(p, action.argument);
  if (action.kind != Action::kByTop) return;
  const StackSymbol top = stack_[stack_.size() - 1].Get(p);
  PopTo(p, stack_.size() - 1, record);
  state_ = kSink;
  if (top == automaton_.stack_symbols) return;
  const PushdownAutomaton::Move& move =
      automaton_.by_top[action.argument + top];
  state_ = move.to;
  for (uint32_t i = move.length; i-- > 0;) stack_.Append(p, move.replace[i]);
}

}  // namespace hedgerow::strings::rope
