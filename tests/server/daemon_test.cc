// Guards, health, metrics and the drain.

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/empty.pb.h"
#include "grpcpp/client_context.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/impl/client_unary_call.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/impl/rpc_method.h"
#include "grpcpp/support/sync_stream.h"
#include "proto/endpoint.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

constexpr char kToken[] = "blackthorn-7411";
// It is loopback, written in a way that hedgerowd does not take for it.
constexpr char kSeemsPublic[] = "[::ffff:127.0.0.1]:0";

std::shared_ptr<grpc::Channel> DirectChannel(const std::string& address) {
  grpc::ChannelArguments direct;
  direct.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                   direct);
}

// Sends one message to any method, and takes one back.
grpc::Status RawCall(const std::string& address, const std::string& method,
                     const std::string& authorization, std::string& message) {
  grpc::ClientContext context;
  if (!authorization.empty())
    context.AddMetadata("authorization", authorization);
  google::protobuf::Empty request;
  google::protobuf::Empty response;
  request.ParseFromString(message);
  const auto channel = DirectChannel(address);
  grpc::Status status = grpc::internal::BlockingUnaryCall(
      channel.get(), {method.c_str(), grpc::internal::RpcMethod::NORMAL_RPC},
      &context, request, &response);
  message = response.SerializeAsString();
  return status;
}

TEST(Guards, EachRpcRefusesAMissingOrWrongToken) {
  const TempFolder folder;
  TestServer server({"--in-memory", "--log-level", "debug", "--token-file",
                     folder.Write("token", absl::StrCat(kToken, "\r\n"))});
  const auto& service = *v1::ListRequest::descriptor()->file()->service(0);
  ASSERT_GE(service.method_count(), 21);
  const std::string right = absl::StrCat("Bearer ", kToken);
  for (int i = 0; i < service.method_count(); ++i) {
    const std::string method =
        absl::StrCat("/", service.full_name(), "/", service.method(i)->name());
    for (const std::string& authorization :
         Words{"", "Bearer ", "Bearer blackthorn-7412", kToken, right + "1",
               right.substr(0, right.size() - 1), right}) {
      std::string message;
      const grpc::Status status =
          RawCall(server.address(), method, authorization, message);
      EXPECT_EQ(status.error_code() == grpc::UNAUTHENTICATED,
                authorization != right)
          << method << " with " << authorization;
      EXPECT_THAT(status.error_message(), Not(HasSubstr("blackthorn")));
    }
  }
  const Words list = {"--server", server.address(), "list"};
  EXPECT_EQ(RunHedgerow(list).status, 2);
  EXPECT_EQ(RunHedgerow(list, "", {"HEDGEROW_TOKEN=é\x01"}).status, 2);
  EXPECT_EQ(
      RunHedgerow(list, "", {absl::StrCat("HEDGEROW_TOKEN=", kToken)}).status,
      0);
  EXPECT_THAT(server.process().Errors(), HasSubstr("Watch: UNAUTHENTICATED"));
  EXPECT_THAT(server.process().Errors(), Not(HasSubstr("blackthorn")));
}

TEST(Guards, KnowsLoopback) {
  for (const char* address :
       {"127.0.0.1:1", "127.9.9.9:1", "localhost:1", "[::1]:1"}) {
    EXPECT_TRUE(IsLoopback(address)) << address;
  }
  for (const char* address : {"0.0.0.0:1", "[::]:1", "128.0.0.1:1",
                              "127.0.0.1.example:1", "localhost.example:1"}) {
    EXPECT_FALSE(IsLoopback(address)) << address;
  }
}

