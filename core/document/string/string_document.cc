#include "core/document/string/string_document.h"

#include <cstdint>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/base/text_decoder.h"
#include "core/base/utf8.h"
#include "core/document/drawing/dot.h"
#include "core/document/string/engines.h"
#include "core/document/string/explain.h"
#include "core/document/string/line_index.h"
#include "core/document/string/text_queue.h"

namespace hedgerow {
namespace {

using pram::Processor;

std::string SnapshotHeader(size_t length) {
  return absl::StrCat("S", length, "\n");
}

absl::Status NoNodesError() {
  return absl::InvalidArgumentError(
      "this document is a string; it has positions, not nodes");
}

absl::StatusOr<const StringAlgorithm*> Plan(const StringLanguage& language,
                                            const DocumentOptions& options) {
  if (!(options.epsilon > 0)) {
    return absl::InvalidArgumentError("epsilon must be above 0");
  }
  return ChooseStringAlgorithm(language, options.algorithm);
}

class StringDocument final : public Document {
 public:
  StringDocument(StringLanguage::Pointer language,
                 const StringAlgorithm& algorithm,
                 const DocumentOptions& options)
      : Document(options.mode),
        language_(std::move(language)),
        algorithm_(algorithm),
        options_{options.epsilon, options.memory_budget} {}

  // Loads `text` and then `more`.
  absl::Status Load(std::string_view text, TextQueue more = {}) {
    return Initialize([&](Processor& p) -> absl::StatusOr<Effect> {
      ASSIGN_OR_RETURN(engine_, algorithm_.load(p, *language_, text, options_));
      RETURN_IF_ERROR(std::move(more).Drain([&](std::string_view piece) {
        RETURN_IF_ERROR(CheckCancelled());
        return engine_->Replace(p, engine_->size(), engine_->size(), piece);
      }));
      return Query(p, {0, engine_->size()});
    });
  }

  void Export(absl::FunctionRef<bool(std::string_view)> write) override {
    engine_->Export(write);
  }

