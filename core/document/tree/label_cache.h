// Remembers the labels of recent elements. Real documents repeat a few tags,
// and a look-up here reads one cache line where a schema reads dozens.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_LABEL_CACHE_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_LABEL_CACHE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/document/tree/element.h"

namespace hedgerow::tree {

class LabelCache {
 public:
  // All that a label depends on, unless the schema reads the head's characters.
  struct Key {
    const xml::Scope* scope = nullptr;
    trees::Name name = 0;
    uint8_t head_letter = 0;
    uint8_t tail_letter = 0;
    bool has_head = false;
    uint8_t size = 0;
    std::array<char, 40> attributes{};
  };
  // Nothing if the attributes are too long.
  static std::optional<Key> KeyOf(const Element& element);

  std::optional<Label> Find(const Key& key) const;
  void Add(const Key& key, Label label);
  size_t bytes() const { return entries_.size() * sizeof(Entry); }

 private:
  struct alignas(64) Entry {
    Key key;
    Label label = 0;
  };

  size_t SlotOf(const Key& key) const;

  std::vector<Entry> entries_;  // None, or a power of two.
  size_t added_ = 0;
};

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_LABEL_CACHE_H_
