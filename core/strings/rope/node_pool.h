// Memory for nodes. Those of a large text go into huge pages, which spares its
// load most page faults and its edits most misses of the TLB.

#ifndef HEDGEROW_CORE_STRINGS_ROPE_NODE_POOL_H_
#define HEDGEROW_CORE_STRINGS_ROPE_NODE_POOL_H_

#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>

#include "absl/container/flat_hash_map.h"
#include "core/base/huge_page.h"

namespace hedgerow::strings::rope {

// A freed node leaves a hole in its page, and a page goes with its last node.
// Nothing that the pool answers depends on addresses.
class NodePool {
 public:
  // Says how many bytes of nodes one edit is about to ask for.
  void Expect(size_t bytes);

  template <typename T>
  T* New() {
    static_assert(std::is_trivially_destructible_v<T>);
    return new (Allocate(sizeof(T))) T;
  }
  template <typename T>
  void Delete(T* node) {
    Free(node, sizeof(T));
  }

  bool IsPaged(const void* node) const { return pages_.contains(PageOf(node)); }
  // Whether the holes are worth moving nodes to the heap for.
  bool IsSparse() const { return holes_ > paged_ / 5; }
  size_t bytes() const { return pages_.size() * HugePage::kBytes + on_heap_; }

 private:
  struct Page {
    HugePage memory;
    size_t used = 0;  // With the holes.
    size_t alive = 0;
  };

  static uintptr_t PageOf(const void* address) {
    return reinterpret_cast<uintptr_t>(address) / HugePage::kBytes;
  }
  // Null if the node belongs on the heap.
  Page* PageWithRoom(size_t bytes);
  void* Allocate(size_t bytes);
  void Free(void* node, size_t bytes);

  absl::flat_hash_map<uintptr_t, Page> pages_;
  uintptr_t newest_ = 0;
  // In bytes:
  size_t expected_ = 0;
  size_t on_heap_ = 0;
  size_t paged_ = 0;
  size_t holes_ = 0;
};

}  // namespace hedgerow::strings::rope

#endif  // HEDGEROW_CORE_STRINGS_ROPE_NODE_POOL_H_
