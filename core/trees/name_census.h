// How many of a zone's top nodes bear each name.

#ifndef HEDGEROW_CORE_TREES_NAME_CENSUS_H_
#define HEDGEROW_CORE_TREES_NAME_CENSUS_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/container/flat_hash_map.h"
#include "core/trees/extent.h"
#include "core/trees/types.h"

namespace hedgerow::trees {

// Siblings have few names as a rule. Those share one line of the host's cache,
// and any others go to a hash table. A name is in one of the two.
class NameCensus {
 public:
  Rank CountOf(Name name) const {
    for (const Entry& entry : few_) {
      if (entry.name == name) return entry.count;
    }
    if (others_ == nullptr) return 0;
    const auto other = others_->find(name);
    return other == others_->end() ? 0 : other->second;
  }

  void Adjust(Name name, Rank change) {
    for (Entry& entry : few_) {
      if (entry.name == name) {
        entry.count += change;
        return;
      }
    }
    const auto vacant = std::find_if(
        few_.begin(), few_.end(), [](Entry entry) { return entry.count == 0; });
    if (vacant != few_.end() &&
        (others_ == nullptr || !others_->contains(name))) {
      *vacant = {name, change};
      return;
    }
    if (others_ == nullptr) others_ = std::make_unique<Others>();
    const auto other = others_->try_emplace(name, 0).first;
    other->second += change;
    if (other->second == 0) others_->erase(other);
  }

  // Calls visit(name, count) for each name that occurs.
  template <typename Visit>
  void ForEach(const Visit& visit) const {
    for (const Entry& entry : few_) {
      if (entry.count != 0) visit(entry.name, entry.count);
    }
    if (others_ == nullptr) return;
    for (const auto& other : *others_) visit(other.first, other.second);
  }

  size_t bytes() const {
    if (others_ == nullptr) return sizeof(*this);
    return sizeof(*this) + sizeof(Others) +
           others_->capacity() * (sizeof(Others::value_type) + 1);
  }

 private:
  struct Entry {
    Name name = UINT32_MAX;  // Kept at a count of 0, until another needs room.
    Rank count = 0;
  };
  using Others = absl::flat_hash_map<Name, Rank>;

  std::array<Entry, 6> few_{};
  std::unique_ptr<Others> others_;
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_NAME_CENSUS_H_
