#include "core/trees/hierarchy.h"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "core/trees/census.h"

namespace hedgerow::trees {
namespace {

// glibc queues freed blocks and sorts them all into its bins at the next large
// request. Making one now and then keeps thousands from falling on one call.
void PaceAllocator() {
  constexpr int kFreesPerSort = 32;
  constexpr size_t kLargeRequest = 2048;
  thread_local int unsorted = 0;
  if (++unsorted < kFreesPerSort) return;
  unsorted = 0;
  void* volatile block = ::operator new(kLargeRequest);
  ::operator delete(block);
}

}  // namespace

Hierarchy::Hierarchy(const ZoneOptions& options, Rank size,
                     std::unique_ptr<Values> values)
    : options_(options),
      values_(std::move(values)),
      value_bytes_(values_->value_bytes()) {
  if (options.algorithm != ZoneAlgorithm::kZones) {
    scales_[ScaleNumberFor(size)] = Scale(options, size);
    return;
  }
  for (int64_t least = 1; least <= kMostNodes; least *= 2) {
    scales_[ScaleNumberFor(least)] = Scale(options, least);
  }
}

Hierarchy::~Hierarchy() {
  for (size_t id = 0; id < partitions_.size(); ++id)
    delete[] partitions_[id].layout.Peek().block;
}

PartitionId Hierarchy::NewPartition() {
  if (free_partition_ != kNoPartition) {
    return std::exchange(free_partition_,
                         partitions_[free_partition_].successor.Peek());
  }
  partitions_.emplace_back();
  return partitions_.size() - 1;
}

void Hierarchy::FreePartition(Processor& p, PartitionId id) {
  Partition& partition = partitions_[id];
  FreeLayout(p, partition.layout.Get(p));
  DropCensus(*this, id);
  partition.layout.Set(p, Layout{});
  partition.successor.Set(p, std::exchange(free_partition_, id));
}

Layout Hierarchy::NewLayout(const Layout& model, int count, int hole) {
  Layout layout = model;
  layout.count = count;
  layout.hole = hole;
  layout.block = new std::byte[BlockBytes(layout)];
  block_bytes_ += BlockBytes(layout);
  return layout;
}

void Hierarchy::FreeLayout(Processor& p, const Layout& layout) {
  if (layout.block == nullptr) return;
  p.Forget(layout.block, layout.values_offset(), 1);
  p.Forget(layout.block + layout.values_offset(),
           Layout::Pairs(layout.count + 1), value_bytes_);
  block_bytes_ -= BlockBytes(layout);
  delete[] layout.block;
  PaceAllocator();
}

uint8_t Hierarchy::ScaleNumberFor(Rank size) {
  return std::bit_width(static_cast<uint32_t>(size));
}

size_t Hierarchy::bytes() const {
  return block_bytes_ + census_bytes + partitions_.bytes() +
         memberships.bytes() + values_->algebra_bytes();
}

size_t Hierarchy::BlockBytes(const Layout& layout) const {
  // glibc sets smaller blocks aside when they are freed and merges all of them
  // in some later call, which would then be slow.
  constexpr size_t kLeastBlock = 136;
  return std::max(kLeastBlock, layout.Bytes(value_bytes_));
}

}  // namespace hedgerow::trees
