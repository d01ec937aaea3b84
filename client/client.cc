#include "client/client.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "core/base/status.h"
#include "google/protobuf/empty.pb.h"
#include "google/protobuf/wrappers.pb.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/impl/client_unary_call.h"
#include "grpcpp/security/credentials.h"
#include "hedgerow/v1/service.grpc.pb.h"
#include "proto/convert.h"
#include "proto/endpoint.h"

namespace hedgerow {
namespace {

using Stub = v1::HedgerowService::Stub;

// Fits the least message size that a server can be set to.
constexpr size_t kPieceBytes = size_t{64} << 10;
constexpr int kAttempts = 3;
constexpr int kBackoffMilliseconds = 50;
constexpr int kConnectMilliseconds = 5000;
// Long enough for gRPC to try a second time.
constexpr absl::Duration kConnectPatience = absl::Milliseconds(400);

enum class Retry { kNever, kIfUnavailable };

// A header holds only ASCII. Longer names are refused, and must not overflow
// the headers before they are.
std::string HeaderValue(const std::string& document) {
  std::string value;
  for (const unsigned char byte : document.substr(0, 255)) {
    if (absl::ascii_isgraph(byte) && byte != '%') {
      value += static_cast<char>(byte);
    } else {
      absl::StrAppendFormat(&value, "%%%02X", byte);
    }
  }
  return value;
}

std::shared_ptr<grpc::Channel> OpenChannel(const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectMilliseconds);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, kConnectMilliseconds);
  if (IsLoopback(options.address)) {
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  }
  return grpc::CreateCustomChannel(
      options.address,
      options.tls ? grpc::SslCredentials(
                        {.pem_root_certs = options.trusted_certificates})
                  : grpc::InsecureChannelCredentials(),
      arguments);
}

// Why no server answers. gRPC wraps a failure to connect in layers of its own.
std::string CauseOf(const grpc::Status& status) {
  if (status.error_code() == grpc::CANCELLED) return "it has ended the call";
  const std::string message = status.error_message();
  const size_t layers = message.rfind(": ");
  return message.starts_with("failed to connect") && layers != message.npos
             ? message.substr(layers + 2)
             : message;
}

// Sends the named files in pieces, so that no file is too large for a message.
bool SendNamedFiles(const google::protobuf::RepeatedPtrField<v1::File>& files,
                    grpc::ClientWriter<v1::LoadRequest>& writer) {
  v1::LoadRequest request;
  request.set_more(true);
  v1::File& piece = *request.add_named_files();
  for (const v1::File& file : files) {
    piece.set_name(file.name());
    size_t sent = 0;
    do {
      piece.set_content(file.content().substr(sent, kPieceBytes));
      if (!writer.Write(request)) return false;
      sent += kPieceBytes;
    } while (sent < file.content().size());
  }
  return true;
}

// Stops early, with no error of its own, if the server has ended the call.
absl::Status SendData(
    absl::FunctionRef<absl::StatusOr<std::string_view>()> read,
    grpc::ClientWriter<v1::LoadRequest>& writer) {
  v1::LoadRequest request;
  std::string_view unsent;
  do {
    if (unsent.empty()) {
      ASSIGN_OR_RETURN(unsent, read());
    }
    request.mutable_data()->assign(unsent.substr(0, kPieceBytes));
    request.set_more(!unsent.empty());
    unsent.remove_prefix(request.data().size());
  } while (writer.Write(request) && request.more());
  return absl::OkStatus();
}

}  // namespace

class Client::Connection {
 public:
  explicit Connection(ClientOptions options)
      : options_(std::move(options)),
        channel_(OpenChannel(options_)),
        stub_(v1::HedgerowService::NewStub(channel_)) {}

  Stub& stub() const { return *stub_; }
  grpc::Channel* channel() const { return channel_.get(); }

  // A call fails at once after a failure to connect, and gRPC completes a new
  // connection only while someone waits for it. gRPC 1.51 also misreads errno
  // now and then, and gives up a connection that was sound.
  void AwaitConnection(absl::Duration patience) const {
    if (channel_->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_READY)
      return;
    channel_->WaitForConnected(
        absl::ToChronoTime(absl::Now() + std::min(patience, options_.timeout)));
  }

  void Prepare(grpc::ClientContext& context,
               const std::string& document) const {
    if (!document.empty()) {
      context.AddMetadata("hedgerow-document", HeaderValue(document));
    }
    if (!options_.token.empty()) {
      // No token of a server has other characters, and gRPC aborts on them.
      const bool fits = std::all_of(options_.token.begin(),
                                    options_.token.end(), absl::ascii_isgraph);
      context.AddMetadata("authorization",
                          "Bearer " + (fits ? options_.token : "\"\""));
    }
    if (options_.timeout != absl::InfiniteDuration()) {
      context.set_deadline(absl::ToChronoTime(absl::Now() + options_.timeout));
    }
  }

