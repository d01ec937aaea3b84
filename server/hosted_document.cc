#include "server/hosted_document.h"

#include <zlib.h>

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "proto/convert.h"
#include "server/batch.h"
#include "server/log.h"

namespace hedgerow::server {
namespace {

constexpr size_t kExportPieceBytes = size_t{256} << 10;
constexpr size_t kMaxRequestIdBytes = 255;
constexpr int kObserveAttempts = 3;
constexpr uint32_t kMostDrawnItems = 10'000;

uint32_t OperationsChecksum(const v1::ApplyRequest& request) {
  uLong sum = 0;
  for (const v1::Operation& operation : request.operations()) {
    const std::string bytes = operation.SerializeAsString();
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()),
                  bytes.size());
  }
  return sum;
}

}  // namespace

HostedDocument::HostedDocument(Host& host, DocumentIdentity identity,
                               MemoryAccount account)
    : host_(host),
      identity_(std::move(identity)),
      history_(host.options.limits.watch_history),
      allowance_(host.options.limits, std::move(account), history_) {}

absl::StatusOr<std::shared_ptr<HostedDocument>> HostedDocument::Adopt(
    Host& host, DocumentIdentity identity, std::unique_ptr<Document> document,
    MemoryAccount account) {
  RETURN_IF_ERROR(account.TrySet(document->footprint().memory_bytes));
  v1::WatchResponse first;
  first.set_revision(1);
  first.set_valid(document->first_outcome().valid);
  std::unique_ptr<DocumentLog> log;
  if (host.journal) {
    store::v1::DocumentRecord record;
    record.set_name(identity.name);
    record.set_language(identity.language_name);
    record.set_algorithm(identity.options.algorithm);
    record.set_epsilon(identity.options.epsilon);
    ASSIGN_OR_RETURN(
        log, DocumentLog::Create(*host.journal, record, *document,
                                 first.SerializeAsString(), identity.language,
                                 identity.options));
  }
  std::shared_ptr<HostedDocument> hosted(
      new HostedDocument(host, std::move(identity), std::move(account)));
  hosted->history_.AddChange(1, first.SerializeAsString());
  hosted->allowance_.Measure(*document);
  hosted->document_ = std::move(document);
  hosted->log_ = std::move(log);
  return hosted;
}

absl::StatusOr<std::shared_ptr<HostedDocument>> HostedDocument::Restore(
    Host& host, DocumentIdentity identity, std::unique_ptr<DocumentLog> log) {
  std::shared_ptr<HostedDocument> hosted(new HostedDocument(
      host, std::move(identity), MemoryAccount(host.memory)));
  hosted->log_ = std::move(log);
  RETURN_IF_ERROR(hosted->ReadBack());
  return hosted;
}

absl::StatusOr<Outcome> HostedDocument::Tentative::Await() const {
  RETURN_IF_ERROR(write.Await());
  return outcome;
}

HostedDocument::Tentative HostedDocument::Start(
    const v1::Operation& operation) {
  const std::lock_guard lock(mutex_);
  if (absl::Status status = Ready(); !status.ok()) return {std::move(status)};
  absl::StatusOr<Outcome> outcome = Run(operation);
  distrusted_ = absl::IsInternal(outcome.status());
  if (!outcome.ok()) outcome = Named(outcome.status());
  return {std::move(outcome), LastWrite()};
}

absl::StatusOr<v1::ApplyResponse> HostedDocument::Apply(
    const v1::ApplyRequest& request) {
  const uint64_t limit = host_.options.limits.max_batch_size;
  if (const uint64_t size = request.operations_size(); size > limit) {
    return OverLimit("the batch's size", size, "--max-batch-size", limit);
  }
  if (request.request_id().size() > kMaxRequestIdBytes) {
    return absl::InvalidArgumentError("a request id has at most 255 bytes");
  }
  std::unique_lock lock(mutex_);
  RETURN_IF_ERROR(Ready());
  absl::StatusOr<v1::ApplyResponse> response = RunOnce(request);
  distrusted_ = absl::IsInternal(response.status());
  const Ticket write = LastWrite();
  lock.unlock();
  RETURN_IF_ERROR(write.Await());
  RETURN_IF_ERROR(Named(response.status()));
  return response;
}

