#include "core/document/planner.h"

namespace hedgerow {

absl::StatusOr<std::unique_ptr<Document>> CreateDocument(
    [[maybe_unused]] std::shared_ptr<const Language> language,
    [[maybe_unused]] const std::string& root,
    [[maybe_unused]] const DocumentOptions& options) {
  return absl::UnimplementedError("no document takes this kind of language");
}

absl::StatusOr<std::unique_ptr<DocumentLoader>> StartLoad(
    [[maybe_unused]] std::shared_ptr<const Language> language,
    [[maybe_unused]] LoadSource source,
    [[maybe_unused]] const DocumentOptions& options) {
  return absl::UnimplementedError("no document takes this kind of language");
}

}  // namespace hedgerow
