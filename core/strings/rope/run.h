// The automaton's run over the rope. It crosses a node by a memo if one fits
// the state and the stack; if not, it reads the node and leaves a memo.

#ifndef HEDGEROW_CORE_STRINGS_ROPE_RUN_H_
#define HEDGEROW_CORE_STRINGS_ROPE_RUN_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/automata/pushdown_automaton.h"
#include "core/automata/scan_table.h"
#include "core/pram/vector.h"
#include "core/strings/rope/tree.h"
#include "core/strings/string_engine.h"

namespace hedgerow::strings::rope {

class Run {
 public:
  Run(const PushdownAutomaton& automaton, const ScanTable& table, Tree& tree)
      : automaton_(automaton), table_(table), tree_(tree) {}

  bool Accepts(pram::Processor& p, uint64_t begin, uint64_t end);
  Checkpoint LastCheckpoint(pram::Processor& p);
  // Of the stack and its records.
  size_t bytes() const;

 private:
  using Symbols = pram::Cell<StackSymbol>;

  // The record of a node that is being read: what it has taken of the stack
  // that it found, which is intact below `floor`.
  struct Record {
    size_t floor = 0;
    pram::Vector<StackSymbol> taken;  // From the top down.
  };

  void Over(pram::Processor& p, uint64_t begin, uint64_t end);
  void Cross(pram::Processor& p, Slot slot, int level, Record& outer);
  bool Recall(pram::Processor& p, Slot slot, Record& outer);
  template <typename Count>
  bool Follow(pram::Processor& p, Passage<Count> passage,
              const Symbols* symbols, Record& outer);
  void Read(pram::Processor& p, Slot slot, int level, Record& outer);
  // False if the node's children cost little more to follow than a memo would.
  bool Remember(pram::Processor& p, Slot slot, int level, State entry,
                size_t effort);
  void Scan(pram::Processor& p, const Leaf& leaf, size_t begin, size_t end,
            Record& record);
  void Move(pram::Processor& p, char32_t code_point, Record& record);
  // Cuts the stack down to `height`.
  void PopTo(pram::Processor& p, size_t height, Record& record);

  const PushdownAutomaton& automaton_;
  const ScanTable& table_;
  Tree& tree_;

  State state_ = PushdownAutomaton::kSink;
  // Below the automaton's bottom lies a symbol that has no moves.
  pram::Vector<StackSymbol> stack_;
  std::array<Record, kMostLevels> records_;
  // What following the memos on the way so far would cost, in symbols.
  size_t effort_ = 0;
};

}  // namespace hedgerow::strings::rope

#endif  // HEDGEROW_CORE_STRINGS_ROPE_RUN_H_
