// A RELAX NG schema in its simple form (section 4.19 on), known to meet the
// restrictions of section 7. Patterns are Expressions. Their letters are text,
// and one leaf for each element, attribute, datatype and list.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_SIMPLE_SCHEMA_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_SIMPLE_SCHEMA_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/automata/hedge_automaton.h"
#include "core/languages/relaxng/syntax.h"
#include "core/xml/names.h"

namespace hedgerow::relaxng {

// The classes of names that a schema cannot tell apart: each name that it
// mentions, the other names of each namespace that a wildcard mentions, and all
// the rest. A name class is a set of them.
using Atom = uint32_t;
using Atoms = std::vector<Atom>;  // Sorted.

class AtomTable {
 public:
  struct Name {
    std::string uri;
    std::string local;  // Empty for the rest of a namespace.
  };
  static constexpr Atom kRest = 0;

  // All classes are added before any is asked for.
  void Add(const NameClass& names);
  Atoms AtomsOf(const NameClass& names) const;
  Atom Find(std::string_view uri, std::string_view local) const;

  size_t size() const { return names_.size(); }
  const Name& operator[](Atom atom) const { return names_[atom]; }
  bool IsWildcard(Atom atom) const { return names_[atom].local.empty(); }

 private:
  bool Contains(const NameClass& names, Atom atom) const;

  std::vector<Name> names_ = {{}};
  absl::flat_hash_map<std::string, Atoms, xml::NameHash, std::equal_to<>>
      by_local_;
};

// An atom that both have.
std::optional<Atom> Shared(const Atoms& a, const Atoms& b);

struct Leaf {
  const Pattern* pattern = nullptr;
  Atoms names;
  // Of an element, attribute or list; of a datatype, its exceptions.
  Expression content = Expressions::kNoWord;
};

struct SimpleSchema {
  // Null for text, and for anything but a letter.
  const Leaf* LeafOf(Expression e) const {
    return expressions.kind(e) == Expressions::Kind::kLetter &&
                   expressions.letter(e) >= HedgeAutomaton::kFirstElement
               ? &leaves[expressions.letter(e)]
               : nullptr;
  }

  std::unique_ptr<Syntax> syntax;
  AtomTable atoms;
  Expressions expressions;
  std::vector<Leaf> leaves;  // [letter]
  Expression start = Expressions::kNoWord;
  std::vector<Letter> elements;  // Those that the start can reach.
};

// A wrong schema gives a BadLanguageError, "file:line: cause".
absl::StatusOr<SimpleSchema> Simplify(std::unique_ptr<Syntax> syntax);

// For a schema whose expressions are too large.
absl::Status TooLarge(const xml::Place& place);

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_SIMPLE_SCHEMA_H_