  absl::Status Translate(const grpc::Status& status,
                         const grpc::ClientContext& context) const {
    if (status.ok()) return absl::OkStatus();
    // The calls that this side cancels never get here.
    if (status.error_code() == grpc::UNAVAILABLE ||
        status.error_code() == grpc::CANCELLED) {
      return absl::UnavailableError(absl::StrFormat(
          "no server answers at %s (%s)", options_.address, CauseOf(status)));
    }
    const auto& trailers = context.GetServerTrailingMetadata();
    const auto fault = trailers.find(kFaultTrailer);
    return StatusFromWire(
        static_cast<absl::StatusCode>(status.error_code()),
        status.error_message(),
        fault == trailers.end()
            ? std::string_view()
            : std::string_view(fault->second.data(), fault->second.size()));
  }

  absl::Status Run(
      const std::string& document, Retry retry,
      absl::FunctionRef<grpc::Status(grpc::ClientContext&)> call) const {
    AwaitConnection(kConnectPatience);
    for (int attempt = 1;; ++attempt) {
      grpc::ClientContext context;
      Prepare(context, document);
      absl::Status status = Translate(call(context), context);
      if (!absl::IsUnavailable(status) || retry == Retry::kNever ||
          attempt == kAttempts) {
        return status;
      }
      const absl::Time again =
          absl::Now() + absl::Milliseconds(kBackoffMilliseconds << attempt);
      AwaitConnection(again - absl::Now());
      absl::SleepFor(again - absl::Now());
    }
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(
      grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                   Response*),
      const Request& request, Retry retry = Retry::kNever) const {
    std::string document;
    if constexpr (requires { request.document(); }) {
      document = request.document();
    }
    Response response;
    RETURN_IF_ERROR(Run(document, retry, [&](grpc::ClientContext& context) {
      return (stub().*method)(&context, request, &response);
    }));
    return response;
  }

  // Hands a stream's responses to `take` until it returns false.
  template <typename Request, typename Response, typename Take>
  absl::Status Follow(std::unique_ptr<grpc::ClientReader<Response>> (
                          Stub::*method)(grpc::ClientContext*, const Request&),
                      const Request& request, const Take& take) const {
    return Run(request.document(), Retry::kNever,
               [&](grpc::ClientContext& context) {
                 const auto reader = (stub().*method)(&context, request);
                 for (Response response; reader->Read(&response);) {
                   if (take(response)) continue;
                   context.TryCancel();
                   return grpc::Status::OK;
                 }
                 return reader->Finish();
               });
  }

  class Stream;

 private:
  const ClientOptions options_;
  const std::shared_ptr<grpc::Channel> channel_;
  const std::unique_ptr<Stub> stub_;
};

class Client::Connection::Stream : public EditStream {
 public:
  Stream(const Connection& connection, const std::string& document)
      : connection_(connection), unsent_name_(document) {
    connection.AwaitConnection(kConnectPatience);
    connection.Prepare(context_, document);
    stream_ = connection.stub().Edit(&context_);
  }
  ~Stream() override { context_.TryCancel(); }

  bool Send(const v1::EditRequest& request) override {
    const std::string name = std::exchange(unsent_name_, {});
    if (name.empty() || !request.document().empty()) {
      return stream_->Write(request);
    }
    v1::EditRequest first = request;
    first.set_document(name);
    return stream_->Write(first);
  }
  void EndRequests() override { stream_->WritesDone(); }
  bool Receive(v1::EditResponse& response) override {
    return stream_->Read(&response);
  }
  absl::Status Finish() override {
    return connection_.Translate(stream_->Finish(), context_);
  }

 private:
  const Connection& connection_;
  std::string unsent_name_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientReaderWriter<v1::EditRequest, v1::EditResponse>>
      stream_;
};

Client::Client(ClientOptions options)
    : connection_(std::make_unique<Connection>(std::move(options))) {}

Client::~Client() = default;

absl::StatusOr<v1::AddLanguageResponse> Client::AddLanguage(
    const v1::AddLanguageRequest& request) const {
  return connection_->Call(&Stub::AddLanguage, request);
}

absl::StatusOr<v1::Language> Client::GetLanguage(
    const std::string& name) const {
  v1::GetLanguageRequest request;
  request.set_name(name);
  ASSIGN_OR_RETURN(
      const v1::GetLanguageResponse response,
      connection_->Call(&Stub::GetLanguage, request, Retry::kIfUnavailable));
  return response.language();
}

absl::StatusOr<v1::ListLanguagesResponse> Client::ListLanguages() const {
  return connection_->Call(&Stub::ListLanguages, v1::ListLanguagesRequest(),
                           Retry::kIfUnavailable);
}

absl::Status Client::RemoveLanguage(const std::string& name) const {
  v1::RemoveLanguageRequest request;
  request.set_name(name);
  return connection_->Call(&Stub::RemoveLanguage, request).status();
}

absl::StatusOr<v1::CreateResponse> Client::Create(
    const v1::CreateRequest& request) const {
  return connection_->Call(&Stub::Create, request);
}

