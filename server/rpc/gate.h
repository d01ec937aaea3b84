// Which calls a server lets in, and how it sees the last of them out.

#ifndef HEDGEROW_SERVER_RPC_GATE_H_
#define HEDGEROW_SERVER_RPC_GATE_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace hedgerow::server {

// Thread-safe.
class Gate {
 public:
  // Marks a call that only its client would end. A drain cancels it once it has
  // been idle for a moment.
  class OpenEnded {
   public:
    OpenEnded(Gate& gate, std::function<void()> cancel);
    ~OpenEnded();

    void Received() { ++received_; }
    void Answered() { ++answered_; }

   private:
    friend class Gate;

    Gate& gate_;
    const std::function<void()> cancel_;
    std::atomic<uint64_t> received_ = 0;
    std::atomic<uint64_t> answered_ = 0;
    uint64_t seen_by_drain_ = UINT64_MAX;
  };

  // An empty `token` lets everyone in.
  Gate(std::string token, uint64_t max_streams);

  // Runs `call` if it may come in. `authorization` is that header's value.
  absl::Status Admit(std::string_view authorization, bool is_stream,
                     absl::FunctionRef<absl::Status()> call);

  // UNAVAILABLE once the drain has begun.
  absl::Status CheckServing() const;
  // Refuses new calls and waits for the rest. False if `patience` ran out.
  bool Drain(std::chrono::duration<double> patience);

 private:
  bool Authorizes(std::string_view authorization) const;
  void CancelIdleCalls();

  const std::string token_;
  const uint64_t max_streams_;
  std::atomic<bool> draining_ = false;
  std::atomic<uint64_t> calls_ = 0;
  std::atomic<uint64_t> streams_ = 0;
  std::mutex mutex_;
  std::set<OpenEnded*> open_ended_;  // Guarded by mutex_.
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_RPC_GATE_H_
