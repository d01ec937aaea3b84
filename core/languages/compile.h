// From a language file to a language. The file name's ending picks the
// compiler.

#ifndef HEDGEROW_CORE_LANGUAGES_COMPILE_H_
#define HEDGEROW_CORE_LANGUAGES_COMPILE_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/languages/language.h"

namespace hedgerow {

// Opens no file. `start` names an ABNF start rule or a DTD's root element, or
// is empty. A wrong file gives a BadLanguageError, "file:line: cause".
absl::StatusOr<std::shared_ptr<const Language>> CompileLanguage(
    const SourceFiles& source, const std::string& start);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_COMPILE_H_
