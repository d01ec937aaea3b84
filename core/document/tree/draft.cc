#include "core/document/tree/draft.h"

#include <string>

#include "core/base/status.h"

namespace hedgerow::tree {

absl::Status OverBudget(size_t budget) {
  return absl::ResourceExhaustedError(
      "the document would pass the memory budget of " +
      FormatBytes(static_cast<double>(budget)));
}

void DraftBuilder::Place(std::string_view stretch) {
  const uint8_t letter = labeller_.LetterOf(stretch);
  bytes_ += stretch.size();
  if (closed_ == kNoNode) {
    draft_.elements[open_].head_letter = letter;
    waiting_ += stretch;
    return;
  }
  const auto [attributes, head] = starts_.back();
  const std::string_view waiting = waiting_;
  Element& element = draft_.elements[closed_];
  element.tail_letter = letter;
  element.text = packer_.Pack(waiting.substr(attributes, head - attributes),
                              waiting.substr(head), stretch);
  waiting_.resize(attributes);
  starts_.pop_back();
}

absl::Status DraftBuilder::Open(std::string_view before, const xml::Tag& tag) {
  if (open_ != kNoNode) Place(before);
  ASSIGN_OR_RETURN(const trees::Name name, labeller_.Intern(tag.name));
  ASSIGN_OR_RETURN(
      const xml::Scope* scope,
      labeller_.Enter(open_ == kNoNode ? outer_ : draft_.elements[open_].scope,
                      name, tag.attributes));
  Element& element = draft_.elements.emplace_back();
  element.symbol.name = name;
  element.scope = scope;
  element.line = tag.line;
  const size_t start = waiting_.size();
  xml::AppendPacked(tag.attributes, waiting_);
  starts_.push_back({start, waiting_.size()});
  draft_.parents.push_back(open_);
  open_ = draft_.parents.size() - 1;
  closed_ = kNoNode;
  bytes_ += sizeof(Element) + waiting_.size() - start;
  if (bytes_ + labeller_.bytes() > room_) return OverBudget(room_);
  return absl::OkStatus();
}

void DraftBuilder::Close(std::string_view before) {
  Place(before);
  closed_ = open_;
  open_ = draft_.parents[open_];
  if (open_ == kNoNode) Place({});  // The first element has no tail.
}

absl::Status DraftBuilder::AddLeaf(std::string_view label) {
  xml::Tag tag{.name = label};
  std::string declaration;
  xml::Attribute attribute;
  if (const auto expanded = xml::ParseExpandedName(label)) {
    tag.name = expanded->name;
    declaration = xml::DeclarationOf(xml::PrefixOf(tag.name));
    attribute = {declaration, expanded->uri};
    tag.attributes = {&attribute, 1};
  }
  RETURN_IF_ERROR(Open({}, tag));
  Close({});
  return absl::OkStatus();
}

}  // namespace hedgerow::tree