TEST(Guards, BeyondLoopbackNeedsTlsAndAToken) {
  const TempFolder folder;
  const std::string token = folder.Write("token", kToken);
  const std::string certificate = folder.Path("cert.pem");
  const std::string key = folder.Path("key.pem");
  ASSERT_EQ(RunProgram({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj",
                        "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1",
                        "-keyout", key, "-out", certificate})
                .status,
            0);
  const auto flags = [](Words more) {
    more.insert(more.end(), {"--in-memory", "--listen", kSeemsPublic});
    return more;
  };
  for (const Words& partial :
       {Words{}, Words{"--token-file", token},
        Words{"--tls-cert", certificate, "--tls-key", key}}) {
    EXPECT_THAT(StartRefusal(flags(partial)), HasSubstr("beyond loopback"));
  }
  EXPECT_THAT(
      StartRefusal(flags({"--token-file", folder.Write("blank", "\n")})),
      HasSubstr("must hold one token"));
  EXPECT_THAT(StartRefusal(flags({"--token-file", token, "--tls-cert",
                                  certificate, "--tls-key", token})),
              HasSubstr("--tls-key"));
  const auto on_loopback = [](const TestServer& server) {
    return "127.0.0.1" + server.address().substr(server.address().rfind(':'));
  };
  const TestServer open(flags({"--insecure"}));
  EXPECT_EQ(RunHedgerow({"--server", on_loopback(open), "list"}).status, 0);

  const TestServer guarded(flags(
      {"--token-file", token, "--tls-cert", certificate, "--tls-key", key}));
  Words list = {"--server", on_loopback(guarded), "--token-file", token,
                "list"};
  EXPECT_EQ(RunHedgerow(list).status, 5);
  EXPECT_EQ(RunHedgerow(list, "", {"HEDGEROW_TLS_CA=" + certificate}).status,
            0);
  list.emplace_back("--tls");  // The system does not trust this certificate.
  EXPECT_EQ(RunHedgerow(list).status, 5);
}

TEST(Guards, ANameForgesNoLogLine) {
  TestServer server({"--in-memory", "--log-level", "debug"});
  EXPECT_REFUSED(server.client().Describe("a\n[error] {} %s"), kNotFound, "");
  EXPECT_THAT(server.process().Errors(), HasSubstr("a\\x0a[error] {} %s"));
}

TEST(Daemon, RefusesAPortThatIsTaken) {
  const TestServer first;
  EXPECT_THAT(StartRefusal({"--in-memory", "--listen", first.address()}),
              HasSubstr("cannot listen on " + first.address()));
}

TEST(Daemon, SaysWhatToTypeInstead) {
  const TempFolder folder;
  const std::string file = folder.Write("file", "text");
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"--inmemory"}, "did you mean --in-memory?"},
      {{"-in-memory"}, "did you mean --in-memory?"},
      {{"--datadir=x"}, "did you mean --data-dir?"},
      {{"--port", "1"}, "did you mean --listen?"},
      {{"list"}, "commands go to `hedgerow`"},
      {{"--max-streams", "many"}, "expected a whole number above 0, not many"},
      {{"--drain-timeout", "5s"}, "seconds such as 20, not 5s"},
      {{"--max-message-size", "1K"}, "128K or more"},
      {{"--token-file", file + "s"}, "check the path"},
      {{"--tls-cert", file, "--tls-key", file}, "must name a PEM certificate"},
      {{"--backup-to", folder.Path("copy")}, "folder with --data-dir"},
  };
  for (auto [flags, advice] : cases) {
    flags.insert(flags.end(), {"--listen", "127.0.0.1:0", "--data-dir",
                               folder.Path("data")});
    EXPECT_THAT(StartRefusal(flags), HasSubstr(advice));
  }
}

TEST(Daemon, AnswersHealthAndReflection) {
  const TestServer server;
  EXPECT_EQ(server.Run({"health"}).out, "serving\n");
  // A request's field 1 names a service; a response's is 1 for SERVING.
  const std::string check = "/grpc.health.v1.Health/Check";
  std::string named = "\x0a\x1bhedgerow.v1.HedgerowService";
  EXPECT_TRUE(RawCall(server.address(), check, "", named).ok());
  EXPECT_EQ(named, "\x08\x01");
  named = "\x0a\x01x";
  EXPECT_EQ(RawCall(server.address(), check, "", named).error_code(),
            grpc::NOT_FOUND);

  std::string message("\x3a\x00", 2);  // list_services
  EXPECT_TRUE(
      RawCall(server.address(),
              "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
              "", message)
          .ok());
  EXPECT_THAT(message, HasSubstr("hedgerow.v1.HedgerowService"));
}

