// Small programs that the tree algorithms share.

#ifndef HEDGEROW_CORE_PRAM_PRIMITIVES_H_
#define HEDGEROW_CORE_PRAM_PRIMITIVES_H_

#include <cstdint>
#include <type_traits>

#include "core/pram/machine.h"
#include "core/pram/memory.h"

namespace hedgerow::pram {

inline constexpr int kNoIndex = -1;
inline constexpr uint32_t kNoKey = UINT32_MAX;

// The one index below `count` that passes test(processor, index), or kNoIndex.
// CREW, constant depth, linear work.
template <typename Test>
int FindUnique(Processor& p, int count, const Test& test) {
  Result<int> found(p, kNoIndex);
  p.Step(Model::kCrew, count, [&](Processor& q, int i) {
    if (test(q, i)) found.Set(q, i);
  });
  return found.Get(p);
}

// The first index with the least key(processor, index), or kNoIndex if every
// key is kNoKey. Common CRCW, constant depth, work `count` for each real key.
template <typename Key>
int ArgMin(Processor& p, int count, const Key& key) {
  const Scratch<uint32_t> keys(p, count);
  p.Step(Model::kCrew, count,
         [&](Processor& q, int i) { keys[i].Set(q, key(q, i)); });
  return FindUnique(p, count, [&](Processor& q, int i) {
    const uint32_t own = keys[i].Get(q);
    if (own == kNoKey) return false;
    Result<bool> beaten(q, false);
    q.Step(Model::kCommonCrcw, count, [&](Processor& r, int j) {
      const uint32_t other = keys[j].Get(r);
      if (other < own || (other == own && j < i)) beaten.Set(r, true);
    });
    return !beaten.Get(q);
  });
}

// Combines term(processor, index) over `count` > 0 indices, pairwise, with a
// commutative and associative `combine`. Logarithmic depth, linear work.
template <typename Term, typename Combine>
auto Reduce(Processor& p, int count, const Term& term, const Combine& combine) {
  const Scratch<std::invoke_result_t<Term, Processor&, int>> terms(p, count);
  p.Step(Model::kCrew, count,
         [&](Processor& q, int i) { terms[i].Set(q, term(q, i)); });
  while (count > 1) {
    const int kept = (count + 1) / 2;
    p.Step(Model::kErew, count - kept, [&](Processor& q, int i) {
      terms[i].Set(q, combine(terms[i].Get(q), terms[kept + i].Get(q)));
    });
    count = kept;
  }
  return terms[0].Get(p);
}

}  // namespace hedgerow::pram

#endif  // HEDGEROW_CORE_PRAM_PRIMITIVES_H_
