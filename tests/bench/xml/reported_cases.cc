// These repeat one edit at one place, so they run from the cache.

#include <vector>

#include "absl/strings/str_format.h"
#include "tests/bench/report.h"
#include "tests/bench/xml/xml_bench.h"
#include "tests/core/xml/corpus.h"

namespace hedgerow::bench {
namespace {

using testing::Must;

constexpr int kRepeats = 101;

// The median, in microseconds.
template <typename Run>
double Microseconds(const Run& run) {
  std::vector<double> seconds(kRepeats);
  for (double& each : seconds) each = Time(run);
  return 1e6 * Quantile(seconds, 0.5);
}

// Of an edit that breaks the document and one that mends it.
double MicrosecondsPerEdit(Document& document, const Operation& harm,
                           const Operation& mend) {
  return Microseconds([&] {
           Require(!testing::After(document, harm) &&
                       testing::After(document, mend),
                   "one edit breaks and one mends");
         }) /
         2;
}

void BenchLongList(uint64_t entries) {
  const auto document = testing::Load(
      "<list>" +
          testing::Repeated("<entry><term>t</term><text>" +
                                std::string(1400, 'x') + "</text></entry>\n",
                            entries) +
          "</list>",
      testing::Dtd("<!ELEMENT list (entry+)><!ELEMENT entry (term, text)>"
                   "<!ELEMENT term (#PCDATA)><!ELEMENT text (#PCDATA)>"));
  const uint64_t entry = 2 + 3 * (entries - 5);
  const auto report = [&](const char* what, double microseconds) {
    ReportFigure(
        absl::StrFormat("%s near the end of a list of %d", what, entries),
        microseconds, "us");
  };
  const op::RelabelNode harm{entry, "term"};
  report("an edit",
         MicrosecondsPerEdit(*document, harm, op::RelabelNode{entry, "entry"}));
  report("suggest", Microseconds([&] {
           Require(Must(document->Suggest(1U, entry)) ==
                       std::vector<std::string>{"entry"},
                   "suggest");
         }));
  testing::After(*document, harm);
  report("explain", Microseconds([&] {
           Require(Must(document->Explain(10)).at(0).node == entry, "explain");
         }));
}

void BenchIds(int pairs) {
  std::string xml = "<r>";
  for (int i = 0; i < pairs; ++i)
    absl::StrAppendFormat(&xml, "<e id='i%d'/><e to='i%d'/>", i, i);
  const auto document = testing::Load(
      xml + "</r>",
      testing::Dtd("<!ELEMENT r (e*)><!ELEMENT e EMPTY>"
                   "<!ATTLIST e id ID #IMPLIED to IDREF #IMPLIED>"));
  const uint64_t reference = pairs + 3;
  ReportFigure(
      absl::StrFormat("deleting or putting back one of %d ID targets", pairs),
      MicrosecondsPerEdit(
          *document, op::DeleteNode{absl::StrFormat("/r/*[%d]", pairs + 1)},
          op::AddChild{1U, reference, "",
                       absl::StrFormat("<e id='i%d'/>", pairs / 2)}),
      "us");
}

void BenchWideParent() {
  const auto document =
      testing::Load("<a>" + testing::Repeated("<a/>", 1'000'000) + "</a>",
                    testing::Dtd("<!ELEMENT a (a*)><!ELEMENT b (a, a)>"));
  for (const uint64_t node : {1, 500'000}) {
    ReportFigure(node == 1 ? "renaming a parent of 1,000,000 children"
                           : "renaming one of those children",
                 MicrosecondsPerEdit(*document, op::RelabelNode{node, "b"},
                                     op::RelabelNode{node, "a"}),
                 "us");
  }
}

void BenchCompiles() {
  if (!testing::CorporaFolder()) return;
  for (const testing::CorpusRow& row : testing::CorpusRows("documents")) {
    ReportFigure(
        "compiling the schema of " +
            row.input.substr(row.input.rfind('/') + 1) + " and loading it",
        1e3 * Time([&] {
          Require(Must(testing::LoadRow(row))->first_outcome().valid, "valid");
        }),
        "ms");
  }
}

}  // namespace

void BenchReportedCases() {
  BenchLongList(3'500);
  BenchLongList(35'000);
  BenchIds(4'000);
  BenchIds(40'000);
  BenchWideParent();
  BenchCompiles();
}

}  // namespace hedgerow::bench
