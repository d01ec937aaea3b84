// Reads a .json language: the Protobuf JSON of one tree automaton, visibly
// pushdown automaton or realtime pushdown automaton. docs/automata.md gives the
// format.

#ifndef HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_AUTOMATON_FILE_H_
#define HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_AUTOMATON_FILE_H_

#include <memory>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/languages/language.h"

namespace hedgerow {

// A wrong file gives a BadLanguageError, "file:line: cause"; an automaton past
// the state budget gives RESOURCE_EXHAUSTED.
absl::StatusOr<std::shared_ptr<const Language>> CompileAutomatonFile(
    const SourceFiles& source);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_AUTOMATON_FILE_H_
