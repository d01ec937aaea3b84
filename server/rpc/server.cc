// The one file of the server that includes gRPC, which is slow to compile.

#include "server/rpc/server.h"

#include <algorithm>
#include <climits>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/resource_quota.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "hedgerow/v1/service.grpc.pb.h"
#include "proto/convert.h"
#include "server/edit_pipeline.h"
#include "server/log.h"
#include "server/registry.h"
#include "server/rpc/gate.h"
#include "server/rpc/health.h"
#include "server/rpc/monitor.h"

namespace hedgerow::server {
namespace {

using Context = grpc::ServerContext;

// A longer message, once escaped, would overflow a client's 8 KiB of trailers.
constexpr size_t kMaxErrorBytes = 2000;
// How soon a waiting watcher sees that it should end.
constexpr std::chrono::milliseconds kWatchPatience(100);
// Threads for unary calls, beside one for each stream.
constexpr uint64_t kUnaryThreads = 1024;

enum Shape { kUnary, kStream };

template <typename T>
absl::Status Assign(absl::StatusOr<T> result, T* response) {
  ASSIGN_OR_RETURN(*response, std::move(result));
  return absl::OkStatus();
}

class Handlers final : public v1::HedgerowService::Service {
 public:
  Handlers(Registry& registry, Gate& gate, Monitor* monitor)
      : registry_(registry), gate_(gate), monitor_(monitor) {}

  grpc::Status AddLanguage(Context* context,
                           const v1::AddLanguageRequest* request,
                           v1::AddLanguageResponse* response) override {
    return Serve(context, __func__, kUnary, [&] {
      return Assign(registry_.AddLanguage(*request),
                    response->mutable_language());
    });
  }

  grpc::Status GetLanguage(Context* context,
                           const v1::GetLanguageRequest* request,
                           v1::GetLanguageResponse* response) override {
    return Serve(context, __func__, kUnary, [&] {
      return Assign(registry_.GetLanguage(request->name()),
                    response->mutable_language());
    });
  }

  grpc::Status ListLanguages(Context* context, const v1::ListLanguagesRequest*,
                             v1::ListLanguagesResponse* response) override {
    return Serve(context, __func__, kUnary, [&] {
      *response = registry_.ListLanguages();
      return absl::OkStatus();
    });
  }

  grpc::Status RemoveLanguage(Context* context,
                              const v1::RemoveLanguageRequest* request,
                              v1::RemoveLanguageResponse*) override {
    return Serve(context, __func__, kUnary,
                 [&] { return registry_.RemoveLanguage(request->name()); });
  }

  grpc::Status Create(Context* context, const v1::CreateRequest* request,
                      v1::CreateResponse* response) override {
    return Serve(context, __func__, kUnary,
                 [&] { return Reply(registry_.Create(*request), *response); });
  }

  grpc::Status Load(Context* context,
                    grpc::ServerReader<v1::LoadRequest>* reader,
                    v1::LoadResponse* response) override {
    return Serve(context, __func__, kStream, [&] {
      const auto read = [&](v1::LoadRequest& next) {
        return reader->Read(&next);
      };
      std::vector<std::string> notes;
      const absl::StatusOr<Outcome> outcome = registry_.Load(read, &notes);
      for (const std::string& note : notes)
        response->add_notes(AsWireText(note));
      return Reply(outcome, *response);
    });
  }

  grpc::Status Export(Context* context, const v1::ExportRequest* request,
                      grpc::ServerWriter<v1::ExportResponse>* writer) override {
    return Serve(context, __func__, kStream, [&]() -> absl::Status {
      ASSIGN_OR_RETURN(const auto document,
                       registry_.Find(request->document()));
      ASSIGN_OR_RETURN(const auto pieces, document->Export());
      for (const v1::ExportResponse& piece : pieces) {
        if (!writer->Write(piece)) return absl::CancelledError();
      }
      return absl::OkStatus();
    });
  }

  grpc::Status Describe(Context* context, const v1::DescribeRequest* request,
                        v1::DescribeResponse* response) override {
    return OnDocument(context, __func__, request->document(), [&](auto& found) {
      return Assign(found.Describe(), response);
    });
  }

  grpc::Status List(Context* context, const v1::ListRequest*,
                    v1::ListResponse* response) override {
    return Serve(context, __func__, kUnary,
                 [&] { return Assign(registry_.List(), response); });
  }

