#include "tests/bench/report.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"

namespace hedgerow::bench {
namespace {

struct Goal {
  const char* what;
  const char* rival;
  double target;
  bool at_most = false;  // The target caps ours / rival.
  bool bytes = false;
};

// In the order of Row.
constexpr auto kGoals = std::to_array<Goal>({
    {"Relabel plus verdict", "libxml2 revalidating", 20000},
    {"AddChild or Delete plus verdict", "libxml2 revalidating", 5000},
    {"Edit under a parent of 10,000", "libxml2 on that parent", 300},
    {"Edit under a small parent", "libxml2 on that parent", 1},
    {"All edits, 99.9th percentile", "libxml2 revalidating", 500},
    {"hedgerow check, time", "xmllint --valid", 1},
    {"hedgerow check, memory", "xmllint --valid", 1, false, true},
    {"hedgerow check, RELAX NG", "jing", 3},
    {"JSON edit plus verdict", "tree-sitter, incremental", 500},
    {"JSON edit plus verdict", "simdjson", 500},
    {"Loading JSON", "tree-sitter, first parse", 30},
    {"One unary edit, in memory", "an empty gRPC call", 1.3, true},
    {"hedgerow apply, per edit", "libxml2 revalidating", 5000},
    {"Edit time at 10x the size", "our own at 1x", 1.5, true},
    {"Load time at 10x the size", "our own at 1x", 11, true},
    {"Memory at 10x the size", "our own at 1x", 11, true, true},
    {"Relabel plus verdict", "a plain balanced term", 2, true},
});
static_assert(kGoals.size() == static_cast<size_t>(Row::kBalancedTerm) + 1);

bool WantsJson() { return std::getenv("HEDGEROW_BENCH_JSON") != nullptr; }

std::string Quoted(const std::string& text) {
  return absl::StrFormat(
      "\"%s\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}));
}

std::string Duration(double seconds) {
  if (seconds < 1e-3) return absl::StrFormat("%.2f us", seconds * 1e6);
  return absl::StrFormat("%.2f ms", seconds * 1e3);
}

std::string TableLine(const Goal& goal, const std::string& input, double ours,
                      double rival, double ratio, bool met) {
  const auto amount = [&](double value) {
    return goal.bytes ? absl::StrFormat("%.1f MiB", value / (1 << 20))
                      : Duration(value);
  };
  return absl::StrFormat(
      "%-31s | %-22s | %10s | %-24s %10s | %9.*f %s %-5g %s", goal.what, input,
      amount(ours), goal.rival, amount(rival), ratio < 100 ? 2 : 0, ratio,
      goal.at_most ? "<=" : ">=", goal.target, met ? "met" : "MISSED");
}

}  // namespace

double Quantile(std::vector<double> samples, double fraction) {
  const auto nth =
      samples.begin() + static_cast<ptrdiff_t>(
                            fraction * static_cast<double>(samples.size() - 1));
  std::nth_element(samples.begin(), nth, samples.end());
  return *nth;
}

void ReportRow(Row row, const std::string& input, double ours, double rival) {
  const Goal& goal = kGoals[static_cast<size_t>(row)];
  const double ratio = goal.at_most ? ours / rival : rival / ours;
  const bool met = goal.at_most ? ratio <= goal.target : ratio >= goal.target;
  const std::string line = TableLine(goal, input, ours, rival, ratio, met);
  if (WantsJson()) {
    const char* unit = goal.bytes ? "bytes" : "seconds";
    absl::PrintF(
        R"({"what": %s, "input": %s, "%s": %g, "rival": %s, "rival%s": %g, "ratio": %g, "target": %g, "atMost": %s, "met": %s})"
        "\n",
        Quoted(goal.what), Quoted(input), unit, ours, Quoted(goal.rival),
        goal.bytes ? "Bytes" : "Seconds", rival, ratio, goal.target,
        goal.at_most ? "true" : "false", met ? "true" : "false");
  } else if (const char* table = std::getenv("HEDGEROW_BENCH_TABLE")) {
    // The rows come from several programs; `./run bench` sorts them.
    std::ofstream(table, std::ios::app)
        << static_cast<int>(row) << '\t' << line << '\n';
  } else {
    absl::PrintF("%s\n", line);
  }
  std::fflush(stdout);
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