absl::StatusOr<v1::LoadResponse> Client::Load(
    v1::LoadRequest header,
    absl::FunctionRef<absl::StatusOr<std::string_view>()> read) const {
  google::protobuf::RepeatedPtrField<v1::File> named_files;
  named_files.Swap(header.mutable_named_files());
  header.set_more(true);
  v1::LoadResponse response;
  absl::Status reading;
  RETURN_IF_ERROR(connection_->Run(
      header.document(), Retry::kNever, [&](grpc::ClientContext& context) {
        const auto writer = connection_->stub().Load(&context, &response);
        if (writer->Write(header) && SendNamedFiles(named_files, *writer)) {
          reading = SendData(read, *writer);
        }
        // After a failed read the server misses the promised message, and
        // has given up the name by the time it answers.
        writer->WritesDone();
        const grpc::Status status = writer->Finish();
        return reading.ok() ? status : grpc::Status::OK;
      }));
  RETURN_IF_ERROR(reading);
  return response;
}

absl::Status Client::Export(
    const std::string& document,
    absl::FunctionRef<absl::Status(std::string_view)> write) const {
  v1::ExportRequest request;
  request.set_document(document);
  absl::Status writing;
  RETURN_IF_ERROR(connection_->Follow(&Stub::Export, request,
                                      [&](const v1::ExportResponse& piece) {
                                        writing = write(piece.data());
                                        return writing.ok();
                                      }));
  return writing;
}

absl::StatusOr<v1::DescribeResponse> Client::Describe(
    const std::string& document) const {
  v1::DescribeRequest request;
  request.set_document(document);
  return connection_->Call(&Stub::Describe, request, Retry::kIfUnavailable);
}

absl::StatusOr<v1::ListResponse> Client::List() const {
  return connection_->Call(&Stub::List, v1::ListRequest(),
                           Retry::kIfUnavailable);
}

absl::Status Client::Drop(const std::string& document) const {
  v1::DropRequest request;
  request.set_document(document);
  return connection_->Call(&Stub::Drop, request).status();
}

absl::StatusOr<v1::RelabelResponse> Client::Relabel(
    const v1::RelabelRequest& request) const {
  return connection_->Call(&Stub::Relabel, request);
}

absl::StatusOr<v1::AddChildResponse> Client::AddChild(
    const v1::AddChildRequest& request) const {
  return connection_->Call(&Stub::AddChild, request);
}

absl::StatusOr<v1::InsertResponse> Client::Insert(
    const v1::InsertRequest& request) const {
  return connection_->Call(&Stub::Insert, request);
}

absl::StatusOr<v1::DeleteResponse> Client::Delete(
    const v1::DeleteRequest& request) const {
  return connection_->Call(&Stub::Delete, request);
}

absl::StatusOr<v1::QueryResponse> Client::Query(
    const v1::QueryRequest& request) const {
  return connection_->Call(&Stub::Query, request, Retry::kIfUnavailable);
}

absl::StatusOr<v1::ApplyResponse> Client::Apply(
    const v1::ApplyRequest& request) const {
  return connection_->Call(
      &Stub::Apply, request,
      request.request_id().empty() ? Retry::kNever : Retry::kIfUnavailable);
}

std::unique_ptr<EditStream> Client::Edit(const std::string& document) const {
  return std::make_unique<Connection::Stream>(*connection_, document);
}

absl::StatusOr<v1::ExplainResponse> Client::Explain(
    const v1::ExplainRequest& request) const {
  return connection_->Call(&Stub::Explain, request, Retry::kIfUnavailable);
}

absl::StatusOr<v1::SuggestResponse> Client::Suggest(
    const v1::SuggestRequest& request) const {
  return connection_->Call(&Stub::Suggest, request, Retry::kIfUnavailable);
}

absl::Status Client::Watch(
    const v1::WatchRequest& request,
    absl::FunctionRef<bool(const v1::WatchResponse&)> see) const {
  return connection_->Follow(&Stub::Watch, request, see);
}

absl::StatusOr<v1::DrawResponse> Client::Draw(
    const v1::DrawRequest& request) const {
  return connection_->Call(&Stub::Draw, request, Retry::kIfUnavailable);
}

absl::Status Client::CheckHealth() const {
  // grpc.health.v1's request and response have the wire form of these two, so
  // its generated code need not be linked, where it might clash with a user's.
  constexpr uint32_t kServing = 1;
  const google::protobuf::Empty request;
  google::protobuf::UInt32Value response;
  RETURN_IF_ERROR(
      connection_->Run("", Retry::kNever, [&](grpc::ClientContext& context) {
        return grpc::internal::BlockingUnaryCall(
            connection_->channel(),
            {"/grpc.health.v1.Health/Check",
             grpc::internal::RpcMethod::NORMAL_RPC},
            &context, request, &response);
      }));
  if (response.value() == kServing) return absl::OkStatus();
  return absl::UnavailableError("the server is shutting down");
}

}  // namespace hedgerow
