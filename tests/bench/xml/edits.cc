#include <malloc.h>

#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "tests/bench/xml/editor.h"
#include "tests/bench/xml/xml_bench.h"
#include "tests/core/xml/corpus.h"

namespace hedgerow::bench {
namespace {

using Where = Editor::Where;
using EditKind = JudgedEdit (Editor::*)(Where);

// One text, held by us and by libxml2.
class Contest {
 public:
  struct Seconds {
    std::vector<double> ours;
    std::vector<double> rival;
    std::vector<double> rival_without_error;
  };

  Contest(const Subject& subject, const Grown& grown) : title_(subject.title) {
    const auto language = testing::Must(testing::CompileFile(subject.relax_ng));
    const LoadSource source{
        subject.path, "",
        testing::Must(xml::GatherDocumentFiles(subject.path, "", {}))};
    malloc_trim(0);  // A small load would fit in pages that are already warm.
    load_seconds_ = Time([&] {
      ours_ = testing::Must(testing::TryLoad(grown.text, language, source));
    });
    bytes_ = static_cast<double>(ours_->footprint().memory_bytes);
    editor_ = std::make_unique<Editor>(subject, grown);
    Require(ours_->first_outcome().valid &&
                ours_->footprint().size == editor_->size(),
            title_ + " is valid when grown");
  }

  double load_seconds() const { return load_seconds_; }
  double bytes() const { return bytes_; }

  double Revalidate(int runs) {
    std::vector<double> seconds(runs);
    for (double& each : seconds) {
      each = Time([&] {
        Require(editor_->validator().Revalidate(),
                "libxml2 finds " + title_ + " valid");
      });
    }
    return Quantile(seconds, 0.5);
  }

  // Makes edits of these kinds in turn. Each side runs the series by itself, so
  // that neither empties the other's caches. Undoing is not timed.
  Seconds Run(const std::vector<EditKind>& kinds, Where where, size_t count) {
    std::vector<JudgedEdit> script;
    script.reserve(count);
    for (size_t i = 0; i < count; ++i) {
      script.push_back((*editor_.*kinds[i % kinds.size()])(where));
    }
    Seconds seconds;
    size_t changed_verdicts = 0;
    for (const JudgedEdit& step : script) {
      const Operation edit = step.edit;  // As fresh as a request is.
      bool valid = false;
      seconds.ours.push_back(
          Time([&] { valid = testing::After(*ours_, edit); }));
      seconds.rival.push_back(step.rival_seconds);
      if (step.parent_is_valid) {
        seconds.rival_without_error.push_back(step.rival_seconds);
      }
      Require(valid == step.valid && testing::After(*ours_, step.undoing),
              absl::StrFormat("the verdicts of edit %d on %s equal libxml2's",
                              seconds.ours.size(), title_));
      changed_verdicts += valid ? 0 : 1;
    }
    Require(3 * changed_verdicts >= count,
            "a third of the edits change the verdict on " + title_);
    return seconds;
  }

 private:
  std::string title_;
  std::unique_ptr<Document> ours_;
  std::unique_ptr<Editor> editor_;
  double load_seconds_ = 0;
  double bytes_ = 0;
};

double Median(const std::vector<double>& samples) {
  return Quantile(samples, 0.5);
}

}  // namespace

void BenchEdits(const Subject& subject) {
  // Under RELAX NG, libxml2 judges an edit by the parent's whole subtree. That
  // leaves time for few edits under a wide parent, and for none among the
  // largest one's children, which are at most 2% of the nodes.
  const bool has_dtd = subject.relax_ng.empty();
  const Where anywhere = has_dtd ? Where::kAnywhere : Where::kUnderASmallParent;
  const size_t count = has_dtd ? 5'000 : 2'000;
  const std::string& title = subject.title;
  const std::vector<EditKind> relabel = {&Editor::Relabel};

  Contest tenth(subject, GrowBody(subject, kMillion / 10));
  Contest million(subject, GrowBody(subject, kMillion));
  Contest wide(subject, GrowWide(subject, 10'000));

  const double revalidation = million.Revalidate(has_dtd ? 3 : 1);
  const double at_a_tenth = Median(tenth.Run(relabel, anywhere, count).ours);
  const double at_a_million =
      Median(million.Run(relabel, anywhere, count).ours);
  ReportRow(Row::kRelabel, title, at_a_million, revalidation);
  ReportRow(
      Row::kAddOrDelete, title,
      Median(million.Run({&Editor::AddChild, &Editor::Delete}, anywhere, count)
                 .ours),
      revalidation);
  const auto under_wide =
      wide.Run(relabel, Where::kUnderTheWideParent, has_dtd ? 500 : 50);
  ReportRow(Row::kWideParent, title, Median(under_wide.ours),
            Median(under_wide.rival));
  const auto under_small =
      million.Run(relabel, Where::kUnderASmallParent, count);
  ReportRow(Row::kSmallParent, title, Median(under_small.ours),
            Median(under_small.rival));
  // libxml2 spends much of its time on wording the error.
  ReportRatio("An edit under a small parent, " + title,
              Median(under_small.ours), "libxml2 on a parent that stays valid",
              Median(under_small.rival_without_error), 1);
  const auto mix = million.Run(
      {&Editor::Relabel, &Editor::AddChild, &Editor::Delete,
       &Editor::SetAttribute, &Editor::RemoveAttribute, &Editor::SetText},
      anywhere, 3 * count);
  ReportRow(Row::kTail, title, Quantile(mix.ours, 0.999), revalidation);
  ReportRow(Row::kEditGrowth, title, at_a_million, at_a_tenth);
  ReportRow(Row::kLoadGrowth, title, million.load_seconds(),
            tenth.load_seconds());
  ReportRow(Row::kMemoryGrowth, title, million.bytes(), tenth.bytes());
}

}  // namespace hedgerow::bench
