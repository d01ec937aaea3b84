// Regular expressions in RE2's syntax, matched against the whole string.

#ifndef HEDGEROW_CORE_LANGUAGES_REGEX_REGEX_H_
#define HEDGEROW_CORE_LANGUAGES_REGEX_REGEX_H_

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/languages/string_language.h"

namespace hedgerow {

// The file is one pattern; blank lines after it are not part of it. A pattern
// whose deterministic automaton would pass the state budget stays a grammar,
// and one too large even for that gives RESOURCE_EXHAUSTED.
absl::StatusOr<StringLanguage::Pointer> CompileRegex(const SourceFiles& source);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_REGEX_REGEX_H_
