#include "core/strings/tables/table_budget.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/strings/tables/tuples.h"

namespace hedgerow::strings {

absl::Status CheckTableBudget(const char* algorithm, uint64_t length,
                              size_t budget,
                              absl::FunctionRef<double(uint64_t)> peak_bytes) {
  const auto fits = [&](uint64_t symbols) {
    return symbols <= kLongestString &&
           peak_bytes(symbols) <= static_cast<double>(budget);
  };
  if (fits(length)) return absl::OkStatus();

  std::string advice = "not even the empty string fits";
  if (fits(0)) {
    uint64_t longest = 0;
    for (uint64_t too_long = length; too_long - longest > 1;) {
      const uint64_t middle = longest + (too_long - longest) / 2;
      (fits(middle) ? longest : too_long) = middle;
    }
    advice =
        absl::StrFormat("the longest string that fits has %d symbols", longest);
  }
  return absl::ResourceExhaustedError(absl::StrFormat(
      "%s needs %s for %d symbols and the memory budget is %s; %s. "
      "The algorithm auto takes long strings",
      algorithm, FormatBytes(peak_bytes(length)), length,
      FormatBytes(static_cast<double>(budget)), advice));
}

}  // namespace hedgerow::strings
