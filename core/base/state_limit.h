// Lets a caller stop a compile on its thread as soon as the automaton is sure
// to have too many states.

#ifndef HEDGEROW_CORE_BASE_STATE_LIMIT_H_
#define HEDGEROW_CORE_BASE_STATE_LIMIT_H_

#include <algorithm>
#include <cstdint>
#include <utility>

namespace hedgerow {

// If reached() ends above the limit, whatever the compile gave is void.
class StateLimitScope {
 public:
  explicit StateLimitScope(uint64_t limit)
      : limit_(limit), outer_(std::exchange(innermost, this)) {}
  StateLimitScope(const StateLimitScope&) = delete;
  StateLimitScope& operator=(const StateLimitScope&) = delete;
  ~StateLimitScope() { innermost = outer_; }

  uint64_t reached() const { return reached_; }

 private:
  friend bool MayHaveStates(uint64_t states);

  static inline thread_local StateLimitScope* innermost = nullptr;

  const uint64_t limit_;
  uint64_t reached_ = 0;
  StateLimitScope* const outer_;
};

// False if the compile should give up. `states` must all stay, so one that will
// merge some of them cannot ask.
inline bool MayHaveStates(uint64_t states) {
  StateLimitScope* scope = StateLimitScope::innermost;
  if (scope == nullptr) return true;
  scope->reached_ = std::max(scope->reached_, states);
  return states <= scope->limit_;
}

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_STATE_LIMIT_H_