  grpc::Status Drop(Context* context, const v1::DropRequest* request,
                    v1::DropResponse*) override {
    return Serve(context, __func__, kUnary,
                 [&] { return registry_.Drop(request->document()); });
  }

  grpc::Status Relabel(Context* context, const v1::RelabelRequest* request,
                       v1::RelabelResponse* response) override {
    return RunOne(context, __func__, &v1::Operation::mutable_relabel, *request,
                  *response);
  }

  grpc::Status AddChild(Context* context, const v1::AddChildRequest* request,
                        v1::AddChildResponse* response) override {
    return RunOne(context, __func__, &v1::Operation::mutable_add_child,
                  *request, *response);
  }

  grpc::Status Insert(Context* context, const v1::InsertRequest* request,
                      v1::InsertResponse* response) override {
    return RunOne(context, __func__, &v1::Operation::mutable_insert, *request,
                  *response);
  }

  grpc::Status Delete(Context* context, const v1::DeleteRequest* request,
                      v1::DeleteResponse* response) override {
    return RunOne(context, __func__, &v1::Operation::mutable_delete_, *request,
                  *response);
  }

  grpc::Status Query(Context* context, const v1::QueryRequest* request,
                     v1::QueryResponse* response) override {
    return RunOne(context, __func__, &v1::Operation::mutable_query, *request,
                  *response);
  }

  grpc::Status Apply(Context* context, const v1::ApplyRequest* request,
                     v1::ApplyResponse* response) override {
    return OnDocument(context, __func__, request->document(), [&](auto& found) {
      absl::Status status = Assign(found.Apply(*request), response);
      if (status.ok()) RecordCost(response->metrics());
      return status;
    });
  }

  grpc::Status Edit(Context* context,
                    grpc::ServerReaderWriter<v1::EditResponse, v1::EditRequest>*
                        stream) override {
    return Serve(context, __func__, kStream, [&] {
      Gate::OpenEnded call(gate_, [&] { context->TryCancel(); });
      EditPipeline pipeline(registry_, [&](const v1::EditResponse& response) {
        for (const v1::Result& result : response.results()) {
          if (result.has_metrics()) RecordCost(result.metrics());
        }
        stream->Write(response);
        call.Answered();
      });
      for (v1::EditRequest request; stream->Read(&request);) {
        call.Received();
        pipeline.Push(request);
      }
      return absl::OkStatus();
    });
  }

  grpc::Status Explain(Context* context, const v1::ExplainRequest* request,
                       v1::ExplainResponse* response) override {
    return OnDocument(context, __func__, request->document(), [&](auto& found) {
      return Assign(found.Explain(*request), response);
    });
  }

  grpc::Status Suggest(Context* context, const v1::SuggestRequest* request,
                       v1::SuggestResponse* response) override {
    return OnDocument(context, __func__, request->document(), [&](auto& found) {
      return Assign(found.Suggest(*request), response);
    });
  }

  grpc::Status Watch(Context* context, const v1::WatchRequest* request,
                     grpc::ServerWriter<v1::WatchResponse>* writer) override {
    return Serve(context, __func__, kStream, [&]() -> absl::Status {
      const Gate::OpenEnded call(gate_, [&] { context->TryCancel(); });
      ASSIGN_OR_RETURN(const auto document,
                       registry_.Find(request->document()));
      uint64_t next = request->from_revision();
      if (next == 0) {
        ASSIGN_OR_RETURN(const auto now, document->Describe());
        next = now.revision() + 1;
      }
      writer->SendInitialMetadata();
      while (!context->IsCancelled()) {
        ASSIGN_OR_RETURN(const auto changes,
                         document->AwaitChanges(next, kWatchPatience));
        if (changes.empty()) RETURN_IF_ERROR(gate_.CheckServing());
        for (const v1::WatchResponse& change : changes) {
          if (!writer->Write(change)) return absl::CancelledError();
        }
        next += changes.size();
      }
      return absl::CancelledError();
    });
  }

  grpc::Status Draw(Context* context, const v1::DrawRequest* request,
                    v1::DrawResponse* response) override {
    return OnDocument(context, __func__, request->document(), [&](auto& found) {
      return Assign(found.Draw(*request), response);
    });
  }

