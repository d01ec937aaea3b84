// Why a string is not in its language.

#ifndef HEDGEROW_CORE_DOCUMENT_STRING_EXPLAIN_H_
#define HEDGEROW_CORE_DOCUMENT_STRING_EXPLAIN_H_

#include <cstddef>
#include <optional>

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "core/languages/string_language.h"
#include "core/strings/string_engine.h"

namespace hedgerow {

// The first position that no valid string could continue from, and what could
// stand there, without its line; nothing for a valid string. It runs the
// automaton or a parser over the text, so it serves every algorithm.
absl::StatusOr<std::optional<Problem>> ExplainString(
    const StringLanguage& language, strings::StringEngine& engine,
    size_t memory_budget);

// Whether ExplainString skips to the fault, and so reads a few symbols only.
bool ExplainsFromCheckpoint(const StringLanguage& language,
                            const strings::StringEngine& engine);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_STRING_EXPLAIN_H_
