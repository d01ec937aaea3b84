#include "server/store/document_log.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace hedgerow::server {
namespace {

// Roughly what reading a change back costs beside its time in the engine. The
// cost per byte also bounds the log's size.
constexpr uint64_t kNanosPerChange = 1500;
constexpr uint64_t kNanosPerByte = 10;
// No restart is worth speeding up by less.
constexpr uint64_t kLeastReplayNanos = 100'000'000;
// Escapes and entities can take a piece of the export past the reader's limits,
// though the file kept to them. The least of those limits is this.
constexpr uint64_t kMostUncheckedBytes = 1'000'000'000;

}  // namespace

absl::StatusOr<std::unique_ptr<DocumentLog>> DocumentLog::Create(
    Journal& journal, store::v1::DocumentRecord record, Document& document,
    const std::string& first_change, std::shared_ptr<const Language> language,
    const DocumentOptions& options) {
  ASSIGN_OR_RETURN(*record.mutable_snapshot(),
                   WriteSnapshot(journal, document));
  if (record.snapshot().bytes() > kMostUncheckedBytes) {
    const absl::Status checked =
        CheckOrDiscardSnapshot(journal,
                               {.snapshot = record.snapshot(),
                                .language = std::move(language),
                                .options = options},
                               document.Describe());
    if (!checked.ok()) {
      return absl::Status(
          absl::IsDataLoss(checked) ? absl::StatusCode::kResourceExhausted
                                    : checked.code(),
          absl::StrCat("a restart could not read the document's export: ",
                       checked.message()));
    }
  }
  auto log = std::make_unique<DocumentLog>(journal, journal.NewId(), record);
  log->restore_nanos_ = document.first_outcome().metrics.nanos;
  const absl::Status status =
      journal
          .Submit({log->RecordOf(record),
                   Put{RecordKind::kChange, log->id_, 1, first_change}})
          .Await();
  if (status.ok()) return log;
  journal.Discard({PartsOf(record.snapshot())});
  return status;
}

DocumentLog::DocumentLog(Journal& journal, int64_t id,
                         store::v1::DocumentRecord record)
    : journal_(journal), id_(id), record_(std::move(record)) {}

absl::StatusOr<std::unique_ptr<Document>> DocumentLog::Read(
    std::shared_ptr<const Language> language, const DocumentOptions& options,
    History& history) {
  ASSIGN_OR_RETURN(Rebuilt rebuilt,
                   Rebuild(journal_.store(), {.id = id_,
                                              .snapshot = record_.snapshot(),
                                              .language = std::move(language),
                                              .options = options,
                                              .history = &history}));
  chain_ = std::make_shared<Chain>();
  last_write_ = Ticket();
  first_change_ = static_cast<int64_t>(rebuilt.first_change);
  last_change_ = static_cast<int64_t>(rebuilt.document->revision());
  restore_nanos_ = rebuilt.restore_nanos;
  replay_nanos_ = rebuilt.replay_nanos;
  changes_ = last_change_ - record_.snapshot().revision();
  return std::move(rebuilt.document);
}

void DocumentLog::Append(uint64_t revision, const std::string& change,
                         uint64_t nanos, std::vector<Mutation> receipts) {
  last_change_ = static_cast<int64_t>(revision);
  replay_nanos_ += nanos + kNanosPerChange + kNanosPerByte * change.size();
  ++changes_;
  std::vector<Mutation> mutations = std::move(receipts);
  mutations.emplace_back(Put{RecordKind::kChange, id_, last_change_, change});
  last_write_ = journal_.Submit(std::move(mutations), chain_);
}

std::vector<Mutation> DocumentLog::ReceiptMutations(
    const store::v1::Receipt& receipt, std::optional<uint64_t> expired) const {
  std::vector<Mutation> mutations = {
      Put{RecordKind::kReceipt, id_,
          static_cast<int64_t>(receipt.response().revision()),
          receipt.SerializeAsString()}};
  if (expired) {
    mutations.emplace_back(
        Extent{RecordKind::kReceipt, id_, 0, static_cast<int64_t>(*expired)});
  }
  return mutations;
}

bool DocumentLog::WantsSnapshot(uint64_t changes) const {
  return replay_nanos_ >= std::max(kLeastReplayNanos, restore_nanos_ / 2) ||
         (changes != 0 && changes_ >= changes);
}

RebuildRequest DocumentLog::PlanSnapshot() {
  replay_nanos_ = changes_ = 0;
  return {
      .id = id_, .snapshot = record_.snapshot(), .last_revision = last_change_};
}

absl::StatusOr<std::vector<Extent>> DocumentLog::Adopt(
    const store::v1::Snapshot& snapshot, uint64_t restore_nanos,
    uint64_t keep_from) {
  store::v1::DocumentRecord record = record_;
  *record.mutable_snapshot() = snapshot;
  RETURN_IF_ERROR(journal_.Commit(RecordOf(record)));
  const auto first_kept =
      std::max(first_change_,
               static_cast<int64_t>(std::min(keep_from, snapshot.revision())));
  std::vector<Extent> unused = {
      PartsOf(record_.snapshot()),
      {RecordKind::kChange, id_, first_change_, first_kept - 1}};
  record_ = std::move(record);
  first_change_ = first_kept;
  restore_nanos_ = restore_nanos;
  return unused;
}

absl::StatusOr<std::vector<Extent>> DocumentLog::Drop() {
  RETURN_IF_ERROR(journal_
                      .Submit({Extent{RecordKind::kDocument, id_},
                               Extent{RecordKind::kReceipt, id_}})
                      .Await());
  return std::vector<Extent>{
      PartsOf(record_.snapshot()),
      {RecordKind::kChange, id_, first_change_, last_change_}};
}

Put DocumentLog::RecordOf(const store::v1::DocumentRecord& record) const {
  return {RecordKind::kDocument, id_, 0, record.SerializeAsString()};
}

}  // namespace hedgerow::server
