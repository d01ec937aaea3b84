// A growing array of cells, for a program on one processor.

#ifndef HEDGEROW_CORE_PRAM_VECTOR_H_
#define HEDGEROW_CORE_PRAM_VECTOR_H_

#include <array>
#include <cstddef>
#include <functional>
#include <utility>

#include "core/pram/memory.h"

namespace hedgerow::pram {

// Calls put(processor, i, get(processor, i)) for each i below `count`, in
// rising order. It gets a block before it puts it, which the compiler turns
// into vector instructions.
template <typename Get, typename Put>
void Transfer(Processor& p, size_t count, Get get, Put put) {
  p.Loop([=](Processor& q) {
    constexpr size_t kBlock = 16;
    size_t done = 0;
    for (; done + kBlock <= count; done += kBlock) {
      std::array<decltype(get(q, 0)), kBlock> block;
#pragma GCC unroll 16
      for (size_t i = 0; i < kBlock; ++i) block[i] = get(q, done + i);
#pragma GCC unroll 16
      for (size_t i = 0; i < kBlock; ++i) put(q, done + i, block[i]);
    }
    for (; done < count; ++done) put(q, done, get(q, done));
  });
}

// Copies cells. The two stretches may overlap.
template <typename T>
void Copy(Processor& p, const Cell<T>* from, size_t count, Cell<T>* to) {
  const auto copy_in_order = [&](auto place) {
    Transfer(
        p, count, [=](Processor& q, size_t i) { return from[place(i)].Get(q); },
        [=](Processor& q, size_t i, T value) { to[place(i)].Set(q, value); });
  };
  if (std::less<const Cell<T>*>()(from, to) &&
      std::less<const Cell<T>*>()(to, from + count)) {
    copy_in_order([count](size_t i) { return count - 1 - i; });
  } else {
    copy_in_order([](size_t i) { return i; });
  }
}

// Growing copies the cells, and that is counted.
template <typename T>
class Vector {
 public:
  size_t size() const { return size_; }
  size_t bytes() const { return cells_.bytes(); }
  Cell<T>* data() { return cells_.size() == 0 ? nullptr : &cells_[0]; }
  Cell<T>& operator[](size_t index) { return cells_[index]; }
  const Cell<T>& operator[](size_t index) const { return cells_[index]; }

  // New cells hold nothing in particular.
  void Resize(Processor& p, size_t size) {
    if (size > cells_.size()) [[unlikely]] {
      Array<T> larger(size + size / 4 + 16);
      Copy(p, data(), size_, &larger[0]);
      cells_ = std::move(larger);
    }
    size_ = size;
  }
  // Adds `count` cells and returns the first.
  Cell<T>* Extend(Processor& p, size_t count) {
    Resize(p, size_ + count);
    return data() + (size_ - count);
  }
  void Append(Processor& p, const T& value) { Extend(p, 1)->Set(p, value); }

 private:
  Array<T> cells_;
  size_t size_ = 0;
};

}  // namespace hedgerow::pram

#endif  // HEDGEROW_CORE_PRAM_VECTOR_H_