TEST(Daemon, TellsAWatcherOfItsHealth) {
  const TestServer server;
  grpc::ClientContext context;
  const auto channel = DirectChannel(server.address());
  using google::protobuf::Empty;
  const std::unique_ptr<grpc::ClientReader<Empty>> reader(
      grpc::internal::ClientReaderFactory<Empty>::Create(
          channel.get(),
          {"/grpc.health.v1.Health/Watch",
           grpc::internal::RpcMethod::SERVER_STREAMING},
          &context, Empty()));
  Empty status;
  ASSERT_TRUE(reader->Read(&status));
  EXPECT_EQ(status.SerializeAsString(), "\x08\x01");
  context.TryCancel();
}

TEST(Daemon, ServesMetricsWithoutNames) {
  TestServer server({"--in-memory", "--metrics-listen", "127.0.0.1:0"});
  const std::string line = server.process().ReadLine().value();
  AddDigits(server.client());
  ASSERT_OK(Prepend(server.client(), "1"));
  EXPECT_FALSE(server.client().Describe("secret").ok());
  const std::string page = RunProgram({"bash", "-c",
                                       R"(exec 3<>"/dev/tcp/127.0.0.1/$0"
                     printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3; cat <&3)",
                                       line.substr(line.rfind(':') + 1)})
                               .out;
  for (const char* sample :
       {R"(hedgerow_calls_total{code="OK",method="Insert"} 1)",
        R"(hedgerow_calls_total{code="NOT_FOUND",method="Describe"} 1)",
        R"(hedgerow_call_seconds_count{method="Load"} 1)",
        "\nhedgerow_work_count 2", "\nhedgerow_depth_count 2",
        "\nhedgerow_documents 1", "\nhedgerow_active_threads 0"}) {
    EXPECT_THAT(page, HasSubstr(sample));
  }
  EXPECT_THAT(page, ::testing::ContainsRegex("\nhedgerow_memory_bytes [1-9]"));
  EXPECT_THAT(page, Not(HasSubstr("secret")));
}

TEST(Daemon, FinishesItsCallsOnSigterm) {
  TestServer server({"--in-memory", "--drain-timeout", "200"});
  const Client& client = server.client();
  AddDigits(client);
  const auto idle = client.Edit("text");
  v1::EditResponse response;
  ASSERT_TRUE(idle->Send({}) && idle->Receive(response));
  Process watcher({ProgramPath("hedgerow"), "--server", server.address(),
                   "watch", "text", "--from", "1"});
  ASSERT_TRUE(watcher.ReadLine());

  // This load is under way when the signal comes, and ends long after it.
  v1::LoadRequest header;
  header.set_document("late");
  header.set_language("digits");
  const std::string more_than_buffers_hold(size_t{32} << 20, '1');
  int reads = 0;
  const auto loaded = client.Load(header, [&]() -> std::string_view {
    if (++reads == 1) return more_than_buffers_hold;
    server.process().Signal(SIGTERM);
    EXPECT_FALSE(idle->Receive(response));
    EXPECT_REFUSED(idle->Finish(), kUnavailable, "");
    EXPECT_EQ(watcher.Wait(), 5);
    EXPECT_REFUSED(client.CheckHealth(), kUnavailable, "shutting down");
    EXPECT_REFUSED(Prepend(client, "1"), kUnavailable, "shutting down");
    return "";
  });
  EXPECT_OK(loaded);
  EXPECT_EQ(server.process().Wait(), 0);
}

TEST(Daemon, CancelsCallsThatOutlastTheDrain) {
  TestServer server({"--in-memory", "--drain-timeout", "0"});
  AddDigits(server.client());
  const auto stream = server.client().Edit("text");
  v1::EditResponse response;
  ASSERT_TRUE(stream->Send({}) && stream->Receive(response));
  EXPECT_EQ(server.Stop(), 0);
  EXPECT_THAT(server.process().Errors(), HasSubstr("--drain-timeout"));
}

}  // namespace
}  // namespace hedgerow::testing
