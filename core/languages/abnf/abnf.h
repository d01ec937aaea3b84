// ABNF (RFC 5234 and RFC 7405), as people paste it.

#ifndef HEDGEROW_CORE_LANGUAGES_ABNF_ABNF_H_
#define HEDGEROW_CORE_LANGUAGES_ABNF_ABNF_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/languages/string_language.h"

namespace hedgerow {

// `start` names a rule, or is empty for the first. A grammar that gives no
// automaton within the state budget stays a grammar, with a note on why.
absl::StatusOr<StringLanguage::Pointer> CompileAbnf(const SourceFiles& source,
                                                    const std::string& start);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_ABNF_ABNF_H_
