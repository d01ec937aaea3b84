#include "server/limits.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"

namespace hedgerow::server {

absl::Status OverLimit(const char* what, uint64_t amount, const char* flag,
                       uint64_t limit) {
  return absl::ResourceExhaustedError(absl::StrFormat(
      "%s would be %d, and the server's %s is %d", what, amount, flag, limit));
}

uint64_t MemoryLedger::available() const {
  return limit_ - std::min(limit_, used());
}

MemoryAccount::MemoryAccount(MemoryAccount&& other) noexcept
    : ledger_(other.ledger_), bytes_(std::exchange(other.bytes_, 0)) {}

absl::Status MemoryAccount::TrySet(uint64_t bytes) {
  uint64_t used = ledger_.used_;
  uint64_t wanted = 0;
  do {
    wanted = used - bytes_ + bytes;
    if (bytes > bytes_ && wanted > ledger_.limit_) {
      return absl::ResourceExhaustedError(absl::StrFormat(
          "the documents would need %s, and the server's --max-memory is %s",
          FormatBytes(static_cast<double>(wanted)),
          FormatBytes(static_cast<double>(ledger_.limit_))));
    }
  } while (!ledger_.used_.compare_exchange_weak(used, wanted));
  bytes_ = bytes;
  return absl::OkStatus();
}

void MemoryAccount::Set(uint64_t bytes) {
  ledger_.used_ += bytes - std::exchange(bytes_, bytes);
}

}  // namespace hedgerow::server
