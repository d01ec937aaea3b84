// What the tree algorithms know of a language: the values of forests, and two
// ways to combine them.
//
// A value stands for a forest with at most one hole, which takes a forest.
// <a><b/></a><c/> is
//   Concat(Plug(Node(a), Plug(Node(b), kEmpty)), Plug(Node(c), kEmpty)).
// A hole always stands for all the children of one node.

#ifndef HEDGEROW_CORE_AUTOMATA_FOREST_ALGEBRA_H_
#define HEDGEROW_CORE_AUTOMATA_FOREST_ALGEBRA_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace hedgerow {

// A node's element name with whatever else the language sees of it.
using Label = uint32_t;

// An algebra that gives each distinct value a small number. A subclass interns
// its values (see SteadyMap) and says how they combine; this class remembers
// recent results in a cache of bounded size. Each document has its own
// instance. Not thread-safe.
class ForestAlgebra {
 public:
  using Value = uint32_t;
  // The empty forest. Subclasses number their other values from 1, below 2^31.
  static constexpr Value kEmpty = 0;

  ForestAlgebra();
  ForestAlgebra(const ForestAlgebra&) = delete;
  ForestAlgebra& operator=(const ForestAlgebra&) = delete;
  virtual ~ForestAlgebra() = default;

  Value Empty() const { return kEmpty; }
  // One node with the hole as its children. Labels are small numbers.
  Value Node(Label label) { return Remembered(label, kNodeMark); }
  // `left` then `right`; at most one has a hole.
  Value Concat(Value left, Value right) {
    if (left == kEmpty) return right;
    return right == kEmpty ? left : Remembered(left, right);
  }
  // `outer` with `inner` in its hole; `inner` may have a hole or be empty.
  Value Plug(Value outer, Value inner) {
    return Remembered(outer | kPlugBit, inner);
  }

  // The memory that the values and the cache take.
  size_t bytes() const { return cache_.size() * sizeof(Entry) + ValueBytes(); }

 protected:
  virtual Value MakeNode(Label label) = 0;
  virtual Value MakeConcat(Value left, Value right) = 0;  // Neither is kEmpty.
  virtual Value MakePlug(Value outer, Value inner) = 0;
  virtual size_t ValueBytes() const = 0;  // In constant time.

 private:
  static constexpr uint32_t kPlugBit = uint32_t{1} << 31;
  static constexpr uint32_t kNodeMark = UINT32_MAX;
  struct Entry {
    uint64_t key = 0;  // Concat(kEmpty, kEmpty), which is never looked up.
    Value result = kEmpty;
  };

  size_t SlotOf(uint64_t key) const {
    return (key * 0x9E3779B97F4A7C15U) >> shift_;
  }
  Value Remembered(uint32_t first, uint32_t second) {
    const uint64_t key = uint64_t{first} << 32 | second;
    const Entry& entry = cache_[SlotOf(key)];
    if (entry.key != key) [[unlikely]]
      return Recall(key);
    return entry.result;
  }
  Value Recall(uint64_t key);
  // Doubles the cache if it has fewer than `room` slots for each result.
  void GrowFor(size_t room);

  std::vector<Entry> cache_;
  int shift_;
  size_t misses_ = 0;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_AUTOMATA_FOREST_ALGEBRA_H_
