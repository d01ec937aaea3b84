// JSON under a grammar, beside simdjson and tree-sitter. The text is Debian's
// iso-codes, repeated in one array.

#include <malloc.h>
#include <simdjson.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <random>
#include <set>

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
constexpr size_t kEdits = 30'000;
constexpr size_t kRivalEdits = 30;

// One symbol that is put in, and then taken out again.
struct Edit {
  size_t offset;  // In bytes.
  uint64_t position;
  char symbol;
  bool valid;
};

struct EditTimes {
  std::vector<double> edits;
  std::vector<double> undoings;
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

// In random order, at string values among the first `reach` bytes. A letter
// goes into the string and keeps the text valid; a quote or a bracket goes
// before it and does not.
std::vector<Edit> MakeEdits(std::string_view text, size_t reach,
                            std::string_view symbols) {
  std::mt19937_64 random(testing::BaseSeed());
  std::vector<size_t> quotes(kEdits);
  constexpr std::string_view kBeforeValue = "\": \"";
  for (size_t& quote : quotes) {
    quote = text.find(kBeforeValue, random() % (reach - 1000)) + 3;
  }
  std::sort(quotes.begin(), quotes.end());
  std::vector<Edit> edits;
  size_t counted = 0;
  uint64_t position = 0;
  for (const size_t quote : quotes) {
    position += utf8::CountCodePoints(text.substr(counted, quote - counted));
    counted = quote;
    const char symbol = symbols[random() % symbols.size()];
    const bool valid = symbol == 'x';
    edits.push_back({quote + valid, position + valid, symbol, valid});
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
  std::vector<double> times(3);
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
    times.edits.push_back(TimeOperation(
        document, op::Insert{edit.position, {edit.symbol}}, edit.valid));
    times.undoings.push_back(TimeOperation(
        document, op::DeleteRange{{edit.position, edit.position + 1}}, true));
  }
  return times;
}

// Its verdicts confirm the edits' own. Only valid texts are timed, since it
// stops early on others.
double TimeSimdjson(const std::string& text, const std::vector<Edit>& edits) {
  simdjson::dom::parser parser;
  std::vector<double> times;
  for (size_t i = 0; i < kRivalEdits; ++i) {
    const simdjson::padded_string edited(
        std::string(text).insert(edits[i].offset, 1, edits[i].symbol));
    bool valid = false;
    const double time =
        Time([&] { valid = parser.parse(edited).error() == 0; });
    Require(valid == edits[i].valid, "simdjson's verdict");
    if (valid) times.push_back(time);
  }
  return Median(times);
}

#ifdef HEDGEROW_HAS_TREE_SITTER
void CompareWithTreeSitter(std::string text, const std::vector<Edit>& edits,
                           double our_load, double our_edit) {
  TSParser* parser = ts_parser_new();
  Require(ts_parser_set_language(parser, tree_sitter_json()), "its grammar");
  const auto parse = [&](const TSTree* old) {
    return ts_parser_parse_string(parser, old, text.data(), text.size());
  };
  TSTree* original = nullptr;
  const double load = Time([&] { original = parse(nullptr); });
  std::vector<double> times;
  for (const Edit& edit : edits) {
    // It repairs errors too, which is more than a verdict; leave that out.
    if (!edit.valid) continue;
    const auto at = static_cast<uint32_t>(edit.offset);
    const TSPoint point = {
        static_cast<uint32_t>(std::count(&text[0], &text[at], '\n')),
        static_cast<uint32_t>(at - text.rfind('\n', at - 1) - 1)};
    const TSInputEdit change = {at,    at,    at + 1,
                                point, point, {point.row, point.column + 1}};
    text.insert(at, 1, edit.symbol);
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
    text.erase(at, 1);
    if (times.size() == kRivalEdits) break;
  }
  ts_tree_delete(original);
  ts_parser_delete(parser);
  ReportRatio("JSON edit plus verdict, 10 MB", our_edit,
              "tree-sitter's incremental parse", Median(times), 500);
  ReportRatio("Loading JSON, 10 MB", our_load, "tree-sitter's first parse",
              load, 30);
}
#endif

size_t HeapBytes() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

struct Scale {
  double load;    // For each byte.
  double memory;  // For each byte.
  double edit;
};

Scale MeasureAt(const LanguagePointer& json, const std::string& text,
                const std::vector<Edit>& edits, const std::string& size) {
  const auto bytes = static_cast<double>(text.size());
  const double load = TimeLoad(json, text);
  const size_t heap_before = HeapBytes();
  const std::unique_ptr<Document> document = Load(json, text);
  double edit = 0;
  {
    const EditTimes times = TimeEdits(*document, edits);
    edit = Median(times.edits);
    ReportFigure("JSON edit, median, " + size, edit * 1e6, "us");
    ReportFigure("JSON edit, 99.9th percentile, " + size,
                 Quantile(times.edits, 0.999) * 1e6, "us");
  }
  const double memory = static_cast<double>(HeapBytes() - heap_before) / bytes;
  ReportFigure("Loading JSON, " + size, bytes / load / kMegabyte, "MB/s");
  ReportFigure("JSON heap after the edits, " + size, memory, "times the text");
  return {load / bytes, memory, edit};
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
      edits.push_back({place, place, i % 2 == 0 ? ' ' : '[', i % 2 == 0});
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
  constexpr std::string_view kMix = "xxxx\"[]{";
  const std::string text = IsoCodes(10 * kMegabyte);
  const std::vector<Edit> edits = MakeEdits(text, text.size(), kMix);
  const Scale small = MeasureAt(json, text, edits, "10 MB");

  const std::string rival = "simdjson's full parse";
  const double simdjson = TimeSimdjson(text, edits);
  ReportRatio("JSON edit plus verdict, 10 MB", small.edit, rival, simdjson,
              500);
  for (const auto& [what, symbols] : {std::pair("Opening a string", "\""),
                                      {"Unbalancing a bracket", "[]{}"}}) {
    const EditTimes times =
        TimeEdits(*Load(json, text), MakeEdits(text, 2000, symbols));
    ReportRatio(what + std::string(" near the start"), Median(times.edits),
                rival, simdjson, 100);
    ReportRatio(what + std::string(", undone"), Median(times.undoings), rival,
                simdjson, 100);
  }
#ifdef HEDGEROW_HAS_TREE_SITTER
  CompareWithTreeSitter(text, edits, small.load * text.size(), small.edit);
#else
  std::cerr << "skipped tree-sitter; docs/strings.md says how to add it\n";
#endif
  MeasureWorstEdit(json, text);
  MeasureExplain(json, text);
  MeasureNesting(json);

  const std::string large_text = IsoCodes(100 * kMegabyte);
  const Scale large =
      MeasureAt(json, large_text,
                MakeEdits(large_text, large_text.size(), kMix), "100 MB");
  ReportFigure("JSON edit time at ten times the size", large.edit / small.edit,
               "times");
  ReportFigure("JSON load time at ten times the size",
               10 * large.load / small.load, "times");
  ReportFigure("JSON memory at ten times the size",
               10 * large.memory / small.memory, "times");
}

}  // namespace
}  // namespace hedgerow::bench

int main() { hedgerow::bench::Run(); }
