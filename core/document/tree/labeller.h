// One document's side of its language: it numbers names, finds scopes and turns
// elements into the labels that the tree algorithms see.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_LABELLER_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_LABELLER_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/automata/hedge_algebra.h"
#include "core/base/interner.h"
#include "core/document/tree/element.h"
#include "core/document/tree/label_cache.h"
#include "core/languages/schema.h"
#include "core/xml/names.h"

namespace hedgerow::tree {

class Labeller {
 public:
  // `doctype` may belong to `language`.
  Labeller(std::shared_ptr<const TreeLanguage> language,
           std::shared_ptr<const xml::Dtd> doctype);

  const TreeLanguage& language() const { return *language_; }
  const xml::Dtd& doctype() const { return *doctype_; }
  // Null for a tree automaton, which has no algebra either.
  const Schema* schema() const { return schema_; }
  HedgeAlgebra& algebra() { return *algebra_; }
  // Without the algebra, which the engine counts.
  size_t bytes() const;

  // INVALID_ARGUMENT if XML cannot hold the name.
  absl::StatusOr<trees::Name> Intern(std::string_view name);
  std::optional<trees::Name> Find(std::string_view name) const;
  const std::string& NameOf(const Element& element) const {
    return names_[element.symbol.name];
  }

  // Only under RELAX NG; other languages compare names as they are written.
  bool sees_default_namespace() const { return sees_default_namespace_; }
  const xml::Scope* outermost() const { return scopes_.outermost(); }
  // The scope of a tag, with the DOCTYPE's defaults. INVALID_ARGUMENT if the
  // tag breaks a rule of namespaces.
  absl::StatusOr<const xml::Scope*> Enter(
      const xml::Scope* outer, trees::Name name,
      absl::Span<const xml::Attribute> attributes);
  // If not, giving an element this name or taking it away leaves its scope.
  bool TouchesNamespaces(trees::Name name) const {
    return facts_[name].touches_namespaces;
  }

  uint8_t LetterOf(std::string_view stretch) const {
    return schema_ == nullptr || stretch.empty() ? HedgeAutomaton::kNoText
                                                 : schema_->LetterOf(stretch);
  }
  ElementView ViewOf(const Element& element) const;

  struct Labelled {
    Label label = 0;
    Schema::IdUses ids;
  };
  Labelled Read(const Element& element);
  // Of an element whose label is up to date.
  Schema::IdUses IdsOf(const Element& element);

 private:
  struct NameFacts {
    Label automaton_label = TreeAutomaton::kUnknownLabel;
    bool touches_namespaces = false;
    const std::vector<xml::AttributeDeclaration>* declared = nullptr;
  };

  std::shared_ptr<const TreeLanguage> language_;
  std::shared_ptr<const xml::Dtd> doctype_;
  const Schema* schema_;
  bool sees_default_namespace_;
  std::unique_ptr<HedgeAlgebra> algebra_;
  xml::Scopes scopes_;
  Interner<std::string, xml::NameHash> names_;
  SteadyVector<NameFacts> facts_;
  size_t name_bytes_ = 0;
  LabelCache labels_;
};

// INVALID_ARGUMENT unless `name` can name an element or an attribute.
absl::Status CheckName(std::string_view name);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_LABELLER_H_
