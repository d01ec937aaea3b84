// Numbers the ascending tuples of positions without gaps, so that a table over
// a <= b <= c takes a sixth of the cube. A tuple's number does not depend on
// the string's length.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_TUPLES_H_
#define HEDGEROW_CORE_STRINGS_TABLES_TUPLES_H_

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace hedgerow::strings {

// The gap before a symbol, or the string's end.
using Position = uint32_t;
inline constexpr Position kNowhere = UINT32_MAX;

// How tables keep a position or a stack height. Memory ends far earlier.
using ShortPosition = uint16_t;
inline constexpr ShortPosition kShortNowhere = UINT16_MAX;
inline constexpr Position kLongestString = kShortNowhere - 1;

inline Position Widen(ShortPosition position) {
  return position == kShortNowhere ? kNowhere : position;
}

inline size_t TupleIndex(size_t a, size_t b) { return b * (b + 1) / 2 + a; }
inline size_t TupleIndex(size_t a, size_t b, size_t c) {
  return c * (c + 1) * (c + 2) / 6 + TupleIndex(a, b);
}
inline size_t TupleIndex(size_t a, size_t b, size_t c, size_t d) {
  return d * (d + 1) * (d + 2) * (d + 3) / 24 + TupleIndex(a, b, c);
}

// How many tuples a string of `length` symbols has.
inline size_t PairCount(size_t length) { return TupleIndex(0, length + 1); }
inline size_t TripleCount(size_t length) {
  return TupleIndex(0, 0, length + 1);
}
// The same for any arity and any length, even one whose count would overflow.
inline double TupleCount(int arity, double length) {
  double count = length < 0 ? 0 : 1;
  for (int i = 1; i <= arity; ++i) count = count * (length + i) / i;
  return count;
}

struct Pair {
  Position first;
  Position second;
};
struct Triple {
  Position first;
  Position second;
  Position third;
};

// How a processor finds its tuple from its number.
inline Pair PairAt(size_t index) {
  const auto second = static_cast<Position>(
      (std::sqrt(8 * static_cast<double>(index) + 1) - 1) / 2);
  return {static_cast<Position>(index - TupleIndex(0, second)), second};
}
inline Triple TripleAt(size_t index) {
  // The root is the third position or one more.
  auto third = static_cast<Position>(std::cbrt(6 * static_cast<double>(index)));
  if (TupleIndex(0, 0, third) > index) --third;
  const Pair rest = PairAt(index - TupleIndex(0, 0, third));
  return {rest.first, rest.second, third};
}

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_TUPLES_H_