  absl::Status Snapshot(std::string& bytes) override {
    size_t length = 0;
    engine_->Export([&](std::string_view piece) {
      length += piece.size();
      return true;
    });
    bytes += SnapshotHeader(length);
    bytes.reserve(bytes.size() + length);
    engine_->Export([&](std::string_view piece) {
      bytes += piece;
      return true;
    });
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Problem>> Explain(size_t limit) override {
    std::vector<Problem> problems;
    ASSIGN_OR_RETURN(const Outcome whole, Apply(op::QueryWhole{}));
    if (whole.valid || limit == 0) return problems;
    ASSIGN_OR_RETURN(
        std::optional<Problem> problem,
        ExplainString(*language_, *engine_, options_.memory_budget));
    if (!problem) {
      return absl::InternalError("a plain run accepts what the engine rejects");
    }
    const LineCounter::Place place =
        lines_.PlaceOf(*engine_, *problem->position);
    problem->line = place.line;
    problem->column = place.column;
    problems.push_back(*std::move(problem));
    return problems;
  }

  std::string QuickReason() override {
    if (!ExplainsFromCheckpoint(*language_, *engine_))
      return Document::QuickReason();
    const auto problem =
        ExplainString(*language_, *engine_, options_.memory_budget);
    return problem.ok() && *problem ? (*problem)->message : "";
  }

  void Reclaim() override {
    Processor p = machine().Start();
    engine_->Reclaim(p);
  }

  void SetMemoryBudget(size_t bytes) override {
    options_.memory_budget = bytes;
    engine_->SetMemoryBudget(bytes);
  }

  absl::StatusOr<std::vector<std::string>> Suggest(
      const NodeAddress& /*parent*/,
      const std::optional<NodeAddress>& /*before*/) override {
    return NoNodesError();
  }

  absl::StatusOr<std::string> Draw(const DrawOptions& options) override {
    const trees::ZoneTree* tree = engine_->zones();
    if (tree == nullptr) return Document::Draw(options);
    Processor p = machine().Start();
    return drawing::DrawZones(p, *tree, options, [&](trees::Node node) {
      const uint64_t rank = tree->PreorderRank(p, node);
      return rank == 0 ? drawing::Caption{"string", "root"}
                       : drawing::Caption{engine_->Read(p, rank - 1, rank),
                                          absl::StrCat(rank - 1)};
    });
  }

 private:
  absl::StatusOr<Effect> Run(Processor& p,
                             const Operation& operation) override {
    if (const auto* insert = std::get_if<op::Insert>(&operation)) {
      return Edit(p, {insert->position, insert->position}, insert->text);
    }
    if (const auto* relabel = std::get_if<op::RelabelPosition>(&operation)) {
      return Relabel(p, relabel->position, relabel->label);
    }
    if (const auto* replace = std::get_if<op::Replace>(&operation)) {
      return Edit(p, replace->range, replace->text);
    }
    if (const auto* remove = std::get_if<op::DeleteRange>(&operation)) {
      return Edit(p, remove->range, "");
    }
    if (const auto* query = std::get_if<op::QueryRange>(&operation)) {
      RETURN_IF_ERROR(CheckRange(query->range));
      return Query(p, query->range);
    }
    if (std::holds_alternative<op::QueryWhole>(operation)) {
      return Query(p, {0, engine_->size()});
    }
    return NoNodesError();
  }

  absl::Status PastTheEndError(uint64_t position) const {
    return absl::OutOfRangeError(absl::StrFormat(
        "position %d is out of range: the string has %d code points", position,
        engine_->size()));
  }
  absl::Status CheckRange(Range range) const {
    if (range.end > engine_->size()) return PastTheEndError(range.end);
    if (range.begin > engine_->size()) return PastTheEndError(range.begin);
    if (range.begin <= range.end) return absl::OkStatus();
    return absl::OutOfRangeError(absl::StrFormat(
        "the range %d:%d ends before it begins", range.begin, range.end));
  }

  absl::StatusOr<Effect> Query(Processor& p, Range range) {
    ASSIGN_OR_RETURN(const bool valid,
                     engine_->Accepts(p, range.begin, range.end));
    return Effect{.valid = valid};
  }

  absl::StatusOr<Effect> Relabel(Processor& p, uint64_t position,
                                 std::string_view label) {
    if (position >= engine_->size()) return PastTheEndError(position);
    if (utf8::CountCodePoints(label) != 1) {
      return absl::InvalidArgumentError(
          "a position's label is one code point; replace takes any text");
    }
    return Edit(p, {position, position + 1}, label);
  }

  absl::StatusOr<Effect> Edit(Processor& p, Range range,
                              std::string_view text) {
    RETURN_IF_ERROR(CheckRange(range));
    if (!utf8::IsValid(text)) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "the text is not UTF-8 at byte %d", utf8::ValidPrefix(text)));
    }
    const uint64_t rounds_before = engine_->rounds();
    std::string removed;
    if (undo_) removed = engine_->Read(p, range.begin, range.end);
    lines_.Forget(range.begin);
    RETURN_IF_ERROR(engine_->Replace(p, range.begin, range.end, text));
    if (undo_) {
      undo_->push_back(
          {{range.begin, range.begin + utf8::CountCodePoints(text)},
           std::move(removed)});
    }
    ASSIGN_OR_RETURN(Effect effect, Query(p, {0, engine_->size()}));
    effect.rounds = engine_->rounds() - rounds_before;
    return effect;
  }

  absl::Status OnBegin() override {
    undo_.emplace();
    return absl::OkStatus();
  }
  absl::Status OnCommit(Processor& /*p*/) override {
    undo_.reset();
    return absl::OkStatus();
  }
  absl::Status OnRollback(Processor& p) override {
    const std::vector<op::Replace> undo = *std::exchange(undo_, std::nullopt);
    // The budget may have shrunk since the string was last that long.
    engine_->SetMemoryBudget(SIZE_MAX);
    absl::Status status;
    for (auto edit = undo.rbegin(); edit != undo.rend() && status.ok();
         ++edit) {
      lines_.Forget(edit->range.begin);
      status = engine_->Undo(p, edit->range.begin, edit->range.end, edit->text);
    }
    engine_->SetMemoryBudget(options_.memory_budget);
    return status;
  }

