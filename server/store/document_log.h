// The durable side of one document: what is appended to it, and when a new
// snapshot pays.

#ifndef HEDGEROW_SERVER_STORE_DOCUMENT_LOG_H_
#define HEDGEROW_SERVER_STORE_DOCUMENT_LOG_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/stored_document.h"

namespace hedgerow::server {

// Not thread-safe. Functions that leave records unused return them, for the
// caller to erase once it holds no lock.
class DocumentLog {
 public:
  // Stores a new document with the change that stands for revision 1. Refuses
  // one that Read could not read with this language and these options.
  static absl::StatusOr<std::unique_ptr<DocumentLog>> Create(
      Journal& journal, store::v1::DocumentRecord record, Document& document,
      const std::string& first_change, std::shared_ptr<const Language> language,
      const DocumentOptions& options);
  // For a stored document. Read comes next.
  DocumentLog(Journal& journal, int64_t id, store::v1::DocumentRecord record);

  // The document as the store has it. This mends a broken log.
  absl::StatusOr<std::unique_ptr<Document>> Read(
      std::shared_ptr<const Language> language, const DocumentOptions& options,
      History& history);

  // `nanos` is the change's time in the engine. `receipts` go with it.
  void Append(uint64_t revision, const std::string& change, uint64_t nanos,
              std::vector<Mutation> receipts);
  // Stores `receipt`, and erases that of the revision `expired`.
  std::vector<Mutation> ReceiptMutations(const store::v1::Receipt& receipt,
                                         std::optional<uint64_t> expired) const;
  // Done once all that was appended is durable.
  const Ticket& last_write() const { return last_write_; }
  // An append has failed, so memory is ahead of the store.
  bool broken() const { return chain_->broken; }

  // Once replaying would take half as long as restoring, or after `changes`
  // changes if that is not 0.
  bool WantsSnapshot(uint64_t changes) const;
  // Says how to build a copy at the last appended revision, and starts counting
  // towards the snapshot after.
  RebuildRequest PlanSnapshot();
  // Replaces the snapshot. Changes from `keep_from` on stay, for watchers.
  absl::StatusOr<std::vector<Extent>> Adopt(const store::v1::Snapshot& snapshot,
                                            uint64_t restore_nanos,
                                            uint64_t keep_from);
  absl::StatusOr<std::vector<Extent>> Drop();

 private:
  Put RecordOf(const store::v1::DocumentRecord& record) const;

  Journal& journal_;
  const int64_t id_;
  store::v1::DocumentRecord record_;
  std::shared_ptr<Chain> chain_ = std::make_shared<Chain>();
  Ticket last_write_;
  int64_t first_change_ = 1;
  int64_t last_change_ = 1;
  uint64_t restore_nanos_ = 0;
  // Since the last snapshot was planned:
  uint64_t replay_nanos_ = 0;
  uint64_t changes_ = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_STORE_DOCUMENT_LOG_H_
