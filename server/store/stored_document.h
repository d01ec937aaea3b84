// A document in the store: a snapshot in parts, and the changes since. No
// hierarchy is stored, so algorithms can change without a migration.

#ifndef HEDGEROW_SERVER_STORE_STORED_DOCUMENT_H_
#define HEDGEROW_SERVER_STORE_STORED_DOCUMENT_H_

#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "core/languages/language.h"
#include "hedgerow/store/v1/records.pb.h"
#include "server/history.h"
#include "server/store/journal.h"

namespace hedgerow::server {

// DATA_LOSS unless `bytes` is such a message.
absl::Status ParseRecord(std::string_view bytes,
                         google::protobuf::Message& record);

// Writes the parts one commit each, so that edits of others get in between.
// They count only once a DocumentRecord names them.
absl::StatusOr<store::v1::Snapshot> WriteSnapshot(Journal& journal,
                                                  Document& document);
Extent PartsOf(const store::v1::Snapshot& snapshot);

struct RebuildRequest {
  int64_t id = 0;
  store::v1::Snapshot snapshot;
  std::shared_ptr<const Language> language;
  DocumentOptions options;
  int64_t last_revision = INT64_MAX;
  // If set, gets the stored changes and receipts.
  History* history = nullptr;
};

struct Rebuilt {
  std::unique_ptr<Document> document;
  // The oldest change read; the next revision if there was none.
  uint64_t first_change = 0;
  uint64_t restore_nanos = 0;
  uint64_t replay_nanos = 0;
};

// Restores the snapshot and replays the changes after it. Heeds the thread's
// CancellationScope.
absl::StatusOr<Rebuilt> Rebuild(Store& store, const RebuildRequest& request);

// Reads the request's snapshot back, and discards its parts unless that gives
// the expected size and verdict.
absl::Status CheckOrDiscardSnapshot(Journal& journal,
                                    const RebuildRequest& request,
                                    const Description& expected);

struct NextSnapshot {
  store::v1::Snapshot snapshot;
  uint64_t restore_nanos = 0;
};

// Rebuilds a copy and writes its snapshot. Since the log will be trimmed on its
// word, the snapshot is then read back and compared with the copy.
absl::StatusOr<NextSnapshot> WriteNextSnapshot(Journal& journal,
                                               RebuildRequest request);

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_STORE_STORED_DOCUMENT_H_
