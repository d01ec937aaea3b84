// What clients may use of a server. Each limit is a flag of hedgerowd, which a
// refusal names.

#ifndef HEDGEROW_SERVER_LIMITS_H_
#define HEDGEROW_SERVER_LIMITS_H_

#include <atomic>
#include <cstdint>

#include "absl/status/status.h"

namespace hedgerow::server {

struct Limits {
  uint64_t max_memory = uint64_t{8} << 30;
  // The bytes of a load; under edits, nodes or code points.
  uint64_t max_document_size = uint64_t{1} << 30;
  uint64_t max_batch_size = 100'000;
  uint64_t max_message_size = uint64_t{64} << 20;
  uint64_t max_states = 1'000'000;
  uint64_t max_streams = 1024;
  // The revisions of a document that a watcher may lag by.
  uint64_t watch_history = 10'000;
};

// RESOURCE_EXHAUSTED: `what` is `amount`, and the flag allows `limit`.
absl::Status OverLimit(const char* what, uint64_t amount, const char* flag,
                       uint64_t limit);

// The memory that all documents share. Thread-safe.
class MemoryLedger {
 public:
  explicit MemoryLedger(uint64_t limit) : limit_(limit) {}

  uint64_t used() const { return used_; }
  uint64_t available() const;

 private:
  friend class MemoryAccount;

  const uint64_t limit_;
  std::atomic<uint64_t> used_ = 0;
};

// One holder's share of a ledger, given back at its end. Not thread-safe.
class MemoryAccount {
 public:
  explicit MemoryAccount(MemoryLedger& ledger) : ledger_(ledger) {}
  MemoryAccount(MemoryAccount&& other) noexcept;
  ~MemoryAccount() { Set(0); }

  uint64_t bytes() const { return bytes_; }
  // What the share could grow to now.
  uint64_t reach() const { return bytes_ + ledger_.available(); }
  // Changes the share, unless that takes the ledger past its limit.
  absl::Status TrySet(uint64_t bytes);
  // Changes it regardless, for memory that is already taken.
  void Set(uint64_t bytes);

 private:
  MemoryLedger& ledger_;
  uint64_t bytes_ = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_LIMITS_H_
