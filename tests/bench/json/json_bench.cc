// JSON under a grammar, beside simdjson and tree-sitter. The text is Debian's
// iso-codes, repeated in one array.

#include <malloc.h>
#include <simdjson.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <set>
#include <span>

#include "absl/strings/ascii.h"
#include "core/base/utf8.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "tests/bench/report.h"
#include "tests/support/environment.h"

#ifdef HEDGEROW_HAS_TREE_SITTER
#include <tree_sitter/api.h>
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" const TSLanguage* tree_sitter_json();
#endif

namespace hedgerow::bench {
namespace {

using LanguagePointer = std::shared_ptr<const Language>;
using testing::FileBytes;

constexpr size_t kMegabyte = 1'000'000;
constexpr char kInput[] = "10 MB of JSON";
constexpr size_t kEdits = 30'000;
constexpr size_t kRivalEdits = 61;

// Puts at most one ASCII symbol in place of at most one.
struct Edit {
  size_t offset;  // In bytes.
  uint64_t position;
  std::string removed;
  std::string added;
  bool valid;
};

struct EditTimes {
  std::vector<double> edits;
  std::vector<double> valid_edits;
  std::vector<double> undoings;  // Each finds its chunk in the cache.
};

double Median(const std::vector<double>& samples) {
  return Quantile(samples, 0.5);
}

LanguagePointer Compile(const std::string& path, const std::string& start) {
  const auto language = CompileLanguage({path, FileBytes(path)}, start);
  Require(language.ok(), "compiling " + path);
  return *language;
}

std::string IsoCodes(size_t bytes) {
  std::set<std::string> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(
           "/usr/share/iso-codes/json", error)) {
    if (entry.path().filename().string().starts_with("iso_")) {
      files.insert(FileBytes(entry.path()));
    }
  }
  Require(!files.empty(), "finding the package iso-codes");
  std::string text = "[";
  for (auto file = files.begin(); text.size() < bytes;) {
    text.append(*file).append(",");
    if (++file == files.end()) file = files.begin();
  }
  text.back() = ']';
  return text;
}

std::string TenTimes(std::string_view array) {
  std::string text = "[";
  for (int i = 0; i < 10; ++i) text.append(array.substr(1)).back() = ',';
  text.back() = ']';
  return text;
}

// What an edit does at the opening quote of a string value.
struct Kind {
  size_t skipped;
  size_t removed;
  const char* added;
  bool valid;
};

// Half change the value's first letter, and half break the text.
constexpr Kind kMix[] = {
    {1, 0, "x", true},   {1, 0, " ", true},  {1, 1, "x", true},
    {1, 1, "7", true},   {1, 1, "", true},   {1, 1, "", true},
    {0, 0, "\"", false}, {0, 0, "[", false}, {0, 0, "]", false},
    {0, 0, "{", false},  {0, 1, "}", false}, {0, 1, "", false}};
constexpr Kind kQuotes[] = {{0, 0, "\"", false}};
constexpr Kind kBrackets[] = {{0, 0, "[", false},
                              {0, 0, "]", false},
                              {0, 0, "{", false},
                              {0, 0, "}", false}};

// In random order, at random string values among the first `reach` bytes.
std::vector<Edit> MakeEdits(std::string_view text, size_t reach,
                            std::span<const Kind> kinds) {
  std::mt19937_64 random(testing::BaseSeed());
  std::vector<size_t> quotes;
  while (quotes.size() < kEdits) {
    const size_t quote = text.find("\": \"", random() % (reach - 1000)) + 3;
    if (absl::ascii_isalnum(text[quote + 1])) quotes.push_back(quote);
  }
  std::sort(quotes.begin(), quotes.end());
  std::vector<Edit> edits;
  size_t counted = 0;
  uint64_t position = 0;
  for (const size_t quote : quotes) {
    position += utf8::CountCodePoints(text.substr(counted, quote - counted));
    counted = quote;
    const Kind& kind = kinds[random() % kinds.size()];
    edits.push_back(
        {quote + kind.skipped, position + kind.skipped,
         std::string(text.substr(quote + kind.skipped, kind.removed)),
         kind.added, kind.valid});
  }
  std::shuffle(edits.begin(), edits.end(), random);
  return edits;
}

// In pieces, as a file arrives.
std::unique_ptr<Document> Load(const LanguagePointer& json,
                               std::string_view text) {
  const auto loader = StartLoad(json, {}, {});
  Require(loader.ok(), "starting a load");
  for (size_t i = 0; i < text.size(); i += kMegabyte) {
    Require((*loader)->Feed(text.substr(i, kMegabyte)).ok(), "loading");
  }
  auto document = (*loader)->Finish();
  Require(document.ok() && (*document)->first_outcome().valid, "a valid load");
  return *std::move(document);
}

double TimeLoad(const LanguagePointer& json, std::string_view text) {
  std::vector<double> times(5);
  for (double& time : times) {
    std::unique_ptr<Document> document;
    malloc_trim(0);  // Each load pays for fresh pages.
    time = Time([&] { document = Load(json, text); });
  }
  return Median(times);
}

double TimeOperation(Document& document, const Operation& operation,
                     bool valid) {
  absl::StatusOr<Outcome> outcome;
  const double time = Time([&] { outcome = document.Apply(operation); });
  Require(outcome.ok() && outcome->valid == valid, "an edit's verdict");
  return time;
}

EditTimes TimeEdits(Document& document, const std::vector<Edit>& edits) {
  EditTimes times;
  for (const Edit& edit : edits) {
    const uint64_t at = edit.position;
    times.edits.push_back(TimeOperation(
        document, op::Replace{{at, at + edit.removed.size()}, edit.added},
        edit.valid));
    if (edit.valid) times.valid_edits.push_back(times.edits.back());
    times.undoings.push_back(TimeOperation(
        document, op::Replace{{at, at + edit.added.size()}, edit.removed},
        true));
  }
  return times;
}

// On the first of the same edits, whose verdicts it confirms.
double TimeSimdjson(const std::string& text, const std::vector<Edit>& edits) {
  simdjson::dom::parser parser;
  std::vector<double> times;
  for (size_t i = 0; i < kRivalEdits; ++i) {
    const simdjson::padded_string edited(std::string(text).replace(
        edits[i].offset, edits[i].removed.size(), edits[i].added));
    bool valid = false;
    times.push_back(Time([&] { valid = parser.parse(edited).error() == 0; }));
    Require(valid == edits[i].valid, "simdjson's verdict");
  }
  return Median(times);
}

#ifdef HEDGEROW_HAS_TREE_SITTER
void CompareWithTreeSitter(std::string text, const std::vector<Edit>& edits,
                           double our_load, double our_valid_edit) {
  TSParser* parser = ts_parser_new();
  Require(ts_parser_set_language(parser, tree_sitter_json()), "its grammar");
  const auto parse = [&](const TSTree* old) {
    return ts_parser_parse_string(parser, old, text.data(), text.size());
  };
  TSTree* original = nullptr;
  const double load = Time([&] { original = parse(nullptr); });
  Require(!ts_node_has_error(ts_tree_root_node(original)), "its first verdict");
  std::vector<double> times;
  for (const Edit& edit : edits) {
    // It repairs errors too, which is more than a verdict; leave that out.
    if (!edit.valid) continue;
    const auto at = static_cast<uint32_t>(edit.offset);
    const TSPoint point = {
        static_cast<uint32_t>(std::count(&text[0], &text[at], '\n')),
        static_cast<uint32_t>(at - text.rfind('\n', at - 1) - 1)};
    const auto removed = static_cast<uint32_t>(edit.removed.size());
    const auto added = static_cast<uint32_t>(edit.added.size());
    const TSInputEdit change = {at,
                                at + removed,
                                at + added,
                                point,
                                {point.row, point.column + removed},
                                {point.row, point.column + added}};
    text.replace(at, removed, edit.added);
    TSTree* old = ts_tree_copy(original);
    TSTree* fresh = nullptr;
    times.push_back(Time([&] {
      ts_tree_edit(old, &change);
      fresh = parse(old);
    }));
    Require(!ts_node_has_error(ts_tree_root_node(fresh)),
            "tree-sitter's verdict");
    ts_tree_delete(fresh);
    ts_tree_delete(old);
    text.replace(at, added, edit.removed);
    if (times.size() == kRivalEdits) break;
  }
  ts_tree_delete(original);
  ts_parser_delete(parser);
  ReportRow(Row::kJsonEditTreeSitter, kInput, our_valid_edit, Median(times));
  ReportRow(Row::kJsonLoad, kInput, our_load, load);
}
#endif

double ResidentBytes() {
  malloc_trim(0);
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  Require(resident > 0, "reading /proc/self/statm");
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

struct Scale {
  double load;
  double memory;  // After the edits.
  double edit;
  double valid_edit;
};

Scale MeasureAt(const LanguagePointer& json, const std::string& text,
                const std::vector<Edit>& edits, const std::string& size) {
  Scale scale{.load = TimeLoad(json, text)};
  const double resident_before = ResidentBytes();
  const std::unique_ptr<Document> document = Load(json, text);
  {
    const EditTimes times = TimeEdits(*document, edits);
    Require(3 * times.valid_edits.size() <= 2 * times.edits.size(),
            "a third of the edits changing the verdict");
    scale.edit = Median(times.edits);
    scale.valid_edit = Median(times.valid_edits);
    ReportFigure("JSON edit, median, " + size, scale.edit * 1e6, "us");
    ReportFigure("JSON edit, 99.9th percentile, " + size,
                 Quantile(times.edits, 0.999) * 1e6, "us");
  }
  scale.memory = ResidentBytes() - resident_before;
  const auto bytes = static_cast<double>(text.size());
  ReportFigure("Loading JSON, " + size, bytes / scale.load / kMegabyte, "MB/s");
  ReportFigure("JSON memory after the edits, " + size, scale.memory / bytes,
               "times the text");
  return scale;
}

// The first verdict on text behind an error has to scan it.
void MeasureWorstEdit(const LanguagePointer& json, const std::string& text) {
  const std::unique_ptr<Document> document = Load(json, "0");
  TimeOperation(*document, op::Replace{{0, 1}, "]" + text}, false);
  ReportFigure("Worst JSON edit: mending the start of 10 MB never read",
               TimeOperation(*document, op::DeleteRange{{0, 1}}, true) * 1e3,
               "ms");
}

void MeasureExplain(const LanguagePointer& json, const std::string& text) {
  const std::unique_ptr<Document> document = Load(json, text);
  const uint64_t size = document->Describe().size;
  TimeOperation(*document, op::Insert{size, "]"}, false);
  absl::StatusOr<std::vector<Problem>> problems;
  const double time = Time([&] { problems = document->Explain(1); });
  Require(problems.ok() && problems->at(0).position == size,
          "the error's place");
  ReportFigure("Explaining a JSON error at the end of 10 MB", time * 1e3, "ms");
}

void MeasureNesting(const LanguagePointer& json) {
  std::mt19937_64 random(testing::BaseSeed());
  for (const size_t depth : {10'000, 1'000'000}) {
    const std::unique_ptr<Document> document =
        Load(json, std::string(depth, '[') + std::string(depth, ']'));
    std::vector<Edit> edits;
    for (int i = 0; i < 100; ++i) {
      const size_t place = random() % (2 * depth);
      edits.push_back({place, place, "", i % 2 == 0 ? " " : "[", i % 2 == 0});
    }
    ReportFigure("JSON edit, nested " + std::to_string(depth) + " deep",
                 Median(TimeEdits(*document, edits).edits) * 1e6, "us");
  }
}

void MeasureCompiling(const std::string& grammars) {
  double slowest = 0;
  for (const auto& [file, start] : {std::pair("json-rfc8259", "JSON-text"),
                                    {"toml-1.0.0", "toml"},
                                    {"toml-1.1.0", "toml"},
                                    {"uri-rfc3986", "URI-reference"},
                                    {"datetime-rfc3339", "date-time"},
                                    {"langtag-rfc5646", "Language-Tag"},
                                    {"email-rfc5322", "addr-spec"}}) {
    const std::string path = grammars + file + ".abnf";
    const std::string rule = start;
    LanguagePointer language;
    slowest = std::max(slowest, Time([&] { language = Compile(path, rule); }));
    Require(language->Summary().algorithm == "rope", path + " as an automaton");
  }
  ReportFigure("Compiling the slowest published grammar", slowest * 1e3, "ms");
}

void Run() {
  LanguagePointer json =
      Compile(testing::SourcePath("examples/languages/json.abnf"), "");
  if (const auto corpora = testing::CorporaFolder()) {
    MeasureCompiling(*corpora + "/abnf/grammars/");
    json = Compile(*corpora + "/json/json-rfc8259.abnf", "JSON-text");
  }
  const std::string text = IsoCodes(10 * kMegabyte);
  const std::vector<Edit> edits = MakeEdits(text, text.size(), kMix);
  const Scale small = MeasureAt(json, text, edits, "10 MB");

  const std::string rival = "simdjson's full parse";
  const double simdjson = TimeSimdjson(text, edits);
  ReportRow(Row::kJsonEditSimdjson, kInput, small.edit, simdjson);
  for (const auto& [what, kinds] :
       {std::pair<const char*, std::span<const Kind>>("Opening a string",
                                                      kQuotes),
        {"Unbalancing a bracket", kBrackets}}) {
    const EditTimes times =
        TimeEdits(*Load(json, text), MakeEdits(text, 2000, kinds));
    ReportRatio(what + std::string(" near the start"), Median(times.edits),
                rival, simdjson, 100);
    ReportRatio(what + std::string(", undone"), Median(times.undoings), rival,
                simdjson, 100);
  }
#ifdef HEDGEROW_HAS_TREE_SITTER
  CompareWithTreeSitter(text, edits, small.load, small.valid_edit);
#else
  std::cerr
      << "skipped tree-sitter, whose grammar ./run bench fetches with npm\n";
#endif
  MeasureWorstEdit(json, text);
  MeasureExplain(json, text);
  MeasureNesting(json);

  const std::string large_text = TenTimes(text);
  const Scale large =
      MeasureAt(json, large_text,
                MakeEdits(large_text, large_text.size(), kMix), "100 MB");
  ReportRow(Row::kEditGrowth, kInput, large.edit, small.edit);
  ReportRow(Row::kLoadGrowth, kInput, large.load, small.load);
  ReportRow(Row::kMemoryGrowth, kInput, large.memory, small.memory);
}

}  // namespace
}  // namespace hedgerow::bench

int main() { hedgerow::bench::Run(); }
