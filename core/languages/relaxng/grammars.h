// The grammars of a RELAX NG schema (sections 4.7, 4.17 and 4.18 of the
// specification): includes, definitions and the references to them.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_GRAMMARS_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_GRAMMARS_H_

#include <deque>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "core/languages/relaxng/markup.h"
#include "core/languages/relaxng/syntax.h"

namespace hedgerow::relaxng {

struct Definition {
  Pattern* combined = nullptr;
  std::string combine;
  bool has_plain = false;  // A part without `combine`.
};

struct Grammar {
  Grammar* parent = nullptr;
  xml::ByName<Definition> definitions;  // The start has the empty name.
};

class Grammars {
 public:
  using PatternReader = std::function<const Pattern*(const Element&, Context)>;

  Grammars(Markup& markup, Syntax& syntax, PatternReader read_pattern)
      : markup_(markup),
        syntax_(syntax),
        read_pattern_(std::move(read_pattern)) {}

  // Gives a <grammar>'s pattern its start.
  void ReadGrammar(const Element& element, Context context,
                   const Children& children, Pattern& pattern);
  // Notes a <ref> or a <parentRef>.
  void ReadReference(const Element& element, const Context& context,
                     Pattern& pattern);
  // Once all is read, gives each reference its definition.
  void ResolveReferences();

 private:
  struct Overrides;
  struct Reference {
    Pattern* pattern;
    const Grammar* grammar;
  };

  void ReadComponent(const Element& element, Context context,
                     Overrides* overrides, bool in_include);
  void ReadInclude(const Element& element, const Context& context,
                   const Children& children, Overrides* overrides);
  void ReadDefinition(const Element& element, Context context,
                      const Children& children, Overrides* overrides);

  Markup& markup_;
  Syntax& syntax_;
  PatternReader read_pattern_;
  std::deque<Grammar> grammars_;
  std::vector<Reference> references_;
};

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_GRAMMARS_H_
