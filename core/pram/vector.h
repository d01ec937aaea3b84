// A growing array of cells, for a program on one processor.

#ifndef HEDGEROW_CORE_PRAM_VECTOR_H_
#define HEDGEROW_CORE_PRAM_VECTOR_H_

#include <algorithm>
#include <cstddef>
#include <utility>

#include "core/pram/memory.h"

namespace hedgerow::pram {

// Copies cells. The two stretches may overlap.
template <typename T>
void Copy(Processor& p, const Cell<T>* from, size_t count, Cell<T>* to) {
  p.Loop([=](Processor& q) {
    if (to < from) {
      for (size_t i = 0; i < count; ++i) to[i].Set(q, from[i].Get(q));
    } else {
      for (size_t i = count; i-- > 0;) to[i].Set(q, from[i].Get(q));
    }
  });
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
      Array<T> larger(std::max(size, size_ + size_ / 2 + 16));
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
