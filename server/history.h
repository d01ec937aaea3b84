// A document's recent past: its changes, for watchers, and the answers to
// batches with a request id, for clients that try again.

#ifndef HEDGEROW_SERVER_HISTORY_H_
#define HEDGEROW_SERVER_HISTORY_H_

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "hedgerow/store/v1/records.pb.h"

namespace hedgerow::server {

// Not thread-safe.
class History {
 public:
  static constexpr size_t kMaxReceipts = 1000;
  static constexpr uint64_t kMaxChangeBytes = uint64_t{16} << 20;

  explicit History(uint64_t max_changes) : max_changes_(max_changes) {}

  // The kept revisions are from begin_revision() up to before end_revision().
  uint64_t begin_revision() const { return end_ - changes_.size(); }
  uint64_t end_revision() const { return end_; }
  uint64_t memory_bytes() const { return change_bytes_ + receipt_bytes_; }

  // `change` is the serialised WatchResponse of a later revision than the last.
  void AddChange(uint64_t revision, std::string change);
  // The next few, from a revision that is kept or yet to come.
  std::vector<std::string> ChangesFrom(uint64_t revision) const;

  // Returns the revision of the receipt that it pushed out, if any.
  std::optional<uint64_t> AddReceipt(store::v1::Receipt receipt);
  const store::v1::Receipt* FindReceipt(const std::string& request_id) const;

 private:
  uint64_t max_changes_;
  uint64_t end_ = 1;
  std::deque<std::string> changes_;
  uint64_t change_bytes_ = 0;
  absl::flat_hash_map<std::string, store::v1::Receipt> receipts_;
  std::deque<std::string> receipt_order_;
  uint64_t receipt_bytes_ = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_HISTORY_H_
