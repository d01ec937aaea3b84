// `hedgerow apply`: operations from JSON Lines, pipelined or as one batch.

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <deque>
#include <mutex>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/operation_reader.h"
#include "client/cli/output.h"
#include "client/files.h"
#include "client/json.h"
#include "core/base/status.h"
#include "proto/convert.h"

namespace hedgerow::cli {
namespace {

// One thread sends all the lines that are ready as one request, and never waits
// for more; the other prints the responses.
class Pipeline {
 public:
  Pipeline(InputFile& input, OperationReader& reader,
           std::unique_ptr<EditStream> stream)
      : input_(input), reader_(reader), stream_(std::move(stream)) {}
  ~Pipeline() { close(stop_); }

  absl::StatusOr<Exit> Run() {
    absl::Status reading;
    std::thread sender([&] {
      reading = SendAll();
      stream_->EndRequests();
    });
    // After a failed write the responses are still taken, or the sender could
    // wait for ever.
    absl::Status writing;
    for (v1::EditResponse response; stream_->Receive(response);) {
      if (writing.ok()) writing = PrintAll(response);
      if (!writing.ok()) eventfd_write(stop_, 1);
    }
    eventfd_write(stop_, 1);
    sender.join();
    RETURN_IF_ERROR(stream_->Finish());
    RETURN_IF_ERROR(reading);
    RETURN_IF_ERROR(writing);
    return any_refused_ ? Exit::kRefused : Exit::kDone;
  }

  bool any_answered() const { return any_answered_; }

 private:
  // For each line of a request: OK if it was sent, else why not.
  using Plan = std::vector<absl::Status>;

  // False if told to stop.
  bool AwaitInput() const {
    std::array<pollfd, 2> sources = {
        {{stop_, POLLIN, 0}, {input_.descriptor(), POLLIN, 0}}};
    while (poll(sources.data(), sources.size(), -1) < 0 && errno == EINTR) {
    }
    return sources[0].revents == 0;
  }

  absl::Status SendAll() {
    while (AwaitInput()) {
      ASSIGN_OR_RETURN(const std::string_view bytes, input_.Read());
      v1::EditRequest request;
      Plan plan;
      for (auto& line : reader_.Feed(bytes)) {
        plan.push_back(line.status());
        if (line.ok()) *request.add_operations() = *std::move(line);
      }
      if (!plan.empty()) {
        {
          const std::lock_guard lock(mutex_);
          plans_.push_back(std::move(plan));
        }
        if (!stream_->Send(request)) break;
      }
      if (bytes.empty()) break;
    }
    return absl::OkStatus();
  }

  absl::Status PrintAll(const v1::EditResponse& response) {
    Plan plan;
    {
      const std::lock_guard lock(mutex_);
      if (plans_.empty()) return Mismatch();
      plan = std::move(plans_.front());
      plans_.pop_front();
    }
    any_answered_ = true;
    std::string text;
    int next = 0;
    v1::Result unsent;
    for (const absl::Status& line : plan) {
      if (line.ok() && next == response.results_size()) return Mismatch();
      if (!line.ok()) *unsent.mutable_error() = ToProto(line);
      const v1::Result& result = line.ok() ? response.results(next++) : unsent;
      any_refused_ |= result.has_error();
      AppendJson(result, text);
      text += '\n';
    }
    return Write(text);
  }

  static absl::Status Mismatch() {
    return absl::InternalError(
        "the server's responses do not fit the requests");
  }

  InputFile& input_;
  OperationReader& reader_;
  const std::unique_ptr<EditStream> stream_;
  const int stop_ = eventfd(0, EFD_CLOEXEC);
  std::mutex mutex_;
  std::deque<Plan> plans_;  // Guarded by mutex_.
  bool any_answered_ = false;
  bool any_refused_ = false;
};

absl::StatusOr<Exit> ApplyAsBatch(const Invocation& call, const Client& client,
                                  InputFile& input, OperationReader& reader) {
  v1::ApplyRequest request;
  request.set_document(call.Text("DOC"));
  ASSIGN_OR_RETURN(const auto revision, call.Number("--expect-revision"));
  if (revision) request.set_expect_revision(*revision);
  request.set_require_valid(call.Has("--require-valid"));
  request.set_dry_run(call.Has("--dry-run"));
  request.set_request_id(call.Text("--request-id"));
  std::string_view bytes;
  do {
    ASSIGN_OR_RETURN(bytes, input.Read());
    for (auto& line : reader.Feed(bytes)) {
      ASSIGN_OR_RETURN(*request.add_operations(), std::move(line));
    }
  } while (!bytes.empty());
  ASSIGN_OR_RETURN(const auto reply, client.Apply(request));
  RETURN_IF_ERROR(Write(ToJson(reply) + "\n"));
  return Exit::kDone;
}

absl::StatusOr<Exit> Apply(const Invocation& call) {
  const std::string path = call.Has("FILE") ? call.Text("FILE") : "-";
  ASSIGN_OR_RETURN(const auto input, InputFile::Open(path));
  if (isatty(input->descriptor()) != 0) {
    Hint(R"(type one operation a line, such as {"query": {}}; Ctrl-D ends)");
  }
  OperationReader reader(path == "-" ? "standard input" : path);
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  for (const char* flag : {"--atomic", "--expect-revision", "--require-valid",
                           "--dry-run", "--request-id"}) {
    if (call.Has(flag)) return ApplyAsBatch(call, *client, *input, reader);
  }
  Pipeline pipeline(*input, reader, client->Edit(call.Text("DOC")));
  ASSIGN_OR_RETURN(const Exit exit, pipeline.Run());
  // With no operation, nothing has said whether the document exists.
  if (!pipeline.any_answered()) {
    RETURN_IF_ERROR(client->Describe(call.Text("DOC")).status());
  } else if (exit == Exit::kRefused) {
    Hint("some lines were refused, and changed nothing; their errors say why");
  }
  return exit;
}

}  // namespace

std::vector<Command> ApplyCommands() {
  return {{
      "apply",
      "Run operations from JSON Lines and print one JSON line for each",
      R"(apply mime <<< '{"relabel": {"node": 3, "label": "comment"}}')",
      {DocumentParameter(),
       {"FILE", Parameter::kOptional, "Default: standard input"},
       {"--atomic", Parameter::kFlag,
        "One batch with one reply: all of it happens or none. The options "
        "below imply this"},
       {"--expect-revision", Parameter::kOptional,
        "Refuse unless the document is at this revision", "N"},
       {"--require-valid", Parameter::kFlag,
        "Refuse if the document would be invalid"},
       {"--dry-run", Parameter::kFlag, "Answer, but change nothing"},
       {"--request-id", Parameter::kOptional,
        "Apply once, however often it is sent with this id", "ID"}},
      Apply,
      /*prints_only_json=*/true,
  }};
}

}  // namespace hedgerow::cli
