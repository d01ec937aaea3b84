#include "core/automata/forest_algebra.h"

#include <utility>

namespace hedgerow {
namespace {

// The cache starts small for the sake of small documents. Its largest size,
// 512 KiB, does not depend on the document, so neither does growing it.
constexpr int kFirstBits = 8;
constexpr int kMostBits = 15;

}  // namespace

ForestAlgebra::ForestAlgebra()
    : cache_(size_t{1} << kFirstBits), shift_(64 - kFirstBits) {}

ForestAlgebra::Value ForestAlgebra::Recall(uint64_t key) {
  // Neighbouring slots back each other up, so two busy keys cannot thrash.
  if (const size_t slot = SlotOf(key); cache_[slot ^ 1].key == key) {
    const Value result = cache_[slot ^ 1].result;
    GrowFor(16);  // The second slot is slower, so a key in use deserves room.
    return result;
  }
  const uint32_t first = key >> 32;
  const auto second = static_cast<uint32_t>(key);
  Value result = kEmpty;
  if (second == kNodeMark) {
    result = MakeNode(first);
  } else if ((first & kPlugBit) != 0) {
    result = MakePlug(first & ~kPlugBit, second);
  } else {
    result = MakeConcat(first, second);
  }
  ++misses_;
  GrowFor(4);
  const size_t slot = SlotOf(key);
  cache_[slot ^ 1] = std::exchange(cache_[slot], {key, result});
  return result;
}

void ForestAlgebra::GrowFor(size_t room) {
  if (misses_ * room <= cache_.size() || 64 - shift_ == kMostBits) return;
  --shift_;
  for (const Entry& entry :
       std::exchange(cache_, std::vector<Entry>(cache_.size() * 2))) {
    if (entry.key != 0) cache_[SlotOf(entry.key)] = entry;
  }
}

}  // namespace hedgerow
