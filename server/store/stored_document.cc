#include "server/store/stored_document.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/document/planner.h"
#include "proto/convert.h"

namespace hedgerow::server {
namespace {

constexpr uint64_t kPartBytes = uint64_t{256} << 10;
// A longer read would keep SQLite from reusing its log.
constexpr int64_t kChangesAtOnce = 4096;

absl::StatusOr<std::unique_ptr<Document>> Restore(
    Store& store, const RebuildRequest& request) {
  std::string bytes;
  bytes.reserve(std::min<uint64_t>(request.snapshot.bytes(),
                                   request.options.memory_budget));
  RETURN_IF_ERROR(store.Scan({RecordKind::kSnapshotPart, request.snapshot.id()},
                             [&](int64_t, std::string_view part) {
                               bytes += part;
                               return absl::OkStatus();
                             }));
  if (bytes.size() != request.snapshot.bytes()) {
    return absl::DataLossError("a part of its snapshot is missing");
  }
  ASSIGN_OR_RETURN(auto document,
                   RestoreDocument(request.language, bytes, request.options));
  document->ResumeAt(request.snapshot.revision());
  return document;
}

// The edit may have been accepted only once the garbage was freed.
absl::StatusOr<Outcome> ApplyAgain(const Operation& edit, Document& document) {
  absl::StatusOr<Outcome> outcome = document.Apply(edit);
  if (!absl::IsResourceExhausted(outcome.status())) return outcome;
  document.Reclaim();
  return document.Apply(edit);
}

// Verdicts are not compared: a later version may mend a wrong one.
absl::Status Replay(std::string_view bytes, Document& document) {
  v1::WatchResponse change;
  RETURN_IF_ERROR(ParseRecord(bytes, change));
  if (change.revision() != document.revision() + 1) {
    return absl::DataLossError(
        absl::StrCat("revision ", document.revision() + 1, " is missing"));
  }
  std::vector<uint64_t> nodes;
  for (const v1::Operation& stored : change.operations()) {
    ASSIGN_OR_RETURN(const Operation operation, FromProto(stored));
    ASSIGN_OR_RETURN(const Outcome outcome, ApplyAgain(operation, document));
    if (outcome.node != 0) nodes.push_back(outcome.node);
  }
  if (!std::equal(nodes.begin(), nodes.end(), change.nodes().begin(),
                  change.nodes().end())) {
    return absl::DataLossError(absl::StrCat("revision ", change.revision(),
                                            " now gives other node numbers"));
  }
  document.ResumeAt(change.revision());
  return absl::OkStatus();
}

absl::Status ReadHistory(Store& store, int64_t id, History& history,
                         Rebuilt& rebuilt) {
  RETURN_IF_ERROR(store.Scan(
      {RecordKind::kChange, id}, [&](int64_t revision, std::string_view bytes) {
        rebuilt.first_change =
            std::min<uint64_t>(rebuilt.first_change, revision);
        history.AddChange(revision, std::string(bytes));
        return absl::OkStatus();
      }));
  // The last change is never trimmed, and replaying stops at the first gap.
  if (history.end_revision() != rebuilt.document->revision() + 1) {
    return absl::DataLossError("some of its revisions are missing");
  }
  return store.Scan({RecordKind::kReceipt, id},
                    [&](int64_t, std::string_view bytes) {
                      store::v1::Receipt receipt;
                      RETURN_IF_ERROR(ParseRecord(bytes, receipt));
                      history.AddReceipt(std::move(receipt));
                      return absl::OkStatus();
                    });
}

}  // namespace

absl::Status ParseRecord(std::string_view bytes,
                         google::protobuf::Message& record) {
  if (record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    return absl::OkStatus();
  }
  return absl::DataLossError("a record is no " + record.GetTypeName());
}

absl::StatusOr<store::v1::Snapshot> WriteSnapshot(Journal& journal,
                                                  Document& document) {
  std::string bytes;
  RETURN_IF_ERROR(document.Snapshot(bytes));
  store::v1::Snapshot snapshot;
  snapshot.set_id(journal.NewId());
  snapshot.set_bytes(bytes.size());
  snapshot.set_revision(document.revision());
  for (int64_t part = 0; part * kPartBytes < bytes.size(); ++part) {
    const absl::Status status =
        journal.Commit(Put{RecordKind::kSnapshotPart, snapshot.id(), part,
                           bytes.substr(part * kPartBytes, kPartBytes)});
    if (!status.ok()) {
      journal.Discard({PartsOf(snapshot)});
      return status;
    }
  }
  return snapshot;
}

Extent PartsOf(const store::v1::Snapshot& snapshot) {
  return {RecordKind::kSnapshotPart, snapshot.id(), 0,
          static_cast<int64_t>(snapshot.bytes() / kPartBytes)};
}

absl::StatusOr<Rebuilt> Rebuild(Store& store, const RebuildRequest& request) {
  Rebuilt rebuilt;
  const int64_t began = absl::GetCurrentTimeNanos();
  ASSIGN_OR_RETURN(rebuilt.document, Restore(store, request));
  const int64_t restored = std::max(began, absl::GetCurrentTimeNanos());
  rebuilt.restore_nanos = restored - began;

  Document& document = *rebuilt.document;
  for (int64_t before = -1;;) {
    const auto reached = static_cast<int64_t>(document.revision());
    if (reached == std::exchange(before, reached)) break;
    RETURN_IF_ERROR(
        store.Scan({RecordKind::kChange, request.id, reached + 1,
                    std::min(request.last_revision, reached + kChangesAtOnce)},
                   [&](int64_t, std::string_view bytes) {
                     RETURN_IF_ERROR(CheckCancelled());
                     return Replay(bytes, document);
                   }));
  }
  rebuilt.replay_nanos =
      std::max(restored, absl::GetCurrentTimeNanos()) - restored;

  rebuilt.first_change = document.revision() + 1;
  if (request.history != nullptr) {
    RETURN_IF_ERROR(ReadHistory(store, request.id, *request.history, rebuilt));
  }
  return rebuilt;
}

absl::Status CheckOrDiscardSnapshot(Journal& journal,
                                    const RebuildRequest& request,
                                    const Description& expected) {
  const auto restored = Restore(journal.store(), request);
  if (restored.ok() && (*restored)->footprint().size == expected.size &&
      (*restored)->first_outcome().valid == expected.valid) {
    return absl::OkStatus();
  }
  journal.Discard({PartsOf(request.snapshot)});
  RETURN_IF_ERROR(restored.status());
  return absl::InternalError("it reads back as another document");
}

absl::StatusOr<NextSnapshot> WriteNextSnapshot(Journal& journal,
                                               RebuildRequest request) {
  ASSIGN_OR_RETURN(Rebuilt copy, Rebuild(journal.store(), request));
  const Description expected = copy.document->Describe();
  ASSIGN_OR_RETURN(request.snapshot, WriteSnapshot(journal, *copy.document));
  copy.document.reset();

  RETURN_IF_ERROR(CheckOrDiscardSnapshot(journal, request, expected));
  return NextSnapshot{request.snapshot, copy.restore_nanos};
}

}  // namespace hedgerow::server
