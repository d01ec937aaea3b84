// One stage of Theorem 4.2's staged maximum.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_MAXIMUM_H_
#define HEDGEROW_CORE_STRINGS_TABLES_MAXIMUM_H_

#include <cstddef>
#include <cstdint>

#include "core/pram/memory.h"

namespace hedgerow::strings {

// The largest a in 1..count for which holds(processor, a), or 0. What holds for
// a number must hold for all smaller ones. So each candidate needs to beat only
// its successor, where the common-CRCW maximum compares all pairs: constant
// depth, work O(count), and one writer.
template <typename Holds>
uint32_t LargestThatHolds(pram::Processor& p, uint32_t count,
                          const Holds& holds) {
  if (count == 0) return 0;
  pram::Result<uint32_t> largest(p, 0);
  p.Step(pram::Model::kCrew, count, [&](pram::Processor& own, size_t index) {
    const uint32_t a = index + 1;
    if (holds(own, a) && (a == count || !holds(own, a + 1))) {
      largest.Set(own, a);
    }
  });
  return largest.Get(p);
}

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_MAXIMUM_H_
