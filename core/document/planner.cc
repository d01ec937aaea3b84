#include "core/document/planner.h"

#include <utility>

#include "core/document/string/string_document.h"
#include "core/document/tree/loader.h"
#include "core/document/tree/tree_document.h"

namespace hedgerow {

absl::StatusOr<std::unique_ptr<Document>> CreateDocument(
    std::shared_ptr<const Language> language, const std::string& root,
    const DocumentOptions& options) {
  if (auto strings =
          std::dynamic_pointer_cast<const StringLanguage>(language)) {
    if (!root.empty()) {
      return absl::InvalidArgumentError(
          "a string starts empty; only a tree takes a root label");
    }
    return CreateStringDocument(std::move(strings), "", options);
  }
  if (language == nullptr) {
    return absl::InvalidArgumentError("a new document needs a language");
  }
  return tree::Create(std::move(language), root, options);
}

absl::StatusOr<std::unique_ptr<DocumentLoader>> StartLoad(
    std::shared_ptr<const Language> language, LoadSource source,
    const DocumentOptions& options) {
  if (auto strings =
          std::dynamic_pointer_cast<const StringLanguage>(language)) {
    return StartStringLoad(std::move(strings), source, options);
  }
  return tree::StartLoad(std::move(language), std::move(source), options);
}

absl::StatusOr<std::unique_ptr<Document>> RestoreDocument(
    std::shared_ptr<const Language> language, std::string_view snapshot,
    const DocumentOptions& options) {
  if (auto strings =
          std::dynamic_pointer_cast<const StringLanguage>(language)) {
    return RestoreStringDocument(std::move(strings), snapshot, options);
  }
  return tree::Restore(std::move(language), snapshot, options);
}

const Language* DoctypeLanguage(const Document& document) {
  const auto* xml = dynamic_cast<const tree::TreeDocument*>(&document);
  return xml == nullptr ? nullptr : xml->DoctypeLanguage();
}

}  // namespace hedgerow
