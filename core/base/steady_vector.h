// A growing array that never copies its elements, so no append is slow.

#ifndef HEDGEROW_CORE_BASE_STEADY_VECTOR_H_
#define HEDGEROW_CORE_BASE_STEADY_VECTOR_H_

#include <array>
#include <bit>
#include <cstddef>
#include <memory>
#include <utility>

namespace hedgerow {

// Segment s holds twice as many elements as segment s - 1 and is left untouched
// until used. References stay valid for the vector's life. Not thread-safe.
template <typename T>
class SteadyVector {
 public:
  SteadyVector() = default;
  SteadyVector(SteadyVector&& other) noexcept
      : segments_(std::exchange(other.segments_, {})),
        size_(std::exchange(other.size_, 0)) {}
  SteadyVector& operator=(SteadyVector&& other) noexcept {
    std::swap(segments_, other.segments_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~SteadyVector() {
    for (size_t i = 0; i < size_; ++i) std::destroy_at(&(*this)[i]);
    for (size_t s = 0; s < segments_.size() && segments_[s] != nullptr; ++s) {
      std::allocator<T>().deallocate(segments_[s], kFirst << s);
    }
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  // Bytes in use; the rest of the last segment is address space only.
  // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer.
  size_t bytes() const { return size_ * sizeof(T); }

  T& operator[](size_t index) { return *Address(index); }
  const T& operator[](size_t index) const { return *Address(index); }

  template <typename... Arguments>
  T& emplace_back(Arguments&&... arguments) {
    const size_t segment = SegmentOf(size_);
    if (segments_[segment] == nullptr) {
      segments_[segment] = std::allocator<T>().allocate(kFirst << segment);
    }
    return *new (Address(size_++)) T(std::forward<Arguments>(arguments)...);
  }

 private:
  static constexpr size_t kFirst = 16;

  static size_t SegmentOf(size_t index) {
    return std::countl_zero(kFirst) - std::countl_zero(index + kFirst);
  }
  T* Address(size_t index) const {
    const size_t segment = SegmentOf(index);
    return segments_[segment] + (index + kFirst - (kFirst << segment));
  }

  std::array<T*, 32> segments_{};
  size_t size_ = 0;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_STEADY_VECTOR_H_
