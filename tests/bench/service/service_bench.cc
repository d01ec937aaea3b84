// What the service adds to the engine: calls, the pipeline, commits, a restart.
// The document is freedesktop.org.xml with its body repeated to a million
// nodes.

#include <libxml/parser.h>
#include <libxml/valid.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/synchronization/mutex.h"
#include "client/files.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/server.h"
#include "grpcpp/server_builder.h"
#include "hedgerow/v1/service.grpc.pb.h"
#include "server/store/sqlite.h"
#include "tests/bench/report.h"
#include "tests/server/programs/programs.h"
#include "tests/support/environment.h"

namespace hedgerow::bench {
namespace {

using testing::TempFolder;
using testing::TestServer;

constexpr char kInput[] = "freedesktop.org.xml";
// Makes this program the server that answers empty calls.
constexpr char kBeEmptyServer[] = "HEDGEROW_BENCH_EMPTY_SERVER";

class EmptyService : public v1::HedgerowService::Service {
  grpc::Status List(grpc::ServerContext* /*context*/,
                    const v1::ListRequest* /*request*/,
                    v1::ListResponse* /*response*/) override {
    return grpc::Status::OK;
  }
};

void ServeEmptyCalls() {
  EmptyService service;
  int port = 0;
  grpc::ServerBuilder builder;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(),
                           &port);
  const auto server = builder.RegisterService(&service).BuildAndStart();
  absl::PrintF("127.0.0.1:%d\n", port);
  std::fflush(stdout);
  server->Wait();
}

struct Workload {
  // Edit 2k makes a random comment an alias, which lacks its attribute; edit
  // 2k + 1 undoes that. So every edit changes the verdict.
  v1::RelabelRequest Edit(size_t i) const {
    v1::RelabelRequest request;
    request.set_document("mime");
    request.set_node(comments[i / 2 % comments.size()]);
    request.set_label(i % 2 == 0 ? "alias" : "comment");
    return request;
  }

