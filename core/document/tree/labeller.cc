#include "core/document/tree/labeller.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"

namespace hedgerow::tree {

absl::Status CheckName(std::string_view name) {
  constexpr size_t kLongestName = 1'000'000;
  if (name.size() <= kLongestName && xml::IsQualifiedName(name)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(xml::Quote(name) + " is not an XML name");
}

Labeller::Labeller(std::shared_ptr<const TreeLanguage> language,
                   std::shared_ptr<const xml::Dtd> doctype)
    : language_(std::move(language)),
      doctype_(std::move(doctype)),
      schema_(language_->schema()),
      sees_default_namespace_(schema_ != nullptr && schema_->dtd() == nullptr),
      scopes_(sees_default_namespace_) {
  if (schema_ != nullptr) {
    algebra_ = std::make_unique<HedgeAlgebra>(schema_->hedge());
    return;
  }
  const std::vector<std::string>& labels = language_->automaton()->labels;
  for (Label label = 1; label < labels.size(); ++label) {
    if (const auto name = Intern(labels[label]); name.ok()) {
      facts_[*name].automaton_label = label;
    }
  }
}

size_t Labeller::bytes() const {
  return scopes_.bytes() + names_.bytes() + facts_.bytes() + name_bytes_ +
         labels_.bytes();
}

std::optional<trees::Name> Labeller::Find(std::string_view name) const {
  const uint32_t* number = names_.Find(name);
  return number == nullptr ? std::nullopt : std::optional(*number);
}

absl::StatusOr<trees::Name> Labeller::Intern(std::string_view name) {
  if (const uint32_t* number = names_.Find(name)) return *number;
  RETURN_IF_ERROR(CheckName(name));
  NameFacts& facts = facts_.emplace_back();
  facts.declared = xml::Find(doctype_->attributes, name);
  const auto matters = [&](const xml::AttributeDeclaration& attribute) {
    const std::string_view prefix = xml::PrefixOf(attribute.name);
    if (attribute.name == "xmlns") return sees_default_namespace_;
    return prefix == "xmlns" ||
           (attribute.default_value && !prefix.empty() && prefix != "xml");
  };
  facts.touches_namespaces =
      !xml::PrefixOf(name).empty() ||
      (facts.declared != nullptr &&
       std::any_of(facts.declared->begin(), facts.declared->end(), matters));
  name_bytes_ += name.size();
  return names_.Intern(name);
}

absl::StatusOr<const xml::Scope*> Labeller::Enter(
    const xml::Scope* outer, trees::Name name,
    absl::Span<const xml::Attribute> attributes) {
  if (!TouchesNamespaces(name)) {
    if (attributes.empty()) return outer;
    return scopes_.Enter(outer, names_[name], attributes);
  }
  xml::Attributes all(attributes.begin(), attributes.end());
  std::vector<std::string> storage;
  xml::ApplyDeclarations(facts_[name].declared, all, storage);
  return scopes_.Enter(outer, names_[name], all);
}

ElementView Labeller::ViewOf(const Element& element) const {
  return {.name = NameOf(element),
          .attributes = xml::Unpack(element.text.attributes()),
          .head = element.text.head(),
          .head_letter = element.head_letter,
          .scope = *element.scope,
          .doctype = *doctype_,
          .declared = facts_[element.symbol.name].declared};
}

Labeller::Labelled Labeller::Read(const Element& element) {
  if (schema_ == nullptr) return {facts_[element.symbol.name].automaton_label};
  const std::optional<LabelCache::Key> key = LabelCache::KeyOf(element);
  if (const auto known = key ? labels_.Find(*key) : std::nullopt)
    return {*known};
  Schema::Reading reading =
      schema_->Read(ViewOf(element), Schema::Attributes::kJudge);
  if (!xml::FindUndeclared(element.text.attributes()).empty()) {
    reading.label.cases.clear();
  }
  reading.label.head = element.head_letter;
  reading.label.tail = element.tail_letter;
  reading.label.marked = !reading.ids.empty();
  const Label label = algebra_->Intern(reading.label);
  if (key && reading.ids.empty() && !reading.read_head)
    labels_.Add(*key, label);
  return {label, std::move(reading.ids)};
}

Schema::IdUses Labeller::IdsOf(const Element& element) {
  if (schema_ == nullptr || !algebra_->label(element.symbol.label).marked) {
    return {};
  }
  return schema_->Read(ViewOf(element), Schema::Attributes::kJudge).ids;
}

}  // namespace hedgerow::tree
