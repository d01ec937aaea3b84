// An XML schema, DTD or RELAX NG: a hedge automaton, and the way to fold an
// element's name, attributes and text into a label for it.

#ifndef HEDGEROW_CORE_LANGUAGES_SCHEMA_H_
#define HEDGEROW_CORE_LANGUAGES_SCHEMA_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/types/span.h"
#include "core/automata/hedge_algebra.h"
#include "core/automata/hedge_automaton.h"
#include "core/languages/tree_language.h"
#include "core/xml/content.h"
#include "core/xml/dtd.h"
#include "core/xml/id_index.h"
#include "core/xml/namespaces.h"

namespace hedgerow {

struct ElementView {
  std::string_view name;
  xml::Attributes attributes;  // As written, declarations included.
  std::string_view head;       // The stretch before the first child.
  Letter head_letter;
  const xml::Scope& scope;
  const xml::Dtd& doctype;  // The document's own.
  // The attributes that `doctype` declares for this name, or null.
  const std::vector<xml::AttributeDeclaration>* declared;
};

struct Complaint {
  std::string message;
  std::vector<std::string> expected;
};

class Schema : public TreeLanguage {
 public:
  using IdUses = absl::InlinedVector<xml::IdUse, 1>;
  struct Reading {
    HedgeLabel label;  // Only its cases and namesakes.
    IdUses ids;
    // If not, any head with the same letter, and as empty, gives this label.
    bool read_head = false;
  };
  enum class Attributes { kJudge, kIgnore };

  const Schema* schema() const final { return this; }
  virtual const HedgeAutomaton& hedge() const = 0;
  // Null unless this is a DTD, which compares names as they are written.
  virtual const xml::Dtd* dtd() const { return nullptr; }
  // Reasons why no document is valid.
  virtual absl::Span<const xml::Flaw> flaws() const { return {}; }

  virtual Reading Read(const ElementView& element,
                       Attributes attributes) const = 0;
  // For two stretches joined, it is the greater of theirs.
  virtual Letter LetterOf(std::string_view stretch) const = 0;

  // The names of an element's letter, as they would be written in `scope`, or
  // as {namespace}name if they cannot be. A wildcard ends in '*'.
  virtual std::vector<std::string> NamesOf(Letter letter,
                                           const xml::Scope& scope) const = 0;
  // Why the attributes fit none of `letters`.
  virtual std::vector<Complaint> ExplainAttributes(
      const ElementView& element, absl::Span<const Letter> letters) const = 0;
  // The datatypes and values that may be a letter's whole content.
  virtual std::vector<std::string> ValuesOf(Letter /*letter*/) const {
    return {};
  }
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_SCHEMA_H_
