// Makes drafts: from the tags of a file or a fragment, or from one label.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_DRAFT_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_DRAFT_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/document/tree/element.h"
#include "core/document/tree/labeller.h"
#include "core/xml/reader.h"

namespace hedgerow::tree {

class DraftBuilder final : public xml::TagHandler {
 public:
  // `outer` is the scope of the draft's future parent. Open gives
  // RESOURCE_EXHAUSTED once the draft takes more than `room` bytes.
  DraftBuilder(Labeller& labeller, const xml::Scope* outer, size_t room)
      : labeller_(labeller), outer_(outer), room_(room) {}

  absl::Status Open(std::string_view before, const xml::Tag& tag) override;
  void Close(std::string_view before) override;
  // Opens and closes an element. The label {uri}name declares its namespace.
  absl::Status AddLeaf(std::string_view label);

  Draft& draft() { return draft_; }

 private:
  // Where an element's attributes and head begin in `waiting_`.
  struct Waiting {
    size_t attributes;
    size_t head;
  };

  // Gives a stretch to the element that it follows.
  void Place(std::string_view stretch);

  Labeller& labeller_;
  const xml::Scope* outer_;
  size_t room_;
  size_t bytes_ = 0;
  Draft draft_;
  uint32_t open_ = kNoNode;    // The innermost element that is not closed.
  uint32_t closed_ = kNoNode;  // Its last child, if it has one.
  // An element is packed once its tail is known, so these are stacks.
  std::vector<Waiting> starts_;
  std::string waiting_;
  TextPacker packer_;
};

absl::Status OverBudget(size_t budget);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_DRAFT_H_
