// DTD validity (XML 1.0, with Namespaces in XML 1.0) as a Schema.

#ifndef HEDGEROW_CORE_LANGUAGES_DTD_DTD_SCHEMA_H_
#define HEDGEROW_CORE_LANGUAGES_DTD_DTD_SCHEMA_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/languages/schema.h"
#include "core/xml/dtd.h"

namespace hedgerow {

// From a .dtd file. `root` is empty if any element may be the root. A
// declaration that breaks a validity constraint is a BadLanguageError.
absl::StatusOr<std::shared_ptr<const Language>> CompileDtd(
    const SourceFiles& source, const std::string& root);

// From a document's DOCTYPE. Such a declaration makes the document invalid
// instead, as does having no DOCTYPE.
absl::StatusOr<std::shared_ptr<const Schema>> CompileDoctype(
    const std::string& file_name, xml::Dtd doctype);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_DTD_DTD_SCHEMA_H_
