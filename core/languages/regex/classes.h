// The named sets of code points that patterns use. Unicode's come from ICU.

#ifndef HEDGEROW_CORE_LANGUAGES_REGEX_CLASSES_H_
#define HEDGEROW_CORE_LANGUAGES_REGEX_CLASSES_H_

#include <optional>
#include <string>

#include "core/automata/alphabet.h"

namespace hedgerow::regex {

// For \d, \s or \w, by its lower-case letter.
std::optional<CodePointSet> PerlClass(char32_t letter);
// For [:alpha:] and the like.
std::optional<CodePointSet> PosixClass(const std::string& name);
// For \p: a general category, a script or "Any".
std::optional<CodePointSet> UnicodeClass(const std::string& name);

// Adds all that simple case folding makes equal to a member.
CodePointSet WithOtherCases(const CodePointSet& set);

}  // namespace hedgerow::regex

#endif  // HEDGEROW_CORE_LANGUAGES_REGEX_CLASSES_H_
