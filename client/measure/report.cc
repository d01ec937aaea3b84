#include "client/measure/report.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "nlohmann/json.hpp"

namespace hedgerow::measure {
namespace {

struct Column {
  const char* csv_name;
  const char* json_name;
  uint64_t Point::*value;
};
constexpr Column kColumns[] = {
    {"size", "size", &Point::size},
    {"edits", "edits", &Point::edits},
    {"work", "work", &Point::work},
    {"mean_work", "meanWork", &Point::mean_work},
    {"depth", "depth", &Point::depth},
    {"processors", "processors", &Point::processors},
    {"mean_nanos", "meanNanos", &Point::mean_nanos},
    {"query_work", "queryWork", &Point::query_work},
    {"memory_bytes", "memoryBytes", &Point::memory_bytes},
};

std::string Duration(uint64_t nanos) {
  const auto time = static_cast<double>(nanos);
  if (time < 1e6) return absl::StrFormat("%.1f us", time / 1e3);
  if (time < 1e9) return absl::StrFormat("%.1f ms", time / 1e6);
  return absl::StrFormat("%.2f s", time / 1e9);
}

std::string CsvText(const std::string& text) {
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  return '"' + absl::StrReplaceAll(text, {{"\"", "\"\""}}) + '"';
}

std::string CsvNumber(std::optional<double> number) {
  return number ? absl::StrFormat("%.3f", *number) : "";
}

nlohmann::ordered_json JsonNumber(std::optional<double> number) {
  if (!number) return nullptr;
  return *number;
}

}  // namespace

std::string TableHead(const Subject& subject) {
  return absl::StrFormat("%s on %s\n%9s %12s %12s %8s %11s %10s %11s %11s\n",
                         subject.title, subject.language.name, "size",
                         "most work", "mean work", "depth", "processors",
                         "mean time", "query work", "memory");
}

std::string TableRow(const Point& point) {
  return absl::StrFormat("%9d %12d %12d %8d %11d %10s %11d %11s\n", point.size,
                         point.work, point.mean_work, point.depth,
                         point.processors, Duration(point.mean_nanos),
                         point.query_work,
                         FormatBytes(static_cast<double>(point.memory_bytes)));
}

std::string TableFoot(const Series& series) {
  return absl::StrFormat("fitted exponent: %s; the paper's bound: %s\n\n",
                         FitText(series), BoundText(series.subject));
}

std::string FitText(const Series& series) {
  const std::optional<double> fit = FittedExponent(series.points);
  return fit ? absl::StrFormat("n^%.2f", *fit) : "needs two sizes";
}

std::string BoundText(const Subject& subject) {
  if (!subject.exponent) return "none";
  return absl::StrFormat("n^%g (%s)", *subject.exponent, subject.source);
}

std::string Csv(const std::vector<Series>& all) {
  std::string csv = "algorithm,language";
  for (const Column& column : kColumns) {
    absl::StrAppend(&csv, ",", column.csv_name);
  }
  csv += ",fitted_exponent,bound_exponent\n";
  for (const auto& [subject, points] : all) {
    for (const Point& point : points) {
      absl::StrAppend(&csv, subject.algorithm, ",",
                      CsvText(subject.language.name));
      for (const Column& column : kColumns) {
        absl::StrAppend(&csv, ",", point.*column.value);
      }
      absl::StrAppend(&csv, ",", CsvNumber(FittedExponent(points)), ",",
                      CsvNumber(subject.exponent), "\n");
    }
  }
  return csv;
}

std::string Json(const Series& series) {
  using Value = nlohmann::ordered_json;
  Value points = Value::array();
  for (const Point& point : series.points) {
    Value& row = points.emplace_back();
    // As in Protobuf JSON, a 64-bit integer is a string.
    for (const Column& column : kColumns) {
      row[column.json_name] = absl::StrCat(point.*column.value);
    }
  }
  const Value line = {
      {"algorithm", series.subject.algorithm},
      {"language", series.subject.language.name},
      {"fittedExponent", JsonNumber(FittedExponent(series.points))},
      {"boundExponent", JsonNumber(series.subject.exponent)},
      {"source", series.subject.source},
      {"points", points}};
  return line.dump(-1, ' ', false, Value::error_handler_t::replace) + "\n";
}

}  // namespace hedgerow::measure
