// Numbers distinct values from 0, without ever paying for a rehash.

#ifndef HEDGEROW_CORE_BASE_INTERNER_H_
#define HEDGEROW_CORE_BASE_INTERNER_H_

#include <cstddef>
#include <cstdint>

#include "absl/hash/hash.h"
#include "core/base/steady_map.h"
#include "core/base/steady_vector.h"

namespace hedgerow {

// References to values stay valid. Not thread-safe.
template <typename T, typename Hash = absl::Hash<T>>
class Interner {
 public:
  template <typename Lookup>
  uint32_t Intern(const Lookup& value) {
    const auto [kept, number, is_new] = numbers_.Insert(value);
    if (is_new) {
      number = values_.size();
      values_.emplace_back(&kept);
    }
    return number;
  }
  // Null if the value has no number.
  template <typename Lookup>
  const uint32_t* Find(const Lookup& value) const {
    return numbers_.Find(value);
  }
  const T& operator[](uint32_t number) const { return *values_[number]; }

  size_t size() const { return values_.size(); }
  // Without what the values own.
  size_t bytes() const { return numbers_.bytes() + values_.bytes(); }

 private:
  SteadyMap<T, uint32_t, Hash> numbers_;
  SteadyVector<const T*> values_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_INTERNER_H_
