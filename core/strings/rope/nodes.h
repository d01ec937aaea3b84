// The rope's nodes. A branch holds, side by side, all that a run needs to know
// of its children, so crossing them touches no other memory.

#ifndef HEDGEROW_CORE_STRINGS_ROPE_NODES_H_
#define HEDGEROW_CORE_STRINGS_ROPE_NODES_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/pram/memory.h"

namespace hedgerow::strings::rope {

using State = uint16_t;
using StackSymbol = uint16_t;

// What the automaton does across some text: entered in `entry`, it takes `pops`
// symbols off the stack, leaves `pushes` others, and ends in `exit`. The
// symbols follow in that order: those taken from the top down, then those left
// from the bottom up. It holds for every stack that begins with those taken.
template <typename Count>
struct Passage {
  State entry;  // The sink, if there is no passage.
  State exit;
  Count pops;
  Count pushes;
};

struct ShortMemo {
  static constexpr size_t kSymbols = 13;  // It fills half a cache line.
  pram::Cell<Passage<uint8_t>> passage;
  std::array<pram::Cell<StackSymbol>, kSymbols> symbols;
};

// The passages that a ShortMemo has no room for.
struct Archive {
  struct Memo {
    size_t bytes() const { return sizeof(Memo) + symbols.bytes(); }

    pram::Cell<Passage<size_t>> passage;
    pram::Array<StackSymbol> symbols;
  };
  std::vector<Memo> memos;
  size_t oldest = 0;
};

struct Node {};

// Whole code points, as UTF-8. With the allocator's header it takes 512 bytes.
struct Leaf : Node {
  static constexpr size_t kMost = 502;
  static constexpr size_t kLeast = kMost * 2 / 5;  // Unless it is the only one.
  pram::Cell<uint16_t> length;
  std::array<pram::Cell<char>, kMost> bytes;
};

// It owns its children and archives, which Tree frees.
struct Branch : Node {
  static constexpr size_t kMost = 16;
  static constexpr size_t kLeast = 6;  // Unless it is the root.
  pram::Cell<size_t> count;
  std::array<pram::Cell<uint64_t>, kMost> sizes;  // In code points.
  std::array<pram::Cell<Node*>, kMost> children;
  std::array<ShortMemo, kMost> memos;
  std::array<pram::Cell<Archive*>, kMost> archives;  // Mostly null.
};

// A node, as its parent's child. Leaves are on level 0.
struct Slot {
  uint64_t size(pram::Processor& p) const {
    return parent->sizes[index].Get(p);
  }
  Leaf& leaf(pram::Processor& p) const {
    return *static_cast<Leaf*>(parent->children[index].Get(p));
  }
  Branch& branch(pram::Processor& p) const {
    return *static_cast<Branch*>(parent->children[index].Get(p));
  }

  Branch* parent;
  size_t index;
};

// More than any memory could fill.
inline constexpr int kMostLevels = 20;

}  // namespace hedgerow::strings::rope

#endif  // HEDGEROW_CORE_STRINGS_ROPE_NODES_H_
