#include "client/measure/measurement.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "client/measure/inputs.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/document/planner.h"
#include "core/languages/tree_language.h"

namespace hedgerow::measure {
namespace {

std::string Utf8(std::u32string_view code_points) {
  std::string text;
  for (const char32_t code_point : code_points) utf8::Append(code_point, text);
  return text;
}

// One document of one size.
class Trial {
 public:
  Trial(const Subject& subject, uint64_t size, const Settings& settings)
      : subject_(subject),
        options_(settings.document),
        wanted_edits_(settings.edits.value_or(subject.edits)),
        random_(settings.seed),
        point_{.size = size} {
    options_.algorithm = subject.algorithm;
  }

  absl::StatusOr<Point> Run() {
    const Language* language = subject_.language.language.get();
    const auto* trees = dynamic_cast<const TreeLanguage*>(language);
    RETURN_IF_ERROR(
        trees != nullptr
            ? EditTree(LivelyLabels(*trees->automaton()))
            : EditString(dynamic_cast<const StringLanguage&>(*language)));
    point_.mean_work = total_work_ / point_.edits;
    point_.mean_nanos = total_nanos_ / point_.edits;
    point_.memory_bytes = document_->Describe().memory_bytes;
    return point_;
  }

 private:
  absl::Status Load(const std::string& bytes) {
    ASSIGN_OR_RETURN(
        const auto loader,
        StartLoad(subject_.language.language,
                  {.file_name = "the generated document", .encoding = "UTF-8"},
                  options_));
    RETURN_IF_ERROR(loader->Feed(bytes));
    ASSIGN_OR_RETURN(document_, loader->Finish());
    return absl::OkStatus();
  }

  // Empty if the algorithm does not take edits of this kind.
  absl::StatusOr<std::optional<Outcome>> Edit(const Operation& edit) {
    const absl::StatusOr<Outcome> outcome = document_->Apply(edit);
    if (absl::IsFailedPrecondition(outcome.status())) return std::nullopt;
    RETURN_IF_ERROR(outcome.status());
    const Metrics& metrics = outcome->metrics;
    ++point_.edits;
    point_.work = std::max(point_.work, metrics.work);
    point_.depth = std::max(point_.depth, metrics.depth);
    point_.processors = std::max(point_.processors, metrics.processors);
    total_work_ += metrics.work;
    total_nanos_ += metrics.nanos;
    return *outcome;
  }
  absl::StatusOr<bool> EditAndUndo(const Operation& edit,
                                   const Operation& undo) {
    ASSIGN_OR_RETURN(const auto taken, Edit(edit));
    if (taken) RETURN_IF_ERROR(Edit(undo).status());
    return taken.has_value();
  }
  absl::Status Query(const Operation& query) {
    ASSIGN_OR_RETURN(const Outcome outcome, document_->Apply(query));
    point_.query_work = std::max(point_.query_work, outcome.metrics.work);
    return absl::OkStatus();
  }

  // Half of the new leaves go to one parent, so that zones overflow and are
  // re-computed. Deletions keep the tree within 9/8 of its size.
  absl::Status EditTree(const std::vector<std::string>& labels) {
    if (labels.empty()) {
      return absl::InvalidArgumentError(
          subject_.language.name +
          ": measure writes its trees as XML, and needs a label that is an "
          "element name with no prefix");
    }
    RETURN_IF_ERROR(Load(RandomXml(labels, point_.size, random_)));
    const auto any_node = [&] { return uint64_t{1 + random_() % point_.size}; };
    const uint64_t crowded = any_node();
    std::vector<uint64_t> added;
    while (point_.edits < wanted_edits_) {
      RETURN_IF_ERROR(
          Edit(op::RelabelNode{any_node(), AnyOf(labels, random_)}).status());
      RETURN_IF_ERROR(Query(op::QueryNode{any_node()}));
      ASSIGN_OR_RETURN(
          const auto leaf,
          Edit(op::AddChild{.parent = random_() % 2 == 0 ? crowded : any_node(),
                            .label = AnyOf(labels, random_)}));
      if (leaf) added.push_back(leaf->node);
      if (added.size() > point_.size / 8) {
        std::swap(added[random_() % added.size()], added.back());
        RETURN_IF_ERROR(Edit(op::DeleteNode{added.back()}).status());
        added.pop_back();
      }
    }
    return absl::OkStatus();
  }

