// A named document of a server: its lock, its history and its log.

#ifndef HEDGEROW_SERVER_HOSTED_DOCUMENT_H_
#define HEDGEROW_SERVER_HOSTED_DOCUMENT_H_

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "core/languages/language.h"
#include "hedgerow/store/v1/records.pb.h"
#include "server/allowance.h"
#include "server/history.h"
#include "server/host.h"
#include "server/store/document_log.h"

namespace hedgerow::server {

// What a document is, apart from its content.
struct DocumentIdentity {
  std::string name;
  std::string language_name;
  std::shared_ptr<const Language> language;  // Null if a DOCTYPE gives it.
  v1::Kind kind = v1::KIND_TREE;
  DocumentOptions options;
};

// Thread-safe. Calls take turns on the document in memory, and then wait,
// without the lock, until what they changed or saw is durable. If a write
// fails, so do all edits made on top of it, and the next call reads the
// document back from the store.
class HostedDocument : public std::enable_shared_from_this<HostedDocument> {
 public:
  // Stores a new document. `account` holds its memory.
  static absl::StatusOr<std::shared_ptr<HostedDocument>> Adopt(
      Host& host, DocumentIdentity identity, std::unique_ptr<Document> document,
      MemoryAccount account);
  static absl::StatusOr<std::shared_ptr<HostedDocument>> Restore(
      Host& host, DocumentIdentity identity, std::unique_ptr<DocumentLog> log);

  // An answer that holds only once `write` is durable.
  struct Tentative {
    absl::StatusOr<Outcome> outcome;
    Ticket write;

    absl::StatusOr<Outcome> Await() const;
  };
  Tentative Start(const v1::Operation& operation);
  absl::StatusOr<v1::ApplyResponse> Apply(const v1::ApplyRequest& request);

  absl::StatusOr<v1::DescribeResponse> Describe();
  // Copies the text, so that a slow reader holds up no edit.
  absl::StatusOr<std::vector<v1::ExportResponse>> Export();
  absl::StatusOr<v1::ExplainResponse> Explain(
      const v1::ExplainRequest& request);
  absl::StatusOr<v1::SuggestResponse> Suggest(
      const v1::SuggestRequest& request);
  absl::StatusOr<v1::DrawResponse> Draw(const v1::DrawRequest& request);
  // The next few changes from `revision` on; none if `patience` runs out.
  absl::StatusOr<std::vector<v1::WatchResponse>> AwaitChanges(
      uint64_t revision, std::chrono::milliseconds patience);

  // Later calls get NOT_FOUND. `forget` runs once that is durable.
  absl::Status Drop(absl::FunctionRef<void()> forget);

 private:
  HostedDocument(Host& host, DocumentIdentity identity, MemoryAccount account);

  // Runs `read` under the lock, and again if what it saw was lost.
  absl::Status Observe(absl::FunctionRef<absl::Status(Document&)> read);
  // On the snapshot thread. Builds on a copy, from the store.
  absl::Status TakeSnapshot();
  // Puts the document's name into an error of the core, which knows none.
  absl::Status Named(const absl::Status& status) const;

  // These need the lock.
  absl::Status Ready();
  absl::Status ReadBack();
  absl::Status Dropped() const;
  Ticket LastWrite() const;
  absl::StatusOr<Outcome> Run(const v1::Operation& request);
  absl::StatusOr<v1::ApplyResponse> RunOnce(const v1::ApplyRequest& request);
  void Record(const v1::WatchResponse& change, uint64_t nanos,
              std::vector<Mutation> receipts);
  void PostSnapshotIfWanted();

  Host& host_;
  const DocumentIdentity identity_;
  std::mutex mutex_;
  std::condition_variable changed_;
  // Guarded by mutex_:
  std::unique_ptr<Document> document_;  // Null if dropped or not read back.
  History history_;
  Allowance allowance_;
  std::unique_ptr<DocumentLog> log_;  // Null if nothing is stored.
  bool dropped_ = false;
  // The engine has failed, perhaps half way through an edit.
  bool distrusted_ = false;
  bool snapshot_posted_ = false;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_HOSTED_DOCUMENT_H_
