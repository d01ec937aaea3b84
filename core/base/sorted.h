// Sorted vectors as sets, and small numbers for distinct values.

#ifndef HEDGEROW_CORE_BASE_SORTED_H_
#define HEDGEROW_CORE_BASE_SORTED_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "absl/container/node_hash_map.h"

namespace hedgerow {

template <typename T>
void SortAndDeduplicate(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

// Numbers distinct lists from 0, in the order in which they first come.
class ListNumbers {
 public:
  using List = std::vector<uint32_t>;

  uint32_t NumberOf(const List& list) {
    const auto [entry, is_new] = numbers_.try_emplace(list, lists_.size());
    if (is_new) lists_.push_back(&entry->first);
    return entry->second;
  }
  // The reference stays valid.
  const List& operator[](uint32_t number) const { return *lists_[number]; }
  uint32_t size() const { return lists_.size(); }

 private:
  absl::node_hash_map<List, uint32_t> numbers_;
  std::vector<const List*> lists_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_SORTED_H_
