// The stack depths k for which Theorems 4.2 and 4.4 store entries: the numbers
// a * B^b with 0 < a < B, where B is n^theta rounded up. Any other k is the sum
// of one special value per digit of k in base B, so of at most 1/theta.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_SPECIAL_VALUES_H_
#define HEDGEROW_CORE_STRINGS_TABLES_SPECIAL_VALUES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/pram/memory.h"
#include "core/strings/tables/tuples.h"

namespace hedgerow::strings {

// A function of n alone, like the assignment of processors: its look-ups stand
// for arithmetic and count as no work.
class SpecialValues {
 public:
  // The special values up to `length`. The paper's n is the least power of two
  // above the length, and 1/theta is 3/epsilon rounded up, at least 2.
  SpecialValues(uint64_t length, double epsilon);

  uint32_t base() const { return base_; }
  // Values are numbered from 0, ascending.
  uint32_t count() const { return values_.size(); }
  uint32_t operator[](uint32_t number) const { return values_[number]; }
  // How many are at most k, which is at most the length and kLongestString.
  uint32_t CountUpTo(uint32_t k) const { return count_up_to_[k]; }
  // The number of k's leading digit: the largest special value within k > 0.
  uint32_t Leading(uint32_t k) const { return count_up_to_[k] - 1; }

 private:
  uint32_t base_ = 2;
  std::vector<uint32_t> values_;
  std::vector<uint32_t> count_up_to_;
};

// The shape of a table with a layer for each special k. Pushing or popping k
// stack symbols takes k symbols of the string, so layers shrink as k grows.
struct LayerShape {
  int arity;         // Of the tuples of positions.
  int stretches;     // How many stretches of k symbols a tuple needs.
  double per_tuple;  // Entries.

  double Entries(uint64_t length, uint32_t k) const {
    return per_tuple *
           TupleCount(arity, static_cast<double>(length) -
                                 static_cast<double>(k) * stretches);
  }
  double Entries(uint64_t length, const SpecialValues& special) const;

  template <typename Entry>
  std::vector<pram::Array<Entry>> Allocate(uint64_t length,
                                           const SpecialValues& special) const {
    std::vector<pram::Array<Entry>> layers;
    layers.reserve(special.count());
    for (uint32_t number = 0; number < special.count(); ++number) {
      layers.emplace_back(Entries(length, special[number]));
    }
    return layers;
  }
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_SPECIAL_VALUES_H_
