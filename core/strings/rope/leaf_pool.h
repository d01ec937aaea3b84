// Memory for leaves. A large text goes into huge pages, and all else on the
// heap.

#ifndef HEDGEROW_CORE_STRINGS_ROPE_LEAF_POOL_H_
#define HEDGEROW_CORE_STRINGS_ROPE_LEAF_POOL_H_

#include <cstddef>
#include <cstdint>

#include "absl/container/flat_hash_map.h"
#include "core/base/huge_page.h"
#include "core/strings/rope/nodes.h"

namespace hedgerow::strings::rope {

// A freed leaf leaves a hole in its page, and a page goes with its last leaf.
// Nothing that the pool answers depends on addresses.
class LeafPool {
 public:
  // `wanted` counts this leaf and those that will follow at once.
  Leaf* New(size_t wanted);
  Leaf* NewOnHeap();
  void Delete(Leaf* leaf);

  bool IsPaged(const Leaf& leaf) const {
    return pages_.contains(PageOf(&leaf));
  }
  // Whether the holes are worth moving leaves to the heap for.
  bool IsSparse() const { return holes_ > paged_ / 8; }
  uint64_t deletions() const { return deletions_; }
  size_t bytes() const {
    return pages_.size() * HugePage::kBytes + on_heap_ * sizeof(Leaf);
  }

 private:
  struct Page {
    HugePage memory;
    size_t used = 0;  // Leaves and holes.
    size_t leaves = 0;
  };

  static uintptr_t PageOf(const void* address) {
    return reinterpret_cast<uintptr_t>(address) / HugePage::kBytes;
  }

  absl::flat_hash_map<uintptr_t, Page> pages_;
  uintptr_t open_ = 0;  // The page with room, if any.
  size_t on_heap_ = 0;
  size_t paged_ = 0;
  size_t holes_ = 0;
  uint64_t deletions_ = 0;
};

}  // namespace hedgerow::strings::rope

#endif  // HEDGEROW_CORE_STRINGS_ROPE_LEAF_POOL_H_
