// Makes documents: picks the kind and the algorithm that fit a language.

#ifndef HEDGEROW_CORE_DOCUMENT_PLANNER_H_
#define HEDGEROW_CORE_DOCUMENT_PLANNER_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/document/document.h"
#include "core/languages/language.h"
#include "core/xml/files.h"

namespace hedgerow {

// The paper's Init: a one-node tree labelled `root`, or an empty string.
absl::StatusOr<std::unique_ptr<Document>> CreateDocument(
    std::shared_ptr<const Language> language, const std::string& root,
    const DocumentOptions& options);

struct LoadSource {
  std::string file_name;  // For messages and relative references.
  std::string encoding;   // Empty to detect it.
  NamedFiles named;       // The DTD parts and entities that the file names.
  // If set, it is asked for those that `named` lacks, as the file is read. That
  // spares a program with its own files a pass to gather them.
  std::function<absl::StatusOr<std::string>(const xml::FileReference&)> fetch;
};

// With a null `language`, the file is XML and its DOCTYPE gives the language.
// The loader itself opens no file.
absl::StatusOr<std::unique_ptr<DocumentLoader>> StartLoad(
    std::shared_ptr<const Language> language, LoadSource source,
    const DocumentOptions& options);

// Rebuilds a document from Document::Snapshot's bytes, as revision 1.
// `language` is null if the document's DOCTYPE gave it. Bytes that are no
// snapshot give DATA_LOSS, never a crash or an allocation beyond their size.
absl::StatusOr<std::unique_ptr<Document>> RestoreDocument(
    std::shared_ptr<const Language> language, std::string_view snapshot,
    const DocumentOptions& options);

// The language that a document's DOCTYPE gave; null if one was named.
const Language* DoctypeLanguage(const Document& document);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_PLANNER_H_
