// The three ways to a tree document. planner.h describes them.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_LOADER_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_LOADER_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "core/document/planner.h"
#include "core/languages/language.h"

namespace hedgerow::tree {

// `language` is a TreeLanguage, or null where planner.h allows that.

absl::StatusOr<std::unique_ptr<Document>> Create(
    std::shared_ptr<const Language> language, const std::string& root,
    const DocumentOptions& options);

absl::StatusOr<std::unique_ptr<DocumentLoader>> StartLoad(
    std::shared_ptr<const Language> language, LoadSource source,
    const DocumentOptions& options);

absl::StatusOr<std::unique_ptr<Document>> Restore(
    std::shared_ptr<const Language> language, std::string_view snapshot,
    const DocumentOptions& options);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_LOADER_H_
