// Holds a growing document within the server's limits. Measuring a document
// costs more than an edit, so between measurements each edit is charged a
// guess, and its engine is told what memory is left.

#ifndef HEDGEROW_SERVER_ALLOWANCE_H_
#define HEDGEROW_SERVER_ALLOWANCE_H_

#include <cstdint>
#include <utility>

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "server/history.h"
#include "server/limits.h"

namespace hedgerow::server {

// Not thread-safe. `history` is the document's, and is charged with it.
class Allowance {
 public:
  Allowance(const Limits& limits, MemoryAccount account, const History& history)
      : limits_(limits), account_(std::move(account)), history_(history) {}

  // Runs the operation if there is room for it. Queries and deletions always
  // have room.
  absl::StatusOr<Outcome> Apply(Document& document, const Operation& operation);
  // Replaces the guesses with the truth.
  void Measure(const Document& document);
  void Release() { account_.Set(0); }

 private:
  absl::StatusOr<Outcome> Edit(Document& document, const Operation& operation);
  absl::Status Charge(uint64_t size, uint64_t bytes);

  const Limits& limits_;
  MemoryAccount account_;
  const History& history_;
  uint64_t size_bound_ = 0;
  uint64_t unmeasured_bytes_ = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_ALLOWANCE_H_
