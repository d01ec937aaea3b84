// The time of one edit under the paper's string algorithms, on the inputs that
// fill their tables most, beside the algorithm that `auto` picks.

#include <algorithm>
#include <string>

#include "absl/strings/str_format.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "tests/bench/report.h"
#include "tests/support/environment.h"

namespace hedgerow::bench {
namespace {

struct Family {
  const char* file;
  // A valid string of an even size.
  std::string (*text)(size_t size);
  // In place of the first symbol, and of one before the middle, it is invalid.
  const char* wrong;
};

constexpr Family kBrackets = {"brackets.json",
                              [](size_t size) {
                                return std::string(size / 2, '(') +
                                       std::string(size / 2, ')');
                              },
                              "["};
constexpr Family kMirror = {"mirror.json",
                            [](size_t size) {
                              const std::string word(size / 2 - 1, 'a');
                              return word + "|" + word + ".";
                            },
                            "b"};
constexpr Family kPalindromes = {
    "palindromes.abnf", [](size_t size) { return std::string(size, 'a'); },
    "b"};

std::unique_ptr<Document> Load(const Family& family, const std::string& text,
                               const std::string& algorithm) {
  const std::string path =
      testing::SourcePath(std::string("examples/languages/") + family.file);
  const auto language =
      CompileLanguage({family.file, testing::FileBytes(path)}, "").value();
  const auto loader = StartLoad(language, {}, {.algorithm = algorithm}).value();
  Require(loader->Feed(text).ok(), "the text is read");
  return loader->Finish().value();
}

double SlowestEdit(Document& document, const Family& family,
                   const std::string& text) {
  double slowest = 0;
  for (const uint64_t at : {size_t{0}, text.size() / 2 - 2}) {
    for (const bool valid : {false, true}) {
      const op::RelabelPosition edit{at,
                                     valid ? text.substr(at, 1) : family.wrong};
      slowest = std::max(slowest, Time([&] {
                           Require(document.Apply(edit).value().valid == valid,
                                   "the verdict after an edit");
                         }));
    }
  }
  return slowest;
}

void Run(const std::string& algorithm, const Family& family, size_t size) {
  const std::string text = family.text(size);
  const std::string what =
      absl::StrFormat("%s, %s, %d symbols: ", algorithm, family.file, size);
  std::unique_ptr<Document> document;
  ReportFigure(what + "load",
               Time([&] { document = Load(family, text, algorithm); }), "s");
  ReportFigure(
      what + "memory",
      static_cast<double>(document->Describe().memory_bytes) / (1 << 20),
      "MiB");
  ReportFigure(what + "slowest edit",
               SlowestEdit(*document, family, text) * 1e3, "ms");
  ReportFigure(what + "the same under auto",
               SlowestEdit(*Load(family, text, "auto"), family, text) * 1e3,
               "ms");
}

}  // namespace
}  // namespace hedgerow::bench

int main() {
  namespace bench = hedgerow::bench;
  for (const size_t size : {256, 2048})
    bench::Run("vpl", bench::kBrackets, size);
  for (const size_t size : {48, 256}) bench::Run("dcfl", bench::kMirror, size);
  for (const size_t size : {16, 64})
    bench::Run("cfl", bench::kPalindromes, size);
  bench::Run("zones", bench::kBrackets, 1 << 20);
}
