// What the client sends and how often, as seen by a server that refuses it all.

#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "client/client.h"
#include "gmock/gmock.h"
#include "grpcpp/generic/async_generic_service.h"
#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"

namespace {
std::atomic<bool> fail_next_connection = false;
}  // namespace

// Stands in for the C library's, also inside gRPC.
extern "C" int connect(int socket, const sockaddr* address, socklen_t size) {
  int type = 0;
  socklen_t type_size = sizeof type;
  getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &type_size);
  if (type == SOCK_STREAM && fail_next_connection.exchange(false)) {
    errno = ENOENT;
    return -1;
  }
  return static_cast<int>(syscall(SYS_connect, socket, address, size));
}

namespace hedgerow::testing {
namespace {

constexpr char kDocument[] = "a/b 100%\xC3\xA9";
constexpr char kEncoded[] = "a/b%20100%25%C3%A9";

class RefusingServer : public grpc::CallbackGenericService {
 public:
  // Each call's method and its header `hedgerow-document`.
  using Calls = std::vector<std::pair<std::string, std::string>>;

  explicit RefusingServer(grpc::StatusCode code) : code_(code) {
    grpc::ServerBuilder builder;
    builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(),
                             &port_);
    builder.RegisterCallbackGenericService(this);
    server_ = builder.BuildAndStart();
  }

  Client Connect() const {
    return Client({.address = "127.0.0.1:" + std::to_string(port_)});
  }
  Calls TakeCalls() {
    const std::lock_guard lock(mutex_);
    return std::exchange(calls_, {});
  }

 private:
  struct Refusal : grpc::ServerGenericBidiReactor {
    explicit Refusal(grpc::StatusCode code) { Finish({code, "refused"}); }
    void OnDone() override { delete this; }
  };

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override {
    std::string header;
    for (const auto& [key, value] : context->client_metadata()) {
      if (key == "hedgerow-document") header.append(value.data(), value.size());
    }
    const std::string& path = context->method();
    const std::lock_guard lock(mutex_);
    calls_.emplace_back(path.substr(path.rfind('/') + 1), header);
    return new Refusal(code_);
  }

  const grpc::StatusCode code_;
  int port_ = 0;
  std::mutex mutex_;
  Calls calls_;
  std::unique_ptr<grpc::Server> server_;
};

template <typename Request>
Request OnDocument() {
  Request request;
  request.set_document(kDocument);
  return request;
}

struct Rpc {
  size_t attempts_if_unavailable;
  std::function<absl::Status()> call;
};

template <typename Request, typename Reply>
auto Unary(const Client& client,
           Reply (Client::*method)(const Request&) const) {
  return [&client, method] {
    return (client.*method)(OnDocument<Request>()).status();
  };
}

std::map<std::string, Rpc> Rpcs(const Client& c) {
  const auto load = [&] {
    return c
        .Load(OnDocument<v1::LoadRequest>(), [] { return std::string_view(); })
        .status();
  };
  const auto write = [&] {
    return c.Export(kDocument, [](auto) { return absl::OkStatus(); });
  };
  const auto edit = [&] {
    const auto stream = c.Edit(kDocument);
    v1::EditResponse response;
    EXPECT_FALSE(stream->Receive(response));
    return stream->Finish();
  };
  const auto watch = [&] {
    return c.Watch(OnDocument<v1::WatchRequest>(),
                   [](const auto&) { return true; });
  };
  return {
      {"AddLanguage", {1, [&] { return c.AddLanguage({}).status(); }}},
      {"GetLanguage", {3, [&] { return c.GetLanguage("json").status(); }}},
      {"ListLanguages", {3, [&] { return c.ListLanguages().status(); }}},
      {"RemoveLanguage", {1, [&] { return c.RemoveLanguage("json"); }}},
      {"Create", {1, Unary(c, &Client::Create)}},
      {"Load", {1, load}},
      {"Export", {1, write}},
      {"Describe", {3, [&] { return c.Describe(kDocument).status(); }}},
      {"List", {3, [&] { return c.List().status(); }}},
      {"Drop", {1, [&] { return c.Drop(kDocument); }}},
      {"Relabel", {1, Unary(c, &Client::Relabel)}},
      {"AddChild", {1, Unary(c, &Client::AddChild)}},
      {"Insert", {1, Unary(c, &Client::Insert)}},
      {"Delete", {1, Unary(c, &Client::Delete)}},
      {"Query", {3, Unary(c, &Client::Query)}},
      {"Apply", {1, Unary(c, &Client::Apply)}},
      {"Edit", {1, edit}},
      {"Explain", {3, Unary(c, &Client::Explain)}},
      {"Suggest", {3, Unary(c, &Client::Suggest)}},
      {"Watch", {1, watch}},
      {"Draw", {3, Unary(c, &Client::Draw)}},
  };
}

TEST(Transport, EachRpcNamesItsDocumentAndOnlyAnUnansweredReadIsRepeated) {
  const auto& service = *v1::ListRequest::descriptor()->file()->service(0);
  for (const grpc::StatusCode code :
       {grpc::UNAVAILABLE, grpc::DEADLINE_EXCEEDED, grpc::NOT_FOUND}) {
    RefusingServer server(code);
    const Client client = server.Connect();
    const std::map<std::string, Rpc> rpcs = Rpcs(client);
    for (int i = 0; i < service.method_count(); ++i) {
      const auto& method = *service.method(i);
      ASSERT_TRUE(rpcs.contains(method.name())) << "add " << method.name();
      const Rpc& rpc = rpcs.at(method.name());
      const bool on_document =
          method.input_type()->FindFieldByName("document") != nullptr;
      EXPECT_EQ(rpc.call().raw_code(), code) << method.name();
      EXPECT_EQ(server.TakeCalls(),
                RefusingServer::Calls(
                    code == grpc::UNAVAILABLE ? rpc.attempts_if_unavailable : 1,
                    {method.name(), on_document ? kEncoded : ""}));
    }
  }
}

TEST(Transport, OneFailureToConnectLosesNoCall) {
  RefusingServer server(grpc::NOT_FOUND);
  for (const char* method : {"Query", "Relabel", "Edit"}) {
    fail_next_connection = true;
    const Client client = server.Connect();
    EXPECT_EQ(Rpcs(client).at(method).call(), absl::NotFoundError("refused"));
    EXPECT_FALSE(fail_next_connection);
    EXPECT_EQ(server.TakeCalls(), RefusingServer::Calls(1, {method, kEncoded}));
  }
}

TEST(Transport, ABatchWithARequestIdIsRepeated) {
  RefusingServer server(grpc::UNAVAILABLE);
  auto batch = OnDocument<v1::ApplyRequest>();
  batch.set_request_id("once");
  EXPECT_TRUE(absl::IsUnavailable(server.Connect().Apply(batch).status()));
  EXPECT_EQ(server.TakeCalls(), RefusingServer::Calls(3, {"Apply", kEncoded}));
}

}  // namespace
}  // namespace hedgerow::testing
