// A registry behind gRPC.

#ifndef HEDGEROW_SERVER_RPC_SERVER_H_
#define HEDGEROW_SERVER_RPC_SERVER_H_

#include <chrono>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace hedgerow::server {

class Monitor;
class Registry;

struct ListenOptions {
  std::string address = "127.0.0.1:7411";
  std::string token;  // Empty for none.
  // PEM; empty for no TLS.
  std::string certificate_chain;
  std::string private_key;
};

class Server {
 public:
  // `registry` and `monitor`, which may be null, must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(
      const ListenOptions& options, Registry& registry, Monitor* monitor);
  // Cancels the calls that are left.
  virtual ~Server() = default;

  virtual int port() const = 0;
  // Refuses new calls and waits for the rest. False if `patience` ran out.
  virtual bool Drain(std::chrono::duration<double> patience) = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_RPC_SERVER_H_
