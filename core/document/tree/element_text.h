// An element's attributes and the two stretches of text that it owns.
//
// Most elements are never edited. Their three parts lie side by side in a block
// that they share with their neighbours, which costs no allocation and no
// slack. An edit gives the element strings of its own. A block is freed with
// its last user, so what deletes can leave unused is at most what was loaded.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_TEXT_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_TEXT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "core/base/huge_page.h"

namespace hedgerow::tree {

enum class Part {
  kAttributes,  // Packed.
  kHead,        // The stretch before the first child.
  kTail,        // The stretch up to the next sibling.
};

// The texts of one packer belong to one thread at a time.
class ElementText {
 public:
  ElementText() = default;
  ElementText(const ElementText& other);
  ElementText(ElementText&& other) noexcept { Swap(other); }
  ElementText& operator=(ElementText other) noexcept {
    Swap(other);
    return *this;
  }
  ~ElementText() {
    if (storage_ != nullptr) Free();
  }

  // Valid until the next call of Edit.
  std::string_view operator[](Part part) const {
    if (where_.is_edited) return strings()[static_cast<size_t>(part)];
    if (storage_ == nullptr) return "";
    const char* first = static_cast<const char*>(storage_) + where_.offset;
    if (part == Part::kAttributes) return {first, where_.attributes};
    first += where_.attributes;
    if (part == Part::kHead) return {first, where_.head};
    return {first + where_.head, where_.tail};
  }
  std::string_view attributes() const { return (*this)[Part::kAttributes]; }
  std::string_view head() const { return (*this)[Part::kHead]; }
  std::string_view tail() const { return (*this)[Part::kTail]; }

  // The first call copies the parts, which are short if they are in a block.
  std::string& Edit(Part part);
  // Starts to fetch the first bytes into the cache.
  void Prefetch() const {
    __builtin_prefetch(static_cast<const char*>(storage_) + where_.offset);
  }
  size_t owned_bytes() const;

 private:
  friend class TextPacker;
  using Strings = std::array<std::string, 3>;

  // What a block begins with.
  struct Block {
    uint32_t users = 1;
    std::unique_ptr<HugePage> page;  // The one that it fills, if any.
  };

  static constexpr int kOffsetBits = 21;
  static_assert(HugePage::kBytes == size_t{1} << kOffsetBits);
  static constexpr int kSizeBits = 14;
  struct Where {
    uint64_t is_edited : 1;
    uint64_t offset : kOffsetBits;
    uint64_t attributes : kSizeBits;
    uint64_t head : kSizeBits;
    uint64_t tail : kSizeBits;
  };

  Strings& strings() const { return *static_cast<Strings*>(storage_); }
  Block& block() const { return *static_cast<Block*>(storage_); }
  void Swap(ElementText& other) {
    std::swap(storage_, other.storage_);
    std::swap(where_, other.where_);
  }
  void Free();

  void* storage_ = nullptr;  // Strings if edited; otherwise a block, or null.
  Where where_{};
};

// Fills blocks, which grow with what has been packed.
class TextPacker {
 public:
  ElementText Pack(std::string_view attributes, std::string_view head,
                   std::string_view tail);

 private:
  void StartBlock(size_t needed);

  ElementText block_;  // Keeps the current block.
  size_t used_ = 0;
  size_t capacity_ = 0;
  size_t packed_ = 0;
};

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_TEXT_H_
