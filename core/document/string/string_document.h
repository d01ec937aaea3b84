// A string under a string language. planner.h says what each function does.

#ifndef HEDGEROW_CORE_DOCUMENT_STRING_STRING_DOCUMENT_H_
#define HEDGEROW_CORE_DOCUMENT_STRING_STRING_DOCUMENT_H_

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "core/document/planner.h"
#include "core/languages/string_language.h"

namespace hedgerow {

// `text` is valid UTF-8.
absl::StatusOr<std::unique_ptr<Document>> CreateStringDocument(
    StringLanguage::Pointer language, std::string_view text,
    const DocumentOptions& options);

absl::StatusOr<std::unique_ptr<DocumentLoader>> StartStringLoad(
    StringLanguage::Pointer language, const LoadSource& source,
    const DocumentOptions& options);

// A snapshot is the byte 'S', the text's length in bytes as a decimal number,
// a line feed, and the text in UTF-8.
absl::StatusOr<std::unique_ptr<Document>> RestoreStringDocument(
    StringLanguage::Pointer language, std::string_view snapshot,
    const DocumentOptions& options);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_STRING_STRING_DOCUMENT_H_