 private:
  // Every call goes through here.
  grpc::Status Serve(Context* context, const char* method, Shape shape,
                     absl::FunctionRef<absl::Status()> handle) {
    const auto began = std::chrono::steady_clock::now();
    const auto& headers = context->client_metadata();
    const auto header = headers.find("authorization");
    const CancellationScope scope([context] { return context->IsCancelled(); });
    const absl::Status status = gate_.Admit(
        header == headers.end()
            ? std::string_view()
            : std::string_view(header->second.data(), header->second.size()),
        shape == kStream, handle);
    if (monitor_ != nullptr) {
      const std::chrono::duration<double> took =
          std::chrono::steady_clock::now() - began;
      monitor_->RecordCall(method, status.code(), took.count());
    }
    if (IsLogged(LogLevel::kDebug)) {
      Log(LogLevel::kDebug, absl::StrCat(method, ": ", status.ToString()));
    }
    if (status.ok()) return grpc::Status::OK;
    if (const std::string_view fault = FaultTrailer(status); !fault.empty()) {
      context->AddTrailingMetadata(kFaultTrailer, std::string(fault));
    }
    return {
        static_cast<grpc::StatusCode>(status.code()),
        AsWireText(std::string{status.message().substr(0, kMaxErrorBytes)})};
  }

  grpc::Status OnDocument(
      Context* context, const char* method, const std::string& name,
      absl::FunctionRef<absl::Status(HostedDocument&)> handle) {
    return Serve(context, method, kUnary, [&]() -> absl::Status {
      ASSIGN_OR_RETURN(const auto document, registry_.Find(name));
      return handle(*document);
    });
  }

  template <typename Request, typename Response>
  grpc::Status RunOne(Context* context, const char* method,
                      Request* (v1::Operation::*field)(),
                      const Request& request, Response& response) {
    return OnDocument(context, method, request.document(), [&](auto& found) {
      v1::Operation operation;
      (*(operation.*field)() = request).clear_document();
      return Reply(found.Start(operation).Await(), response);
    });
  }

  template <typename Response>
  absl::Status Reply(const absl::StatusOr<Outcome>& outcome,
                     Response& response) {
    RETURN_IF_ERROR(outcome.status());
    ToProto(*outcome, response);
    RecordCost(response.metrics());
    return absl::OkStatus();
  }

  void RecordCost(const v1::Metrics& metrics) {
    if (monitor_ != nullptr) {
      monitor_->RecordCost(metrics.work(), metrics.depth());
    }
  }

  Registry& registry_;
  Gate& gate_;
  Monitor* const monitor_;
};

std::shared_ptr<grpc::ServerCredentials> Credentials(
    const ListenOptions& options) {
  if (options.certificate_chain.empty()) {
    return grpc::InsecureServerCredentials();
  }
  grpc::SslServerCredentialsOptions tls;
  tls.pem_key_cert_pairs = {{options.private_key, options.certificate_chain}};
  return grpc::SslServerCredentials(tls);
}

class GrpcServer : public Server {
 public:
  GrpcServer(const ListenOptions& options, Registry& registry, Monitor* monitor)
      : gate_(options.token, registry.limits().max_streams),
        handlers_(registry, gate_, monitor) {
    const Limits& limits = registry.limits();
    const auto as_int = [](uint64_t value) {
      return static_cast<int>(std::min<uint64_t>(value, INT_MAX));
    };
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    builder.AddListeningPort(options.address, Credentials(options), &port_);
    // Or a second server would silently take half of the calls.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    builder.SetMaxReceiveMessageSize(as_int(limits.max_message_size));
    builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(
        as_int(limits.max_streams + kUnaryThreads)));
    builder.RegisterService(&handlers_).RegisterService(&health_);
    server_ = builder.BuildAndStart();
  }

  ~GrpcServer() override {
    // Long enough for the last replies to leave. Idle clients never answer.
    if (server_ != nullptr) {
      server_->Shutdown(std::chrono::system_clock::now() +
                        std::chrono::milliseconds(200));
    }
  }

  bool started() const { return server_ != nullptr; }
  int port() const override { return port_; }

  bool Drain(std::chrono::duration<double> patience) override {
    return gate_.Drain(patience);
  }

 private:
  Gate gate_;
  Handlers handlers_;
  Health health_{gate_};
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(
    const ListenOptions& options, Registry& registry, Monitor* monitor) {
  auto server = std::make_unique<GrpcServer>(options, registry, monitor);
  if (server->started()) return server;
  return absl::FailedPreconditionError(absl::StrCat(
      "cannot listen on ", options.address,
      "; --listen must be a free HOST:PORT of this machine",
      options.certificate_chain.empty()
          ? ""
          : ", and --tls-key the PEM key of the certificate in --tls-cert"));
}

}  // namespace hedgerow::server
