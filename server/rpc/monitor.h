// Prometheus metrics over HTTP. No name or label of a client's appears in them.

#ifndef HEDGEROW_SERVER_RPC_MONITOR_H_
#define HEDGEROW_SERVER_RPC_MONITOR_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace hedgerow::server {

class Registry;

// Thread-safe.
class Monitor {
 public:
  // Serves /metrics at HOST:PORT. `registry` must outlive it.
  static absl::StatusOr<std::unique_ptr<Monitor>> Start(
      const std::string& address, const Registry& registry);
  virtual ~Monitor() = default;

  virtual int port() const = 0;
  virtual void RecordCall(const char* method, absl::StatusCode code,
                          double seconds) = 0;
  // Of one operation, batch or load.
  virtual void RecordCost(uint64_t work, uint64_t depth) = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_RPC_MONITOR_H_
