// A hash map that grows one bucket at a time (linear hashing), so no insertion
// pays for a rehash.

#ifndef HEDGEROW_CORE_BASE_STEADY_MAP_H_
#define HEDGEROW_CORE_BASE_STEADY_MAP_H_

#include <bit>
#include <cstdint>
#include <utility>

#include "absl/hash/hash.h"
#include "core/base/steady_vector.h"

namespace hedgerow {

// Pointers to values stay valid until their key is erased. A key may be looked
// up as any type that hashes and compares alike. Not thread-safe.
template <typename Key, typename Value, typename Hash = absl::Hash<Key>>
class SteadyMap {
 public:
  SteadyMap() { buckets_.emplace_back(kEnd); }

  size_t size() const { return size_; }
  // Without what keys and values own.
  size_t bytes() const { return buckets_.bytes() + entries_.bytes(); }

  template <typename Lookup>
  const Value* Find(const Lookup& key) const {
    const uint32_t index = IndexOf(key, Hash()(key));
    return index == kEnd ? nullptr : &entries_[index].value;
  }
  template <typename Lookup>
  Value* Find(const Lookup& key) {
    return const_cast<Value*>(std::as_const(*this).Find(key));
  }

  struct Insertion {
    const Key& key;
    Value& value;
    bool is_new;
  };
  // Finds `key`, or adds it with a value-initialised value.
  template <typename Lookup>
  Insertion Insert(Lookup&& key) {
    const uint32_t hash = Hash()(key);
    uint32_t index = IndexOf(key, hash);
    const bool is_new = index == kEnd;
    if (is_new) {
      if (++size_ > buckets_.size()) SplitNextBucket();
      index = TakeEntry();
      entries_[index].key = static_cast<Key>(std::forward<Lookup>(key));
      entries_[index].hash = hash;
      Link(index);
    }
    return {entries_[index].key, entries_[index].value, is_new};
  }

  template <typename Lookup>
  bool Erase(const Lookup& key) {
    const uint32_t hash = Hash()(key);
    const uint32_t index = IndexOf(key, hash);
    if (index == kEnd) return false;
    uint32_t* link = &buckets_[BucketOf(hash)];
    while (*link != index) link = &entries_[*link].next;
    *link = entries_[index].next;
    entries_[index] = Entry{.next = std::exchange(free_, index)};
    --size_;
    return true;
  }

  // Calls visit(key, value) for each entry, in no particular order.
  template <typename Visit>
  void ForEach(Visit visit) const {
    for (size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
      for (uint32_t i = buckets_[bucket]; i != kEnd; i = entries_[i].next) {
        visit(entries_[i].key, entries_[i].value);
      }
    }
  }

 private:
  static constexpr uint32_t kEnd = UINT32_MAX;
  struct Entry {
    Key key{};
    Value value{};
    uint32_t hash = 0;
    uint32_t next = kEnd;
  };

  size_t BucketOf(uint32_t hash) const {
    const size_t mask = std::bit_ceil(buckets_.size()) - 1;
    return (hash & mask) < buckets_.size() ? hash & mask : hash & (mask >> 1);
  }
  template <typename Lookup>
  uint32_t IndexOf(const Lookup& key, uint32_t hash) const {
    uint32_t i = buckets_[BucketOf(hash)];
    while (i != kEnd && !(entries_[i].hash == hash && entries_[i].key == key)) {
      i = entries_[i].next;
    }
    return i;
  }
  uint32_t TakeEntry() {
    if (free_ != kEnd) return std::exchange(free_, entries_[free_].next);
    entries_.emplace_back();
    return entries_.size() - 1;
  }
  void Link(uint32_t index) {
    Entry& entry = entries_[index];
    entry.next = std::exchange(buckets_[BucketOf(entry.hash)], index);
  }
  void SplitNextBucket() {
    const size_t split = buckets_.size() - std::bit_floor(buckets_.size());
    buckets_.emplace_back(kEnd);
    for (uint32_t i = std::exchange(buckets_[split], kEnd); i != kEnd;) {
      Link(std::exchange(i, entries_[i].next));
    }
  }

  SteadyVector<uint32_t> buckets_;
  SteadyVector<Entry> entries_;
  uint32_t free_ = kEnd;
  size_t size_ = 0;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_STEADY_MAP_H_