absl::StatusOr<v1::DescribeResponse> HostedDocument::Describe() {
  Description description;
  RETURN_IF_ERROR(Observe([&](Document& document) {
    description = document.Describe();
    allowance_.Measure(document);
    return absl::OkStatus();
  }));
  v1::DescribeResponse response;
  response.set_name(identity_.name);
  response.set_language(identity_.language_name);
  response.set_kind(identity_.kind);
  response.set_size(description.size);
  response.set_revision(description.revision);
  response.set_valid(description.valid);
  response.set_algorithm(std::string(description.algorithm));
  response.set_epsilon(identity_.options.epsilon);
  response.set_height(description.height);
  response.mutable_zones_per_level()->Assign(
      description.zones_per_level.begin(), description.zones_per_level.end());
  response.set_active_threads(description.active_threads);
  response.set_memory_bytes(description.memory_bytes);
  return response;
}

absl::StatusOr<std::vector<v1::ExportResponse>> HostedDocument::Export() {
  std::vector<v1::ExportResponse> pieces;
  RETURN_IF_ERROR(Observe([&](Document& document) {
    v1::ExportResponse empty;
    empty.set_revision(document.revision());
    pieces.assign(1, empty);
    document.Export([&](std::string_view text) {
      while (!text.empty()) {
        if (pieces.back().data().size() == kExportPieceBytes) {
          pieces.push_back(empty);
        }
        std::string& data = *pieces.back().mutable_data();
        const auto fitting = text.substr(0, kExportPieceBytes - data.size());
        data += fitting;
        text.remove_prefix(fitting.size());
      }
      return true;
    });
    return absl::OkStatus();
  }));
  return pieces;
}

absl::StatusOr<v1::ExplainResponse> HostedDocument::Explain(
    const v1::ExplainRequest& request) {
  const size_t limit =
      request.limit() == 0 ? kDefaultProblemLimit : request.limit();
  Outcome whole;
  std::vector<Problem> problems;
  RETURN_IF_ERROR(Observe([&](Document& document) -> absl::Status {
    ASSIGN_OR_RETURN(whole, document.Apply(op::QueryWhole{}));
    ASSIGN_OR_RETURN(problems, document.Explain(limit));
    return absl::OkStatus();
  }));
  v1::ExplainResponse response;
  response.set_revision(whole.revision);
  response.set_valid(whole.valid);
  for (const Problem& problem : problems) {
    *response.add_problems() = ToProto(problem);
  }
  return response;
}

absl::StatusOr<v1::SuggestResponse> HostedDocument::Suggest(
    const v1::SuggestRequest& request) {
  const absl::StatusOr<NodeAddress> parent = ParentOf(request);
  const std::optional<NodeAddress> before = SuccessorOf(request);
  if (!request.anywhere()) {
    RETURN_IF_ERROR(parent.status());
  } else if (parent.ok() || before) {
    return absl::InvalidArgumentError(
        R"(give a place or "anywhere", not both)");
  }
  v1::SuggestResponse response;
  RETURN_IF_ERROR(Observe([&](Document& document) -> absl::Status {
    ASSIGN_OR_RETURN(
        const std::vector<std::string> labels,
        parent.ok() ? document.Suggest(*parent, before) : document.Labels());
    response.set_revision(document.revision());
    response.mutable_labels()->Assign(labels.begin(), labels.end());
    return absl::OkStatus();
  }));
  return response;
}

absl::StatusOr<v1::DrawResponse> HostedDocument::Draw(
    const v1::DrawRequest& request) {
  if (request.limit() > kMostDrawnItems) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "a picture shows at most %d items; give a smaller limit",
        kMostDrawnItems));
  }
  DrawOptions options;
  if (request.limit() > 0) options.most_items = request.limit();
  v1::DrawResponse response;
  RETURN_IF_ERROR(Observe([&](Document& document) -> absl::Status {
    ASSIGN_OR_RETURN(const Outcome whole, document.Apply(op::QueryWhole{}));
    response.set_revision(whole.revision);
    response.set_valid(whole.valid);
    options.title =
        absl::StrFormat("%s: %s at revision %d", identity_.name,
                        whole.valid ? "valid" : "invalid", whole.revision);
    ASSIGN_OR_RETURN(*response.mutable_dot(), document.Draw(options));
    return absl::OkStatus();
  }));
  return response;
}

