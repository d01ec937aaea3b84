// Group commit. Writes queue up, and whoever first waits for one commits all
// that are queued, so concurrent and pipelined edits share a sync.

#ifndef HEDGEROW_SERVER_STORE_JOURNAL_H_
#define HEDGEROW_SERVER_STORE_JOURNAL_H_

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/status.h"
#include "server/store/store.h"

namespace hedgerow::server {

class Journal;

// Writes that build on each other. Once one fails, all later ones do.
struct Chain {
  std::atomic<bool> broken = false;
  absl::Status cause;  // The journal's own.
};

// A write that is on its way. An empty ticket stands for one that is done.
class Ticket {
 public:
  Ticket() = default;
  // Blocks until the write is durable or has failed.
  absl::Status Await() const;

 private:
  friend class Journal;
  struct Write;

  std::shared_ptr<Write> write_;
};

// Thread-safe. Writes become durable in the order of their submission, each
// whole or not at all.
class Journal {
 public:
  Journal(std::unique_ptr<Store> store, int64_t first_free_id);

  Store& store() { return *store_; }
  int64_t NewId() { return next_id_++; }

  Ticket Submit(std::vector<Mutation> mutations,
                std::shared_ptr<Chain> chain = nullptr);
  absl::Status Commit(Mutation mutation);
  // Erases unused records, in commits short enough to hold up no edit. What a
  // failure or a crash leaves does no harm, and goes after the next start.
  void Discard(const std::vector<Extent>& extents);

 private:
  friend class Ticket;

  absl::Status Await(Ticket::Write& write);
  void CommitGroup(const std::vector<std::shared_ptr<Ticket::Write>>& group);

  const std::unique_ptr<Store> store_;
  std::atomic<int64_t> next_id_;
  std::mutex mutex_;
  std::condition_variable committed_;
  // Guarded by mutex_:
  std::vector<std::shared_ptr<Ticket::Write>> queue_;
  bool committing_ = false;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_STORE_JOURNAL_H_
