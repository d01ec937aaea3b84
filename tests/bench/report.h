// Timing and output that all benchmarks share.

#ifndef HEDGEROW_TESTS_BENCH_REPORT_H_
#define HEDGEROW_TESTS_BENCH_REPORT_H_

#include <chrono>
#include <string>
#include <vector>

namespace hedgerow::bench {

// Seconds that one call of `run` takes.
template <typename Run>
double Time(const Run& run) {
  const auto began = std::chrono::steady_clock::now();
  run();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began)
      .count();
}

// The sample at `fraction` of the sorted order: 0.5 is the median.
double Quantile(std::vector<double> samples, double fraction);

// Each prints one line: for people, or as JSON if HEDGEROW_BENCH_JSON is set.

// The rows of the table that `./run bench` ends with. report.cc has each one's
// rival and target.
enum class Row {
  kRelabel,
  kAddOrDelete,
  kWideParent,
  kSmallParent,
  kTail,
  kCheckTime,
  kCheckMemory,
  kCheckRelaxNg,
  kJsonEditTreeSitter,
  kJsonEditSimdjson,
  kJsonLoad,
  kUnaryEdit,
  kPipelinedEdit,
  kEditGrowth,
  kLoadGrowth,
  kMemoryGrowth,
  kBalancedTerm,
};

// One row for one input, in seconds or bytes. In the rows on growth, `ours` is
// taken at ten times the size of `rival`.
void ReportRow(Row row, const std::string& input, double ours, double rival);
// Our time beside a rival's. `target` is the least wanted rival / ours.
void ReportRatio(const std::string& what, double our_seconds,
                 const std::string& rival, double rival_seconds, double target);
// One figure with no rival.
void ReportFigure(const std::string& what, double value,
                  const std::string& unit);

// Ends the benchmark with a failure unless an answer was right.
void Require(bool right, const std::string& what);

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_REPORT_H_
