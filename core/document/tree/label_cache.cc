#include "core/document/tree/label_cache.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <string_view>
#include <type_traits>

namespace hedgerow::tree {
namespace {

// The cache starts small for the sake of small documents. Its largest size does
// not depend on the document, so neither does growing it.
constexpr size_t kFewestEntries = 16;
constexpr size_t kMostEntries = 2048;

// Keys are hashed and compared as bytes.
static_assert(std::has_unique_object_representations_v<LabelCache::Key>);
using Words = std::array<uint64_t, sizeof(LabelCache::Key) / sizeof(uint64_t)>;

}  // namespace

std::optional<LabelCache::Key> LabelCache::KeyOf(const Element& element) {
  const std::string_view attributes = element.text.attributes();
  Key key{.scope = element.scope,
          .name = element.symbol.name,
          .head_letter = element.head_letter,
          .tail_letter = element.tail_letter,
          .has_head = !element.text.head().empty()};
  if (attributes.size() > key.attributes.size()) return std::nullopt;
  key.size = attributes.copy(key.attributes.data(), attributes.size());
  return key;
}

// The scope's address stays out, so that every run fills the same slots.
size_t LabelCache::SlotOf(const Key& key) const {
  const auto words = std::bit_cast<Words>(key);
  uint64_t hash = 0;
  for (size_t i = 1; i < words.size(); ++i) {
    hash = (std::rotl(hash, 26) ^ words[i]) * 0x9E3779B97F4A7C15U;
  }
  return hash >> 32 & (entries_.size() - 1);
}

std::optional<Label> LabelCache::Find(const Key& key) const {
  if (entries_.empty()) return std::nullopt;
  const Entry& entry = entries_[SlotOf(key)];
  if (std::memcmp(&entry.key, &key, sizeof(key)) != 0) return std::nullopt;
  return entry.label;
}

void LabelCache::Add(const Key& key, Label label) {
  if (++added_ > entries_.size() && entries_.size() < kMostEntries) {
    entries_.assign(std::max(kFewestEntries, 2 * entries_.size()), {});
  }
  entries_[SlotOf(key)] = {key, label};
}

}  // namespace hedgerow::tree
