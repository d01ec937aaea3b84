// Refuses a string whose tables would not fit, before they are allocated.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_TABLE_BUDGET_H_
#define HEDGEROW_CORE_STRINGS_TABLES_TABLE_BUDGET_H_

#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace hedgerow::strings {

// RESOURCE_EXHAUSTED, with the size needed and the longest string that would
// fit, if peak_bytes(length) passes the budget.
absl::Status CheckTableBudget(const char* algorithm, uint64_t length,
                              size_t budget,
                              absl::FunctionRef<double(uint64_t)> peak_bytes);

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_TABLE_BUDGET_H_
