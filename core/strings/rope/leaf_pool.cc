#include "core/strings/rope/leaf_pool.h"

#include <bit>
#include <new>
#include <utility>

namespace hedgerow::strings::rope {
namespace {

constexpr size_t kStride = std::bit_ceil(sizeof(Leaf));
constexpr size_t kPerPage = HugePage::kBytes / kStride;

// A page is opened for leaves that fill it. Beside kManyPages the room left
// over matters little, and it is enough that they took longer than its zeroing.
constexpr size_t kManyPages = 3;
constexpr size_t kManyLeaves = 256;

}  // namespace

Leaf* LeafPool::New(size_t wanted) {
  if (open_ == 0) {
    if (wanted < (pages_.size() < kManyPages ? kPerPage : kManyLeaves)) {
      return NewOnHeap();
    }
    Page page;
    open_ = PageOf(page.memory.data());
    pages_.emplace(open_, std::move(page));
  }
  Page& page = pages_.at(open_);
  Leaf* const leaf = new (page.memory.data() + page.used * kStride) Leaf;
  if (++page.used == kPerPage) open_ = 0;
  ++page.leaves;
  ++paged_;
  return leaf;
}

Leaf* LeafPool::NewOnHeap() {
  ++on_heap_;
  return new Leaf;
}

void LeafPool::Delete(Leaf* leaf) {
  ++deletions_;
  const auto page = pages_.find(PageOf(leaf));
  if (page == pages_.end()) {
    --on_heap_;
    delete leaf;
    return;
  }
  --paged_;
  ++holes_;
  if (--page->second.leaves > 0) return;
  holes_ -= page->second.used;
  if (page->first == open_) open_ = 0;
  pages_.erase(page);
}

}  // namespace hedgerow::strings::rope