absl::StatusOr<std::vector<v1::WatchResponse>> HostedDocument::AwaitChanges(
    uint64_t revision, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [&] {
    return dropped_ || history_.end_revision() > revision;
  });
  // A dropped document's last changes are still handed out.
  if (!dropped_ || revision >= history_.end_revision() ||
      !LastWrite().Await().ok()) {
    RETURN_IF_ERROR(Ready());
  }
  if (revision < history_.begin_revision()) {
    return absl::OutOfRangeError(absl::StrFormat(
        "the watcher is too far behind: it needs revision %d of %s, and the "
        "oldest kept is %d; export the document and watch from there",
        revision, identity_.name, history_.begin_revision()));
  }
  const std::vector<std::string> stored = history_.ChangesFrom(revision);
  const Ticket write = LastWrite();
  lock.unlock();
  std::vector<v1::WatchResponse> changes;
  if (!write.Await().ok()) return changes;
  for (const std::string& bytes : stored) {
    RETURN_IF_ERROR(ParseRecord(bytes, changes.emplace_back()));
  }
  return changes;
}

absl::Status HostedDocument::Drop(absl::FunctionRef<void()> forget) {
  std::vector<Extent> unused;
  std::unique_ptr<Document> freed_unlocked;
  {
    const std::lock_guard lock(mutex_);
    if (dropped_) return Dropped();
    if (log_) {
      ASSIGN_OR_RETURN(unused, log_->Drop());
    }
    dropped_ = true;
    freed_unlocked = std::move(document_);
    allowance_.Release();
    forget();
  }
  changed_.notify_all();
  if (host_.journal) host_.journal->Discard(unused);
  return absl::OkStatus();
}

absl::Status HostedDocument::Observe(
    absl::FunctionRef<absl::Status(Document&)> read) {
  for (int attempt = 1;; ++attempt) {
    std::unique_lock lock(mutex_);
    RETURN_IF_ERROR(Ready());
    absl::Status status = read(*document_);
    const Ticket write = LastWrite();
    lock.unlock();
    absl::Status durable = write.Await();
    if (durable.ok()) return Named(status);
    if (attempt == kObserveAttempts) return durable;
  }
}

absl::Status HostedDocument::TakeSnapshot() {
  std::unique_lock lock(mutex_);
  if (dropped_) return absl::OkStatus();
  RebuildRequest request = log_->PlanSnapshot();
  const Ticket write = LastWrite();
  lock.unlock();
  RETURN_IF_ERROR(write.Await());

  // A snapshot holds only content, so the copy runs the fastest algorithm.
  request.language = identity_.language;
  request.options.memory_budget = host_.options.limits.max_memory;
  const CancellationScope scope(
      [this] { return host_.snapshots.stopping().load(); });
  Journal& journal = *host_.journal;
  ASSIGN_OR_RETURN(const NextSnapshot next,
                   WriteNextSnapshot(journal, request));
  const store::v1::Snapshot& snapshot = next.snapshot;

  lock.lock();
  const absl::StatusOr<std::vector<Extent>> unused =
      dropped_ ? Dropped()
               : log_->Adopt(snapshot, next.restore_nanos,
                             history_.begin_revision());
  lock.unlock();
  journal.Discard(unused.value_or(std::vector{PartsOf(snapshot)}));
  RETURN_IF_ERROR(unused.status());
  Log(LogLevel::kDebug, absl::StrFormat("snapshot of %s at revision %d",
                                        identity_.name, snapshot.revision()));
  return absl::OkStatus();
}

absl::Status HostedDocument::Named(const absl::Status& status) const {
  constexpr std::string_view kNameless = "the document";
  if (!absl::IsNotFound(status)) return status;
  std::string message{status.message()};
  const size_t at = message.find("the document has no ");
  if (at == message.npos) return status;
  return absl::NotFoundError(
      message.replace(at, kNameless.size(), identity_.name));
}

