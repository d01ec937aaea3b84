// Lets a caller stop long work, such as a compile, that runs on its thread.

#ifndef HEDGEROW_CORE_BASE_CANCELLATION_H_
#define HEDGEROW_CORE_BASE_CANCELLATION_H_

#include <functional>
#include <utility>

#include "absl/status/status.h"

namespace hedgerow {

// While it lasts, CheckCancelled on this thread asks `cancelled`.
class CancellationScope {
 public:
  explicit CancellationScope(std::function<bool()> cancelled)
      : cancelled_(std::move(cancelled)),
        outer_(std::exchange(innermost, this)) {}
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;
  ~CancellationScope() { innermost = outer_; }

 private:
  friend absl::Status CheckCancelled();

  static inline thread_local const CancellationScope* innermost = nullptr;

  const std::function<bool()> cancelled_;
  const CancellationScope* const outer_;
};

// CANCELLED if the caller has given up. Only work that builds something new may
// ask, never an edit. Asking may take a microsecond.
inline absl::Status CheckCancelled() {
  const CancellationScope* scope = CancellationScope::innermost;
  if (scope == nullptr || !scope->cancelled_()) return absl::OkStatus();
  return absl::CancelledError("the call was cancelled or passed its deadline");
}

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_CANCELLATION_H_