  // Each edit is undone, so that the string keeps its size and its shape. The
  // first is in the middle, where it changes the most table entries.
  absl::Status EditString(const StringLanguage& language) {
    std::u32string text = RandomText(language, point_.size, random_);
    if (subject_.algorithm == "zones") {
      MakeWellMatched(*language.visibly_pushdown(), text);
    }
    RETURN_IF_ERROR(Load(Utf8(text)));
    const uint64_t size = text.size();
    for (uint64_t at = size / 2; point_.edits < wanted_edits_;
         at = random_() % size) {
      const std::string letter = Utf8(text.substr(random_() % size, 1));
      const op::RelabelPosition restore{at, Utf8(text.substr(at, 1))};
      ASSIGN_OR_RETURN(bool taken,
                       EditAndUndo(op::RelabelPosition{at, letter}, restore));
      if (!taken) RETURN_IF_ERROR(Edit(restore).status());
      ASSIGN_OR_RETURN(taken, EditAndUndo(op::Insert{at, letter},
                                          op::DeleteRange{{at, at + 1}}));
      if (!taken) {
        // The innermost call and return, which Proposition 4.3 does take.
        RETURN_IF_ERROR(
            EditAndUndo(op::Insert{at, Utf8(text.substr(size / 2 - 1, 2))},
                        op::DeleteRange{{at, at + 2}})
                .status());
      }
      RETURN_IF_ERROR(Query(op::QueryRange{{random_() % (at + 1), at + 1}}));
    }
    return absl::OkStatus();
  }

  const Subject& subject_;
  DocumentOptions options_;
  uint64_t wanted_edits_;
  Random random_;
  Point point_;
  uint64_t total_work_ = 0;
  uint64_t total_nanos_ = 0;
  std::unique_ptr<Document> document_;
};

}  // namespace

std::vector<uint64_t> SizesBetween(uint64_t smallest, uint64_t largest) {
  if (smallest >= largest) return {largest};
  // Two steps per doubling, one, or one per two doublings: whichever gives at
  // most eight.
  const double doublings =
      std::log2(static_cast<double>(largest) / static_cast<double>(smallest));
  const double per_doubling = doublings <= 4 ? 2 : doublings <= 8 ? 1 : 0.5;
  std::vector<uint64_t> sizes = {smallest};
  for (int step = 1; step + 0.25 < doublings * per_doubling; ++step) {
    const uint64_t size = 2 * std::llround(static_cast<double>(smallest) / 2 *
                                           std::exp2(step / per_doubling));
    if (size > sizes.back() && size < largest) sizes.push_back(size);
  }
  sizes.push_back(largest);
  return sizes;
}

absl::StatusOr<Point> MeasurePoint(const Subject& subject, uint64_t size,
                                   const Settings& settings) {
  return Trial(subject, size, settings).Run();
}

std::optional<double> FittedExponent(const std::vector<Point>& points) {
  double mean = 0;
  for (const Point& point : points) {
    mean += std::log(point.size) / static_cast<double>(points.size());
  }
  double covariance = 0;
  double variance = 0;
  for (const Point& point : points) {
    const double offset = std::log(point.size) - mean;
    covariance += offset * std::log(std::max<uint64_t>(point.work, 1));
    variance += offset * offset;
  }
  if (variance == 0) return std::nullopt;
  return covariance / variance;
}

}  // namespace hedgerow::measure