absl::Status HostedDocument::Ready() {
  if (dropped_) return Dropped();
  if (!log_ || !(log_->broken() || distrusted_)) return absl::OkStatus();
  // The store must have all that it will get before it is read.
  LastWrite().Await().IgnoreError();
  return ReadBack();
}

absl::Status HostedDocument::ReadBack() {
  // It serves every later call, so one caller's deadline must not end it.
  const CancellationScope never([] { return false; });
  document_.reset();
  DocumentOptions options = identity_.options;
  options.memory_budget = host_.options.limits.max_memory;
  History history(host_.options.limits.watch_history);
  auto document = log_->Read(identity_.language, options, history);
  if (!document.ok()) {
    return {document.status().code(),
            absl::StrCat("cannot read ", identity_.name,
                         " from the store: ", document.status().message())};
  }
  document_ = *std::move(document);
  history_ = std::move(history);
  distrusted_ = false;
  allowance_.Measure(*document_);
  return absl::OkStatus();
}

absl::Status HostedDocument::Dropped() const {
  return absl::NotFoundError(identity_.name + " has been dropped");
}

Ticket HostedDocument::LastWrite() const {
  return log_ ? log_->last_write() : Ticket();
}

absl::StatusOr<Outcome> HostedDocument::Run(const v1::Operation& request) {
  ASSIGN_OR_RETURN(const Operation operation, FromProto(request));
  ASSIGN_OR_RETURN(const Outcome outcome,
                   allowance_.Apply(*document_, operation));
  if (!request.has_query()) {
    v1::WatchResponse change;
    AddToChange(request, outcome, change);
    Record(change, outcome.metrics.nanos, {});
  }
  return outcome;
}

absl::StatusOr<v1::ApplyResponse> HostedDocument::RunOnce(
    const v1::ApplyRequest& request) {
  const bool wants_receipt =
      !request.request_id().empty() && !request.dry_run();
  const uint32_t checksum = wants_receipt ? OperationsChecksum(request) : 0;
  if (const auto* receipt = history_.FindReceipt(request.request_id());
      wants_receipt && receipt != nullptr) {
    if (receipt->operations_checksum() == checksum) return receipt->response();
    return absl::InvalidArgumentError(absl::StrFormat(
        "revision %d was made with this request id and other operations",
        receipt->response().revision()));
  }
  ASSIGN_OR_RETURN(BatchResult batch,
                   RunBatch(request, *document_, allowance_));
  if (batch.change.operations().empty()) return std::move(batch.response);

  std::vector<Mutation> receipts;
  if (wants_receipt) {
    store::v1::Receipt receipt;
    receipt.set_request_id(request.request_id());
    receipt.set_operations_checksum(checksum);
    *receipt.mutable_response() = batch.response;
    const std::optional<uint64_t> expired = history_.AddReceipt(receipt);
    if (log_) receipts = log_->ReceiptMutations(receipt, expired);
  }
  Record(batch.change, batch.response.metrics().nanos(), std::move(receipts));
  return std::move(batch.response);
}

void HostedDocument::Record(const v1::WatchResponse& change, uint64_t nanos,
                            std::vector<Mutation> receipts) {
  std::string bytes = change.SerializeAsString();
  if (log_) log_->Append(change.revision(), bytes, nanos, std::move(receipts));
  history_.AddChange(change.revision(), std::move(bytes));
  changed_.notify_all();
  if (log_) PostSnapshotIfWanted();
}

void HostedDocument::PostSnapshotIfWanted() {
  if (snapshot_posted_ || !log_->WantsSnapshot(host_.options.snapshot_after)) {
    return;
  }
  snapshot_posted_ = true;
  host_.snapshots.Post([weak = weak_from_this()] {
    const std::shared_ptr<HostedDocument> self = weak.lock();
    if (self == nullptr) return;
    const absl::Status status = self->TakeSnapshot();
    const std::lock_guard lock(self->mutex_);
    self->snapshot_posted_ = false;
    if (self->dropped_ || self->host_.snapshots.stopping()) return;
    if (status.ok()) return self->PostSnapshotIfWanted();
    Log(LogLevel::kWarn, absl::StrCat("no snapshot of ", self->identity_.name,
                                      ": ", status.message()));
  });
}

}  // namespace hedgerow::server
