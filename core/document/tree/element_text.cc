#include "core/document/tree/element_text.h"

#include <algorithm>
#include <new>

namespace hedgerow::tree {

ElementText::ElementText(const ElementText& other)
    : storage_(other.storage_), where_(other.where_) {
  if (where_.is_edited) {
    storage_ = new Strings(other.strings());
  } else if (storage_ != nullptr) {
    ++block().users;
  }
}

void ElementText::Free() {
  if (where_.is_edited) {
    delete &strings();
  } else if (--block().users == 0) {
    const std::unique_ptr<HugePage> page = std::move(block().page);
    if (page == nullptr) operator delete(storage_);
  }
}

std::string& ElementText::Edit(Part part) {
  if (!where_.is_edited) {
    ElementText edited;
    edited.storage_ = new Strings{std::string(attributes()),
                                  std::string(head()), std::string(tail())};
    edited.where_.is_edited = true;
    Swap(edited);
  }
  return strings()[static_cast<size_t>(part)];
}

size_t ElementText::owned_bytes() const {
  if (!where_.is_edited) return where_.attributes + where_.head + where_.tail;
  size_t bytes = sizeof(Strings);
  for (const std::string& text : strings()) {
    if (text.capacity() > std::string().capacity())
      bytes += text.capacity() + 1;
  }
  return bytes;
}

void TextPacker::StartBlock(size_t needed) {
  used_ = sizeof(ElementText::Block);
  capacity_ = std::clamp(packed_ / 4, used_ + needed, HugePage::kBytes);
  auto page =
      capacity_ == HugePage::kBytes ? std::make_unique<HugePage>() : nullptr;
  void* const bytes = page == nullptr ? operator new(capacity_) : page->data();
  block_ = {};
  block_.storage_ = new (bytes) ElementText::Block{.page = std::move(page)};
}

ElementText TextPacker::Pack(std::string_view attributes, std::string_view head,
                             std::string_view tail) {
  ElementText text;
  const size_t size = attributes.size() + head.size() + tail.size();
  if (size == 0) return text;
  if (size >> ElementText::kSizeBits != 0) {
    text.Edit(Part::kAttributes) = attributes;
    text.Edit(Part::kHead) = head;
    text.Edit(Part::kTail) = tail;
    return text;
  }
  if (used_ + size > capacity_) StartBlock(size);
  text = block_;
  text.where_ = {false, used_, attributes.size(), head.size(), tail.size()};
  char* const block = static_cast<char*>(text.storage_);
  for (const std::string_view part : {attributes, head, tail}) {
    used_ += part.copy(block + used_, part.size());
  }
  packed_ += size;
  return text;
}

}  // namespace hedgerow::tree
