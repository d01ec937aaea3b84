// Section 7 of the RELAX NG specification.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_RESTRICTIONS_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_RESTRICTIONS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/languages/relaxng/simple_schema.h"

namespace hedgerow::relaxng {

// Checks the elements that the start can reach, and returns them. An error
// gives the place of the element or attribute at fault.
absl::StatusOr<std::vector<Letter>> CheckRestrictions(
    const SimpleSchema& schema);

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_RESTRICTIONS_H_
