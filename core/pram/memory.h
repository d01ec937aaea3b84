// Arrays of cells. New cells hold nothing in particular: filling them is work,
// and a program does it in a step.

#ifndef HEDGEROW_CORE_PRAM_MEMORY_H_
#define HEDGEROW_CORE_PRAM_MEMORY_H_

#include <array>
#include <cstddef>
#include <memory>

#include "core/pram/machine.h"

namespace hedgerow::pram {

// Cells that outlive a program.
template <typename T>
class Array {
 public:
  Array() = default;
  explicit Array(size_t size)
      : cells_(std::make_unique_for_overwrite<Cell<T>[]>(size)), size_(size) {}

  size_t size() const { return size_; }
  size_t bytes() const { return size_ * sizeof(Cell<T>); }
  Cell<T>& operator[](size_t index) { return cells_[index]; }
  const Cell<T>& operator[](size_t index) const { return cells_[index]; }

 private:
  std::unique_ptr<Cell<T>[]> cells_;
  size_t size_ = 0;
};

// Cells through which one processor talks to those of its steps. Up to
// kInline of them need no allocation.
template <typename T, size_t kInline = 96>
class Scratch {
 public:
  Scratch(const Processor& owner, size_t size)
      : owner_(owner),
        size_(size),
        spilled_(size > kInline ? Array<T>(size) : Array<T>()),
        cells_(size > kInline ? &spilled_[0] : inline_.data()) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { owner_.Forget(cells_, size_, sizeof(Cell<T>)); }

  Cell<T>& operator[](size_t index) const { return cells_[index]; }

 private:
  const Processor& owner_;
  size_t size_;
  std::array<Cell<T>, kInline> inline_;
  Array<T> spilled_;
  Cell<T>* cells_;
};

// One scratch cell with a first value, for the result of a step.
template <typename T>
class Result : public Cell<T> {
 public:
  Result(Processor& owner, const T& initial) : Cell<T>(initial), owner_(owner) {
    owner.CountOperation();
  }
  Result(const Result&) = delete;
  Result& operator=(const Result&) = delete;
  ~Result() { owner_.Forget(static_cast<Cell<T>*>(this), 1, sizeof(Cell<T>)); }

 private:
  const Processor& owner_;
};

}  // namespace hedgerow::pram

#endif  // HEDGEROW_CORE_PRAM_MEMORY_H_
