// The commands that make, show and end whole documents.

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/time/clock.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/files.h"
#include "client/json.h"
#include "core/base/status.h"

namespace hedgerow::cli {
namespace {

// Draws on a terminal once a load has taken long enough to notice.
class ProgressBar {
 public:
  ~ProgressBar() {
    if (drawn_) std::fputs("\r\033[K", stderr);
  }

  void Show(uint64_t sent, std::optional<uint64_t> size) {
    const bool all_sent = size && sent >= *size;
    if (!terminal_ || (absl::Now() < next_ && !(drawn_ && all_sent))) return;
    next_ = absl::Now() + absl::Milliseconds(100);
    drawn_ = true;
    std::string text = FormatBytes(static_cast<double>(sent));
    if (size) {
      const size_t done = all_sent ? kWidth : sent * kWidth / *size;
      text = absl::StrCat("[", std::string(done, '#'),
                          std::string(kWidth - done, '.'), "] ", text, " of ",
                          FormatBytes(static_cast<double>(*size)),
                          all_sent ? ", building" : "");
    }
    absl::FPrintF(stderr, "\r\033[K%s", text);
  }

 private:
  static constexpr size_t kWidth = 30;

  const bool terminal_ = isatty(STDERR_FILENO) != 0;
  absl::Time next_ = absl::Now() + absl::Milliseconds(200);
  bool drawn_ = false;
};

// What a CreateRequest and a LoadRequest share.
template <typename Request>
absl::StatusOr<Request> NewDocumentRequest(const Invocation& call) {
  Request request;
  request.set_document(call.Text("DOC"));
  request.set_language(call.Text("--language"));
  request.set_algorithm(call.Text("--algorithm"));
  ASSIGN_OR_RETURN(const auto epsilon, call.Real("--epsilon"));
  if (epsilon) request.set_epsilon(*epsilon);
  return request;
}

absl::StatusOr<Exit> Create(const Invocation& call) {
  ASSIGN_OR_RETURN(auto request, NewDocumentRequest<v1::CreateRequest>(call));
  request.set_root(call.Text("--root"));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Create(request));
  return Print(call, reply, OutcomeText(reply));
}

absl::StatusOr<v1::LoadResponse> LoadWithProgress(const Invocation& call) {
  ASSIGN_OR_RETURN(auto header, NewDocumentRequest<v1::LoadRequest>(call));
  header.set_file_name(call.Text("FILE"));
  header.set_encoding(call.Text("--encoding"));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ProgressBar bar;
  return LoadFile(*client, header, call.All("--allow"),
                  [&](uint64_t sent, auto size) { bar.Show(sent, size); });
}

absl::StatusOr<Exit> Load(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto reply, LoadWithProgress(call));
  for (const std::string& note : reply.notes()) Note(note);
  if (!reply.valid()) Hint("`hedgerow explain` says why a document is invalid");
  return Print(call, reply,
               OutcomeText(reply.revision(), reply.valid(), /*node=*/0,
                           reply.metrics()));
}

absl::StatusOr<Exit> Export(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  RETURN_IF_ERROR(client->Export(call.Text("DOC"), Write));
  return Exit::kDone;
}

std::string SizeText(const v1::DescribeResponse& document) {
  return Counted(document.size(),
                 document.kind() == v1::KIND_TREE ? "node" : "symbol");
}

std::string LanguageName(const v1::DescribeResponse& document) {
  return document.language().empty() ? "its DOCTYPE" : document.language();
}

absl::StatusOr<Exit> Describe(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Describe(call.Text("DOC")));
  std::string text;
  const auto row = [&](const char* name, const absl::AlphaNum& value) {
    absl::StrAppendFormat(&text, "%-16s %s\n", name, value.Piece());
  };
  row("name", reply.name());
  row("language", LanguageName(reply));
  row("size", SizeText(reply));
  row("revision", reply.revision());
  row("verdict", VerdictText(reply.valid()));
  row("algorithm", reply.algorithm());
  row("epsilon", reply.epsilon());
  row("height", reply.height());
  if (!reply.zones_per_level().empty()) {
    row("zones per level", absl::StrJoin(reply.zones_per_level(), ", "));
  }
  row("active threads", reply.active_threads());
  row("memory", FormatBytes(static_cast<double>(reply.memory_bytes())));
  return Print(call, reply, text);
}

