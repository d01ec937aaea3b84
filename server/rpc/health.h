// gRPC's health service, on the same threads as the other calls. The library's
// own starts polling threads, which every call is then handed over from.

#ifndef HEDGEROW_SERVER_RPC_HEALTH_H_
#define HEDGEROW_SERVER_RPC_HEALTH_H_

#include <atomic>
#include <chrono>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "health.grpc.pb.h"
#include "hedgerow/v1/service.grpc.pb.h"
#include "server/rpc/gate.h"

namespace hedgerow::server {

class Health final : public grpc::health::v1::Health::Service {
 public:
  using Request = grpc::health::v1::HealthCheckRequest;
  using Response = grpc::health::v1::HealthCheckResponse;

  explicit Health(const Gate& gate) : gate_(gate) {}

  grpc::Status Check(grpc::ServerContext* /*context*/, const Request* request,
                     Response* response) override {
    response->set_status(StatusOf(*request));
    if (response->status() != Response::SERVICE_UNKNOWN)
      return grpc::Status::OK;
    return {grpc::NOT_FOUND, "there is no such service"};
  }

  grpc::Status Watch(grpc::ServerContext* context, const Request* request,
                     grpc::ServerWriter<Response>* writer) override {
    const absl::Cleanup leave = [this] { --watchers_; };
    if (++watchers_ > kMaxWatchers) {
      return {grpc::RESOURCE_EXHAUSTED, "too many are watching the health"};
    }
    for (Response last; !context->IsCancelled();) {
      if (const auto status = StatusOf(*request); status != last.status()) {
        last.set_status(status);
        writer->Write(last);
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    return grpc::Status::CANCELLED;
  }

 private:
  // Each takes a thread, and needs no token.
  static constexpr int kMaxWatchers = 64;

  Response::ServingStatus StatusOf(const Request& request) const {
    if (!request.service().empty() &&
        request.service() != v1::HedgerowService::service_full_name()) {
      return Response::SERVICE_UNKNOWN;
    }
    return gate_.CheckServing().ok() ? Response::SERVING
                                     : Response::NOT_SERVING;
  }

  const Gate& gate_;
  std::atomic<int> watchers_ = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_RPC_HEALTH_H_
