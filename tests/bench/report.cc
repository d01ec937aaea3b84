#include "tests/bench/report.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace hedgerow::bench {
namespace {

bool WantsJson() { return std::getenv("HEDGEROW_BENCH_JSON") != nullptr; }

std::string Quoted(const std::string& text) {
  return absl::StrFormat(
      "\"%s\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}));
}

std::string Duration(double seconds) {
  if (seconds < 1e-3) return absl::StrFormat("%.2f us", seconds * 1e6);
  return absl::StrFormat("%.2f ms", seconds * 1e3);
}

}  // namespace

double Quantile(std::vector<double> samples, double fraction) {
  const auto nth =
      samples.begin() + static_cast<ptrdiff_t>(
                            fraction * static_cast<double>(samples.size() - 1));
  std::nth_element(samples.begin(), nth, samples.end());
  return *nth;
}

void ReportRatio(const std::string& what, double our_seconds,
                 const std::string& rival, double rival_seconds,
                 double target) {
  const double ratio = rival_seconds / our_seconds;
  if (WantsJson()) {
    absl::PrintF(
        R"({"what": %s, "seconds": %g, "rival": %s, "rivalSeconds": %g, "ratio": %g, "target": %g})"
        "\n",
        Quoted(what), our_seconds, Quoted(rival), rival_seconds, ratio, target);
  } else {
    absl::PrintF("%-60s %11s | %s: %s | %.2fx (target %gx%s)\n", what,
                 Duration(our_seconds), rival, Duration(rival_seconds), ratio,
                 target, ratio < target ? ", MISSED" : "");
  }
  std::fflush(stdout);
}

void ReportFigure(const std::string& what, double value,
                  const std::string& unit) {
  if (WantsJson()) {
    absl::PrintF(R"({"what": %s, "value": %g, "unit": %s})"
                 "\n",
                 Quoted(what), value, Quoted(unit));
  } else {
    absl::PrintF("%-60s %8.2f %s\n", what, value, unit);
  }
  std::fflush(stdout);
}

void Require(bool right, const std::string& what) {
  if (right) return;
  absl::FPrintF(stderr, "wrong answer: %s\n", what);
  std::exit(EXIT_FAILURE);
}

}  // namespace hedgerow::bench