absl::StatusOr<Exit> List(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->List());
  if (reply.documents().empty()) {
    Hint(
        "there are no documents; `hedgerow load` or `hedgerow create` makes "
        "one");
  }
  std::string text;
  for (const v1::DescribeResponse& document : reply.documents()) {
    absl::StrAppendFormat(&text, "%s: %s, %s under %s at revision %d\n",
                          document.name(), SizeText(document),
                          VerdictText(document.valid()), LanguageName(document),
                          document.revision());
  }
  return Print(call, reply, text);
}

absl::StatusOr<Exit> Drop(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  RETURN_IF_ERROR(client->Drop(call.Text("DOC")));
  return Print(call, v1::DropResponse(),
               absl::StrCat("dropped ", call.Text("DOC"), "\n"));
}

absl::StatusOr<Exit> Watch(const Invocation& call) {
  v1::WatchRequest request;
  request.set_document(call.Text("DOC"));
  ASSIGN_OR_RETURN(const auto from, call.Number("--from"));
  request.set_from_revision(from.value_or(0));
  ASSIGN_OR_RETURN(auto left, call.Number("--count"));
  if (left == 0) return absl::InvalidArgumentError("--count must be above 0");
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  absl::StatusOr<Exit> printed = Exit::kDone;
  RETURN_IF_ERROR(client->Watch(request, [&](const v1::WatchResponse& change) {
    std::string text = absl::StrCat(VerdictText(change.valid()),
                                    " at revision ", change.revision());
    for (const v1::Operation& operation : change.operations()) {
      absl::StrAppend(&text, " ", ToBriefJson(operation));
    }
    printed = Print(call, change, text + "\n");
    return printed.ok() && (!left || --*left > 0);
  }));
  return printed;
}

absl::StatusOr<Exit> Health(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  RETURN_IF_ERROR(client->CheckHealth());
  RETURN_IF_ERROR(
      Write(call.json() ? "{\"status\":\"SERVING\"}\n" : "serving\n"));
  return Exit::kDone;
}

}  // namespace

std::vector<Command> DocumentCommands() {
  const Parameter document = DocumentParameter();
  return {
      {"create",
       "Make a one-node tree or an empty string",
       "create formula --language formulas --root and",
       {document,
        {"--language", Parameter::kRequired, "A language's name", "NAME"},
        {"--root", Parameter::kOptional, "A tree's one node", "LABEL"},
        AlgorithmParameter(),
        EpsilonParameter()},
       Create},
      {"load",
       "Make a document from an XML or text file",
       "load mime /usr/share/mime/packages/freedesktop.org.xml",
       {document,
        {"FILE", Parameter::kRequired,
         "XML for a tree language, text for a string language; - for standard "
         "input"},
        {"--language", Parameter::kOptional,
         "A language's name (default: the file's DOCTYPE)", "NAME"},
        EncodingParameter(),
        AllowParameter(),
        AlgorithmParameter(),
        EpsilonParameter()},
       Load},
      {"export",
       "Write a document to standard output, as UTF-8",
       "export mime > mime.xml",
       {document},
       Export},
      {"describe",
       "Show a document's size, verdict and hierarchy",
       "describe mime",
       {document},
       Describe},
      {"list", "List the documents", "list", {}, List},
      {"drop", "Remove a document for good", "drop mime", {document}, Drop},
      {"watch",
       "Follow a document's changes and verdicts",
       "watch mime --from 1",
       {document,
        {"--from", Parameter::kOptional,
         "The first revision to show (default: the next)", "REVISION"},
        {"--count", Parameter::kOptional, "Stop after this many", "N"}},
       Watch},
      {"health", "Ask whether the server is serving", "health", {}, Health},
  };
}

}  // namespace hedgerow::cli
