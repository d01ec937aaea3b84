// `hedgerow measure`: runs algorithms over growing sizes in this process.

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/files.h"
#include "client/measure/plot.h"
#include "client/measure/report.h"
#include "core/base/sorted.h"
#include "core/base/status.h"
#include "core/languages/compile.h"

namespace hedgerow::cli {
namespace {

// Documents are generated in memory, before any budget sees them.
constexpr uint64_t kLargestSize = uint64_t{1} << 26;

// The values of an option that may be repeated and may hold commas.
std::vector<std::string> Listed(const Invocation& call, const char* option) {
  std::vector<std::string> items;
  for (const std::string& value : call.All(option)) {
    for (const auto item : absl::StrSplit(value, ',')) items.emplace_back(item);
  }
  return items;
}

absl::StatusOr<std::vector<uint64_t>> SizesIn(const Invocation& call,
                                              const char* option) {
  std::vector<uint64_t> sizes;
  for (const std::string& item : Listed(call, option)) {
    uint64_t size = 0;
    if (!absl::SimpleAtoi(item, &size) || size < 2 || size > kLargestSize) {
      return absl::InvalidArgumentError(
          absl::StrCat(option, " takes numbers from 2 to ", kLargestSize,
                       ", not \"", item, "\""));
    }
    sizes.push_back(size);
  }
  SortAndDeduplicate(sizes);
  return sizes;
}

absl::StatusOr<measure::Settings> SettingsOf(const Invocation& call) {
  measure::Settings settings;
  ASSIGN_OR_RETURN(const auto epsilon, call.Real("--epsilon"));
  settings.document.epsilon = epsilon.value_or(settings.document.epsilon);
  ASSIGN_OR_RETURN(settings.edits, call.Number("--edits"));
  if (settings.edits == 0U) {
    return absl::InvalidArgumentError("--edits must be at least 1");
  }
  ASSIGN_OR_RETURN(const auto seed, call.Number("--seed"));
  settings.seed = seed.value_or(settings.seed);
  return settings;
}

absl::StatusOr<std::optional<measure::NamedLanguage>> LanguageOf(
    const Invocation& call) {
  if (!call.Has("--against")) return std::nullopt;
  const std::string path = call.Text("--against");
  ASSIGN_OR_RETURN(const SourceFiles source, ReadLanguageFiles(path));
  ASSIGN_OR_RETURN(auto language,
                   CompileLanguage(source, call.Text("--start")));
  return measure::NamedLanguage{path, std::move(language)};
}

// Appending nothing finds a bad path before the work and keeps an old file.
absl::Status Save(const Invocation& call, const char* option,
                  const std::string& bytes, std::ios::openmode mode) {
  if (!call.Has(option)) return absl::OkStatus();
  std::ofstream file(call.Text(option), mode | std::ios::binary);
  file << bytes;
  file.close();
  if (file) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "cannot write ", call.Text(option), ": ", std::strerror(errno)));
}

// A series ends early at the memory budget, unless it would have no point.
absl::StatusOr<measure::Series> Sweep(const Invocation& call,
                                      const measure::Subject& subject,
                                      const std::vector<uint64_t>& sizes,
                                      const measure::Settings& settings) {
  measure::Series series{subject};
  for (const uint64_t size : sizes) {
    const auto point = measure::MeasurePoint(subject, size, settings);
    const bool is_first = series.points.empty();
    if (absl::IsResourceExhausted(point.status()) && !is_first) {
      Note(std::string{point.status().message()});
      break;
    }
    RETURN_IF_ERROR(point.status());
    series.points.push_back(*point);
    if (call.json()) continue;
    RETURN_IF_ERROR(Write((is_first ? measure::TableHead(subject) : "") +
                          measure::TableRow(*point)));
  }
  RETURN_IF_ERROR(
      Write(call.json() ? measure::Json(series) : measure::TableFoot(series)));
  return series;
}

absl::StatusOr<Exit> Measure(const Invocation& call) {
  ASSIGN_OR_RETURN(const measure::Settings settings, SettingsOf(call));
  ASSIGN_OR_RETURN(const auto sizes, SizesIn(call, "--sizes"));
  ASSIGN_OR_RETURN(const auto largest, SizesIn(call, "--max-size"));
  if (!sizes.empty() && !largest.empty()) {
    return absl::InvalidArgumentError("give --sizes or --max-size, not both");
  }
  ASSIGN_OR_RETURN(const auto language, LanguageOf(call));
  ASSIGN_OR_RETURN(
      const auto subjects,
      measure::ChooseSubjects(Listed(call, "--algorithm"), language,
                              settings.document.epsilon));
  RETURN_IF_ERROR(Save(call, "--csv", "", std::ios::app));
  RETURN_IF_ERROR(Save(call, "--svg", "", std::ios::app));

  std::vector<measure::Series> all;
  for (const measure::Subject& subject : subjects) {
    const uint64_t last = largest.empty() ? subject.largest : largest.back();
    const uint64_t first = std::clamp<uint64_t>(last / 4, 2, subject.smallest);
    ASSIGN_OR_RETURN(
        all.emplace_back(),
        Sweep(call, subject,
              sizes.empty() ? measure::SizesBetween(first, last) : sizes,
              settings));
    RETURN_IF_ERROR(Save(call, "--csv", measure::Csv(all), std::ios::trunc));
    RETURN_IF_ERROR(
        Save(call, "--svg", measure::SvgPlot(all), std::ios::trunc));
  }
  return Exit::kDone;
}

}  // namespace

std::vector<Command> MeasureCommands() {
  return {{
      "measure",
      "Measure work, depth and time against size, with no server",
      "measure --algorithm vpl,dcfl --csv work.csv --svg work.svg",
      {{"--algorithm", Parameter::kRepeated,
        "zones, fixed-zones, all-pairs, vpl, dcfl, cfl, rope or earley "
        "(default: all)",
        "NAME,..."},
       EpsilonParameter(),
       {"--against", Parameter::kOptional,
        ".json, .abnf or .regex (default: a built-in example for each "
        "algorithm)",
        "FILE"},
       StartParameter(),
       {"--sizes", Parameter::kRepeated,
        "The sizes to run (default: a few seconds' worth)", "N,..."},
       {"--max-size", Parameter::kOptional, "Let the sizes grow to this", "N"},
       {"--edits", Parameter::kOptional, "The least edits at each size", "N"},
       {"--seed", Parameter::kOptional,
        "Of the documents and edits (default: 1)", "N"},
       {"--csv", Parameter::kOptional, "Write every point here", "FILE"},
       {"--svg", Parameter::kOptional, "Write a plot here", "FILE"}},
      Measure,
  }};
}

}  // namespace hedgerow::cli