  std::string file;
  std::vector<uint64_t> comments;  // Shuffled.
  double revalidation_seconds = 0;
};

Workload MakeWorkload(const TempFolder& folder) {
  const std::string real =
      testing::FileBytes("/usr/share/mime/packages/freedesktop.org.xml");
  const size_t begin = real.find("<mime-type ");
  const size_t end = real.rfind("</mime-info>");
  std::string xml = real.substr(0, begin);
  for (int copy = 0; copy < 24; ++copy) xml.append(real, begin, end - begin);
  Workload work{folder.Write("mime.xml", xml + "</mime-info>\n")};

  xmlDoc* document = xmlReadFile(work.file.c_str(), nullptr, XML_PARSE_NONET);
  uint64_t number = 0;
  for (xmlNode* node = xmlDocGetRootElement(document); node != nullptr;) {
    ++number;
    if (xmlStrEqual(node->name, BAD_CAST "comment"))
      work.comments.push_back(number);
    xmlNode* next = xmlFirstElementChild(node);
    for (; next == nullptr && node != nullptr; node = node->parent) {
      next = xmlNextElementSibling(node);
    }
    node = next;
  }
  Require(number >= 1'000'000, "the document has a million nodes");
  std::shuffle(work.comments.begin(), work.comments.end(), std::mt19937_64(1));
  xmlValidCtxt* validator = xmlNewValidCtxt();
  std::vector<double> seconds(5);
  for (double& one : seconds) {
    one = Time([&] {
      Require(xmlValidateDocument(validator, document) == 1,
              "libxml2's verdict");
    });
  }
  work.revalidation_seconds = Quantile(seconds, 0.5);
  xmlFreeValidCtxt(validator);
  xmlFreeDoc(document);
  return work;
}

double ResidentBytes(const testing::Process& process) {
  double mapped = 0;
  double resident = 0;
  std::ifstream(absl::StrFormat("/proc/%d/statm", process.id())) >> mapped >>
      resident;
  Require(resident > 0, "the server's memory is known");
  return resident * getpagesize();
}

double TimeLoad(const Client& client, const Workload& work,
                const std::string& name = "mime") {
  v1::LoadRequest header;
  header.set_document(name);
  header.set_file_name(work.file);
  return Time(
      [&] { Require(LoadFile(client, header).value().valid(), "load"); });
}

double TimeEdit(const Client& client, const Workload& work, size_t i) {
  const v1::RelabelRequest request = work.Edit(i);
  return Time([&] {
    Require(client.Relabel(request).value().valid() == (i % 2 == 1), "verdict");
  });
}

// Per edit, for the whole `hedgerow apply` process.
double TimeApply(const TestServer& server, const Workload& work, size_t edits) {
  std::string input;
  for (size_t i = 0; i < edits; ++i) {
    const v1::RelabelRequest edit = work.Edit(i);
    absl::StrAppendFormat(&input,
                          "{\"relabel\": {\"node\": %d, \"label\": \"%s\"}}\n",
                          edit.node(), edit.label());
  }
  testing::Finished run;
  const double seconds = Time([&] {
    run = server.Run({"apply", "mime"}, input);
  });
  size_t answers = 0;
  for (const auto line : absl::StrSplit(run.out, '\n', absl::SkipEmpty())) {
    Require(absl::StrContains(line, ++answers % 2 == 0 ? R"("valid":true)"
                                                       : R"("valid":false)"),
            "apply's verdict");
  }
  Require(answers == edits, "apply answers each line");
  return seconds / static_cast<double>(edits);
}

void CompareUnaryCalls(const Client& client, const Workload& work) {
  testing::Process rival({"/proc/self/exe"},
                         {std::string(kBeEmptyServer) + "=1"});
  grpc::ChannelArguments as_our_client;
  as_our_client.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  as_our_client.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::HedgerowService::NewStub(grpc::CreateCustomChannel(
      rival.ReadLine().value(), grpc::InsecureChannelCredentials(),
      as_our_client));
  std::vector<double> ours;
  std::vector<double> empty;
  for (int round = 0; round < 20; ++round) {
    for (int i = 0; i < 500; ++i)
      ours.push_back(TimeEdit(client, work, ours.size()));
    for (int i = 0; i < 500; ++i) {
      empty.push_back(Time([&] {
        grpc::ClientContext context;
        v1::ListResponse response;
        Require(stub->List(&context, {}, &response).ok(), "empty call");
      }));
    }
  }
  std::vector<double> engine(2000);
  for (size_t i = 0; i < engine.size(); ++i) {
    const auto reply = client.Relabel(work.Edit(ours.size() + i)).value();
    engine[i] = static_cast<double>(reply.metrics().nanos()) / 1e3;
  }
  ReportFigure("One unary edit's time in the engine, median",
               Quantile(engine, 0.5), "us");
  ReportRow(Row::kUnaryEdit, kInput, Quantile(ours, 0.5), Quantile(empty, 0.5));
}

// An undo that depended on the document's size would show here.
void MeasureUndo(const Client& client, const Workload& work) {
  v1::ApplyRequest batch;
  batch.set_document("mime");
  batch.set_dry_run(true);
  std::vector<double> seconds(1000);
  for (size_t i = 0; i < seconds.size(); ++i) {
    batch.clear_operations();
    (*batch.add_operations()->mutable_relabel() = work.Edit(2 * i))
        .clear_document();
    seconds[i] =
        Time([&] { Require(!client.Apply(batch).value().valid(), "dry run"); });
  }
  ReportFigure("One dry run on a million nodes, median",
               Quantile(seconds, 0.5) * 1e6, "us");
}

double TimeSqliteCommit(const TempFolder& folder) {
  using server::sqlite::Connection;
  const auto database =
      Connection::Open(folder.Path("rival.db"), Connection::Mode::kCreate)
          .value();
  for (const char* sql :
       {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL",
        "CREATE TABLE edits (edit)"}) {
    Require(database->Run(sql).ok(), sql);
  }
  constexpr int64_t kCommits = 2000;
  return Time([&] {
           for (int64_t i = 0; i < kCommits; ++i) {
             Require(database->Run("INSERT INTO edits VALUES (?)", {i}).ok(),
                     "commit");
           }
         }) /
         kCommits;
}

void MeasureEditsBesideALoad(const TestServer& server, const Workload& work) {
  std::vector<double> alone(2000);
  for (size_t i = 0; i < alone.size(); ++i)
    alone[i] = TimeEdit(server.client(), work, i);
  std::atomic<bool> loaded = false;
  std::thread loader([&] {
    TimeLoad(Client({server.address()}), work, "other");
    loaded = true;
  });
  std::vector<double> beside;
  while (!loaded || beside.size() % 2 == 1) {
    beside.push_back(TimeEdit(server.client(), work, beside.size()));
  }
  loader.join();
  Require(server.client().Drop("other").ok(), "drop");
  ReportFigure("One durable unary edit, median", Quantile(alone, 0.5) * 1e6,
               "us");
  ReportFigure("  while a million nodes load, median",
               Quantile(beside, 0.5) * 1e6, "us");
  ReportFigure("  while a million nodes load, slowest",
               Quantile(beside, 1) * 1e3, "ms");
}

void Run() {
  const TempFolder folder;
  const Workload work = MakeWorkload(folder);
  {
    TestServer server;
    const double idle = ResidentBytes(server.process());
    TimeLoad(server.client(), work);
    ReportFigure("The server's memory for a million elements",
                 (ResidentBytes(server.process()) - idle) / (1 << 20), "MiB");
    CompareUnaryCalls(server.client(), work);
    MeasureUndo(server.client(), work);
    ReportRow(Row::kPipelinedEdit, kInput, TimeApply(server, work, 200'000),
              work.revalidation_seconds);
  }
  const testing::Words durable = {"--data-dir", folder.Path("store")};
  auto server = std::make_unique<TestServer>(durable);
  const double load = TimeLoad(server->client(), work);
  MeasureEditsBesideALoad(*server, work);
  ReportRatio("hedgerow apply, pipelined, durable, per edit",
              TimeApply(*server, work, 200'000), "one SQLite commit",
              TimeSqliteCommit(folder), 10);
  const uint64_t revision =
      server->client().Describe("mime").value().revision();
  server->Stop(SIGKILL);
  const double restart = Time([&] {
    server = std::make_unique<TestServer>(durable);
    Require(server->client().Describe("mime").value().revision() == revision,
            "the revision after a restart");
  });
  ReportRatio("Restart after SIGKILL, a million nodes and those edits", restart,
              "its load", load, 0.5);
}

}  // namespace
}  // namespace hedgerow::bench

int main() {
  // As in hedgerowd, so that the empty server runs on equal terms.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  if (std::getenv(hedgerow::bench::kBeEmptyServer) != nullptr) {
    hedgerow::bench::ServeEmptyCalls();
  } else {
    hedgerow::bench::Run();
  }
}
