#include "core/xml/outline.h"

#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"
#include "core/xml/reader.h"

namespace hedgerow::xml {
namespace {

class OutlineBuilder final : public DocumentHandler {
 public:
  OutlineBuilder(const std::string& file_name, Outline& outline)
      : file_name_(file_name), outline_(outline) {}

  absl::StatusOr<const Dtd*> Begin(std::string /*prolog*/, Dtd dtd) override {
    dtd_ = std::move(dtd);
    return &dtd_;
  }

  absl::Status Open(std::string_view before, const Tag& tag) override {
    if (open_.size() == Outline::kDeepest) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "elements nest more than %d deep", Outline::kDeepest));
    }
    OutlineElement* parent = open_.empty() ? nullptr : open_.back();
    if (parent != nullptr) parent->text += CharactersOf(before);
    OutlineElement& element =
        parent == nullptr ? outline_.root : parent->children.emplace_back();
    open_.push_back(&element);
    // As in text, an undeclared entity stands for nothing.
    std::vector<std::string> values;
    values.reserve(tag.attributes.size());
    Attributes attributes;
    for (const auto& [name, value] : tag.attributes) {
      attributes.push_back({name, values.emplace_back(CharactersOf(value))});
    }
    std::vector<std::string> storage;
    ApplyDeclarations(Find(dtd_.attributes, tag.name), attributes, storage);
    ASSIGN_OR_RETURN(
        element.scope,
        outline_.scopes.Enter(
            parent == nullptr ? outline_.scopes.outermost() : parent->scope,
            tag.name, attributes));
    element.uri = *Resolve(*element.scope, PrefixOf(tag.name));
    element.name = LocalPartOf(tag.name);
    element.base = parent == nullptr ? file_name_.name() : parent->base;
    element.place = {file_name_, tag.line};
    for (const auto& [name, value] : attributes) {
      if (IsDeclaration(name)) continue;
      if (name == "xml:base") {
        element.base =
            FileReference{element.base, std::string(value)}.Identifier();
      }
      const std::string_view prefix = PrefixOf(name);
      element.attributes.push_back(
          {std::string(prefix.empty() ? "" : *Resolve(*element.scope, prefix)),
           std::string(LocalPartOf(name)), std::string(value)});
    }
    return absl::OkStatus();
  }

  void Close(std::string_view before) override {
    open_.back()->text += CharactersOf(before);
    open_.pop_back();
  }

 private:
  FileName file_name_;
  Outline& outline_;
  Dtd dtd_;
  std::vector<OutlineElement*> open_;
};

}  // namespace

const std::string* OutlineElement::Find(std::string_view attribute) const {
  for (const Attribute& each : attributes) {
    if (each.uri.empty() && each.name == attribute) return &each.value;
  }
  return nullptr;
}

absl::StatusOr<std::unique_ptr<Outline>> ReadOutline(
    const std::string& file_name, std::string_view bytes, FileSource& files) {
  auto outline = std::make_unique<Outline>();
  OutlineBuilder builder(file_name, *outline);
  // An editor that saves as UTF-16 leaves the declaration as it was, and a
  // schema has no --encoding to overrule that.
  const bool is_marked =
      bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  Reader reader(file_name, is_marked ? "UTF-16" : "", files, builder);
  RETURN_IF_ERROR(reader.Feed(bytes));
  RETURN_IF_ERROR(reader.Finish().status());
  return outline;
}

}  // namespace hedgerow::xml
