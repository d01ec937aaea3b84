#include "core/strings/rope/node_pool.h"

#include <algorithm>
#include <utility>

namespace hedgerow::strings::rope {
namespace {

// Less than this takes fewer page faults than a huge page takes to clear.
constexpr size_t kLargeEdit = size_t{128} << 10;
// Beside so many pages, the room left over in the newest matters little.
constexpr size_t kManyPages = 3;

size_t WholeCacheLines(size_t bytes) { return (bytes + 63) / 64 * 64; }

}  // namespace

void NodePool::Expect(size_t bytes) {
  expected_ = bytes < kLargeEdit ? 0 : bytes;
}

NodePool::Page* NodePool::PageWithRoom(size_t bytes) {
  if (expected_ == 0) return nullptr;
  if (const auto newest = pages_.find(newest_);
      newest != pages_.end() &&
      newest->second.used + bytes <= HugePage::kBytes) {
    return &newest->second;
  }
  if (expected_ <
      (pages_.size() < kManyPages ? HugePage::kBytes : kLargeEdit)) {
    return nullptr;
  }
  Page page;
  newest_ = PageOf(page.memory.data());
  return &pages_.emplace(newest_, std::move(page)).first->second;
}

void* NodePool::Allocate(size_t bytes) {
  const size_t room = WholeCacheLines(bytes);
  Page* const page = PageWithRoom(room);
  expected_ -= std::min(expected_, bytes);
  if (page == nullptr) {
    on_heap_ += bytes;
    return operator new(bytes);
  }
  page->alive += room;
  paged_ += room;
  return page->memory.data() + std::exchange(page->used, page->used + room);
}

void NodePool::Free(void* node, size_t bytes) {
  const auto found = pages_.find(PageOf(node));
  if (found == pages_.end()) {
    on_heap_ -= bytes;
    return operator delete(node);
  }
  const size_t room = WholeCacheLines(bytes);
  Page& page = found->second;
  page.alive -= room;
  paged_ -= room;
  holes_ += room;
  if (page.alive > 0) return;
  holes_ -= page.used;
  pages_.erase(found);
}

}  // namespace hedgerow::strings::rope
