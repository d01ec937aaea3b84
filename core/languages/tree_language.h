// A language of trees: the paper's tree automaton, or an XML schema.

#ifndef HEDGEROW_CORE_LANGUAGES_TREE_LANGUAGE_H_
#define HEDGEROW_CORE_LANGUAGES_TREE_LANGUAGE_H_

#include <memory>

#include "core/automata/tree_automaton.h"
#include "core/languages/language.h"

namespace hedgerow {

class Schema;

class TreeLanguage : public Language {
 public:
  // Exactly one of these is not null.
  virtual const Schema* schema() const { return nullptr; }
  virtual const TreeAutomaton* automaton() const { return nullptr; }
};

// The trees that `automaton` accepts. It sees element names only.
std::shared_ptr<const Language> MakeTreeLanguage(TreeAutomaton automaton);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_TREE_LANGUAGE_H_
