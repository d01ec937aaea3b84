#include "server/rpc/gate.h"

#include <openssl/crypto.h>

#include <thread>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "core/base/status.h"
#include "server/limits.h"

namespace hedgerow::server {
namespace {

constexpr std::chrono::milliseconds kDrainTick(5);
constexpr int kTicksUntilIdle = 100;

}  // namespace

Gate::OpenEnded::OpenEnded(Gate& gate, std::function<void()> cancel)
    : gate_(gate), cancel_(std::move(cancel)) {
  const std::lock_guard lock(gate_.mutex_);
  gate_.open_ended_.insert(this);
}

Gate::OpenEnded::~OpenEnded() {
  const std::lock_guard lock(gate_.mutex_);
  gate_.open_ended_.erase(this);
}

Gate::Gate(std::string token, uint64_t max_streams)
    : token_(std::move(token)), max_streams_(max_streams) {}

absl::Status Gate::Admit(std::string_view authorization, bool is_stream,
                         absl::FunctionRef<absl::Status()> call) {
  if (!Authorizes(authorization)) {
    return absl::UnauthenticatedError(authorization.empty()
                                          ? "this server needs a bearer token"
                                          : "the bearer token is wrong");
  }
  ++calls_;
  const uint64_t streams = is_stream ? ++streams_ : 0;
  const absl::Cleanup leave = [&] {
    if (is_stream) --streams_;
    --calls_;
  };
  RETURN_IF_ERROR(CheckServing());
  if (streams > max_streams_) {
    return OverLimit("the number of open streams", streams, "--max-streams",
                     max_streams_);
  }
  return call();
}

absl::Status Gate::CheckServing() const {
  return draining_ ? absl::UnavailableError("it is shutting down")
                   : absl::OkStatus();
}

bool Gate::Drain(std::chrono::duration<double> patience) {
  draining_ = true;
  const auto began = std::chrono::steady_clock::now();
  for (int tick = 0; calls_ > 0; ++tick) {
    if (std::chrono::steady_clock::now() - began > patience) return false;
    if (tick % kTicksUntilIdle == 0) CancelIdleCalls();
    std::this_thread::sleep_for(kDrainTick);
  }
  return true;
}

bool Gate::Authorizes(std::string_view authorization) const {
  if (token_.empty()) return true;
  constexpr absl::string_view kScheme = "Bearer ";
  return authorization.size() == kScheme.size() + token_.size() &&
         absl::EqualsIgnoreCase({authorization.data(), kScheme.size()},
                                kScheme) &&
         CRYPTO_memcmp(authorization.data() + kScheme.size(), token_.data(),
                       token_.size()) == 0;
}

void Gate::CancelIdleCalls() {
  const std::lock_guard lock(mutex_);
  for (OpenEnded* call : open_ended_) {
    const uint64_t answered = call->answered_;
    if (std::exchange(call->seen_by_drain_, answered) == answered &&
        call->received_ == answered) {
      call->cancel_();
    }
  }
}

}  // namespace hedgerow::server
