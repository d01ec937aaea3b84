// Collects the files that a schema or an XML document names, for a reader that
// opens none. disk.h says where they may lie.

#ifndef HEDGEROW_CORE_XML_GATHER_H_
#define HEDGEROW_CORE_XML_GATHER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"

namespace hedgerow::xml {

// A file that may not be read is an error here. One that is missing or
// malformed is not: compiling or loading reports it, with its place.

// The modules of the .dtd or .rng file at `path`; none for any other ending.
absl::StatusOr<NamedFiles> GatherSchemaFiles(
    const std::string& path, const std::vector<std::string>& allowed);

// The DTD parts and external entities of the XML document at `path`.
absl::StatusOr<NamedFiles> GatherDocumentFiles(
    const std::string& path, const std::string& encoding,
    const std::vector<std::string>& allowed);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_GATHER_H_
