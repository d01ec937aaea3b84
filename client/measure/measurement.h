// Runs seeded edits on documents of growing size, through the same calls as the
// server, and keeps what the machine counted.

#ifndef HEDGEROW_CLIENT_MEASURE_MEASUREMENT_H_
#define HEDGEROW_CLIENT_MEASURE_MEASUREMENT_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "client/measure/subjects.h"
#include "core/document/document.h"

namespace hedgerow::measure {

struct Settings {
  DocumentOptions document;  // The subject names the algorithm.
  std::optional<uint64_t> edits;
  uint64_t seed = 1;
};

// The paper's bounds are for the worst case, so most figures are maxima.
struct Point {
  uint64_t size = 0;
  uint64_t edits = 0;
  uint64_t work = 0;
  uint64_t mean_work = 0;
  uint64_t depth = 0;
  uint64_t processors = 0;
  uint64_t mean_nanos = 0;
  uint64_t query_work = 0;
  uint64_t memory_bytes = 0;
};

struct Series {
  Subject subject;
  std::vector<Point> points;
};

// Sizes from `smallest` to `largest` in equal ratios, all even but the ends.
std::vector<uint64_t> SizesBetween(uint64_t smallest, uint64_t largest);

// `size` is at least 2. All but the time is the same in every run.
absl::StatusOr<Point> MeasurePoint(const Subject& subject, uint64_t size,
                                   const Settings& settings);

// The least-squares slope of log work against log size; none without two sizes.
std::optional<double> FittedExponent(const std::vector<Point>& points);

}  // namespace hedgerow::measure

#endif  // HEDGEROW_CLIENT_MEASURE_MEASUREMENT_H_
