// A RELAX NG schema as its files spell it (sections 3 and 4.1 to 4.18 of the
// specification): checked, with modules included and references resolved.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_SYNTAX_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_SYNTAX_H_

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/xml/datatype.h"
#include "core/xml/dtd.h"

namespace hedgerow::relaxng {

struct NameClass {
  enum class Kind { kName, kNamespace, kAny, kChoice };
  Kind kind = Kind::kChoice;
  std::string uri;
  std::string local;
  std::vector<NameClass> parts;  // Of a wildcard, its exceptions.
};

struct Pattern {
  enum class Kind {
    kEmpty,
    kNotAllowed,
    kText,
    // `parts` are a group, except for kChoice and kInterleave.
    kGroup,
    kChoice,
    kInterleave,
    kOptional,
    kZeroOrMore,
    kOneOrMore,
    kMixed,
    kElement,
    kAttribute,
    kList,
    kData,       // Or a value. Its parts are the exceptions.
    kReference,  // To its one part.
  };
  Kind kind = Kind::kEmpty;
  xml::Place place;
  std::vector<const Pattern*> parts;
  NameClass names;
  std::unique_ptr<xml::Datatype> datatype;
  std::string reference;
};

struct Syntax {
  Pattern& Add(Pattern::Kind kind, const xml::Place& place) {
    return patterns.emplace_back(Pattern{kind, place});
  }

  std::deque<Pattern> patterns;
  const Pattern* start = nullptr;
};

// Patterns may nest this deep, through references too but not elements.
inline constexpr int kDeepestPattern = 1000;

// A wrong file gives a BadLanguageError, "file:line: cause".
absl::StatusOr<std::unique_ptr<Syntax>> ReadSyntax(const SourceFiles& source);

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_SYNTAX_H_
