// RELAX NG, in its XML syntax, as a Schema.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_RELAXNG_SCHEMA_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_RELAXNG_SCHEMA_H_

#include <memory>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/languages/language.h"

namespace hedgerow {

absl::StatusOr<std::shared_ptr<const Language>> CompileRelaxNg(
    const SourceFiles& source);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_RELAXNG_SCHEMA_H_