  std::string_view algorithm() const override { return algorithm_.name; }
  Footprint footprint() const override {
    return {engine_->size(), engine_->memory_bytes()};
  }

  void DescribeStorage(Description& description) const override {
    strings::EngineReport report = engine_->Report();
    description.size = engine_->size();
    description.height = report.height;
    description.zones_per_level = std::move(report.zones_per_level);
    description.active_threads = report.active_threads;
    description.memory_bytes = report.bytes;
  }

  StringLanguage::Pointer language_;
  const StringAlgorithm& algorithm_;
  strings::EngineOptions options_;
  std::unique_ptr<strings::StringEngine> engine_;
  LineIndex lines_;
  // In a batch, the edits that take back its own.
  std::optional<std::vector<op::Replace>> undo_;
};

class StringLoader final : public DocumentLoader {
 public:
  StringLoader(StringLanguage::Pointer language,
               const StringAlgorithm& algorithm, TextDecoder decoder,
               DocumentOptions options)
      : language_(std::move(language)),
        algorithm_(algorithm),
        decoder_(std::move(decoder)),
        options_(std::move(options)) {}

  absl::Status Feed(std::string_view bytes) override {
    // In slices, so that the decoder's memory is used again.
    constexpr size_t kSlice = size_t{32} << 10;
    for (size_t done = 0; done < bytes.size(); done += kSlice) {
      RETURN_IF_ERROR(decoder_.Feed(bytes.substr(done, kSlice)));
      if (decoder_.size() > options_.memory_budget) {
        return strings::OverBudgetError("any algorithm",
                                        options_.memory_budget);
      }
      for (const std::string& piece : decoder_.TakePieces())
        text_.Append(piece);
    }
    return absl::OkStatus();
  }
  absl::StatusOr<std::unique_ptr<Document>> Finish() override {
    ASSIGN_OR_RETURN(const std::vector<std::string> rest, decoder_.Finish());
    for (const std::string& piece : rest) text_.Append(piece);
    std::string whole;
    if (!algorithm_.appends_cheaply) {
      whole.reserve(decoder_.size());
      RETURN_IF_ERROR(
          std::exchange(text_, {}).Drain([&](std::string_view piece) {
            whole += piece;
            return absl::OkStatus();
          }));
    }
    auto document =
        std::make_unique<StringDocument>(language_, algorithm_, options_);
    RETURN_IF_ERROR(document->Load(whole, std::move(text_)));
    return document;
  }

 private:
  StringLanguage::Pointer language_;
  const StringAlgorithm& algorithm_;
  TextDecoder decoder_;
  TextQueue text_;
  DocumentOptions options_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> CreateStringDocument(
    StringLanguage::Pointer language, std::string_view text,
    const DocumentOptions& options) {
  ASSIGN_OR_RETURN(const StringAlgorithm* algorithm, Plan(*language, options));
  auto document = std::make_unique<StringDocument>(std::move(language),
                                                   *algorithm, options);
  RETURN_IF_ERROR(document->Load(text));
  return document;
}

absl::StatusOr<std::unique_ptr<DocumentLoader>> StartStringLoad(
    StringLanguage::Pointer language, const LoadSource& source,
    const DocumentOptions& options) {
  ASSIGN_OR_RETURN(const StringAlgorithm* algorithm, Plan(*language, options));
  ASSIGN_OR_RETURN(TextDecoder decoder,
                   TextDecoder::Create(source.file_name, source.encoding));
  return std::make_unique<StringLoader>(std::move(language), *algorithm,
                                        std::move(decoder), options);
}

absl::StatusOr<std::unique_ptr<Document>> RestoreStringDocument(
    StringLanguage::Pointer language, std::string_view snapshot,
    const DocumentOptions& options) {
  const std::string_view text = snapshot.substr(snapshot.find('\n') + 1);
  if (snapshot.substr(0, snapshot.size() - text.size()) !=
          SnapshotHeader(text.size()) ||
      !utf8::IsValid(text)) {
    return absl::DataLossError("these bytes are no snapshot of a string");
  }
  return CreateStringDocument(std::move(language), text, options);
}

}  // namespace hedgerow
