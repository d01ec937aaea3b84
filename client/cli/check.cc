// `hedgerow check`: loads and judges in this process.

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/files.h"
#include "core/base/status.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "core/xml/disk.h"
#include "proto/convert.h"

namespace hedgerow::cli {
namespace {

absl::StatusOr<std::unique_ptr<Document>> LoadAll(InputFile& file,
                                                  DocumentLoader& loader) {
  while (true) {
    ASSIGN_OR_RETURN(const std::string_view bytes, file.Read());
    if (bytes.empty()) return loader.Finish();
    RETURN_IF_ERROR(loader.Feed(bytes));
  }
}

absl::StatusOr<std::unique_ptr<Document>> LoadHere(
    const Invocation& call, std::shared_ptr<const Language> language) {
  DocumentOptions options;
  if (call.Has("--algorithm")) options.algorithm = call.Text("--algorithm");
  ASSIGN_OR_RETURN(const auto epsilon, call.Real("--epsilon"));
  options.epsilon = epsilon.value_or(options.epsilon);

  LoadSource source{call.Text("FILE"), call.Text("--encoding")};
  ASSIGN_OR_RETURN(const auto file, InputFile::Open(source.file_name));
  // A pipe has no folder of its own.
  xml::Disk disk(file->size() ? source.file_name : "-", call.All("--allow"));
  source.fetch = [&](const xml::FileReference& named) {
    return disk.Read(named);
  };
  ASSIGN_OR_RETURN(const auto loader,
                   StartLoad(std::move(language), std::move(source), options));
  auto document = LoadAll(*file, *loader);
  if (!disk.refusal().empty()) return UnreadableDocumentError(disk.refusal());
  return document;
}

// Freeing a document piece by piece takes milliseconds, and the end of the
// process does it at once. So each is kept until the next one comes.
Document& KeepUntilExit(std::unique_ptr<Document> document) {
  static auto& kept = *new std::unique_ptr<Document>;
  kept = std::move(document);
  return *kept;
}

absl::StatusOr<Exit> Judge(const Invocation& call, Document& document) {
  const std::string file = call.Text("FILE");
  v1::ExplainResponse reply;
  reply.set_revision(document.revision());
  reply.set_valid(document.first_outcome().valid);
  std::string text;
  if (!reply.valid()) {
    ASSIGN_OR_RETURN(const auto limit, call.Number("--limit"));
    ASSIGN_OR_RETURN(
        const std::vector<Problem> problems,
        document.Explain(limit.value_or(0) > 0 ? *limit
                                               : kDefaultProblemLimit));
    for (const Problem& problem : problems) {
      const v1::Problem& added = *reply.add_problems() = ToProto(problem);
      absl::StrAppend(
          &text, file, problem.line == 0 ? "" : absl::StrCat(":", problem.line),
          ": ",
          problem.column == 0 ? ""
                              : absl::StrCat("column ", problem.column, ": "),
          ProblemText(added), "\n");
    }
  }
  if (text.empty()) {
    text = absl::StrCat(file, ": ", VerdictText(reply.valid()), "\n");
  }
  return Print(call, reply, text, ExitFor(reply.valid()));
}

void PrintNotes(const v1::Language& language) {
  for (const std::string& note : language.notes()) Note(note);
}

absl::StatusOr<Exit> Check(const Invocation& call) {
  std::shared_ptr<const Language> language;
  if (call.Has("--against")) {
    const std::string path = call.Text("--against");
    ASSIGN_OR_RETURN(const SourceFiles source,
                     ReadLanguageFiles(path, call.All("--allow")));
    ASSIGN_OR_RETURN(language, CompileLanguage(source, call.Text("--start")));
    const v1::Language summary = ToProto(path, language->Summary());
    PrintNotes(summary);
    if (!call.Has("FILE")) {
      return Print(call, summary,
                   absl::StrCat(path, ": ", LanguageText(summary), "\n"));
    }
  } else if (!call.Has("FILE")) {
    return absl::InvalidArgumentError(
        "check needs a FILE, a language file after --against, or both");
  } else if (call.Has("--start")) {
    return absl::InvalidArgumentError(
        "--start needs --against; a DOCTYPE names its own root");
  }
  ASSIGN_OR_RETURN(auto loaded, LoadHere(call, std::move(language)));
  Document& document = KeepUntilExit(std::move(loaded));
  if (const Language* own = DoctypeLanguage(document)) {
    PrintNotes(ToProto(call.Text("FILE"), own->Summary()));
  }
  return Judge(call, document);
}

}  // namespace

std::vector<Command> CheckCommands() {
  return {{
      "check",
      "Judge a file, or a language file, with no server",
      "check data.json --against examples/languages/json.abnf",
      {{"FILE", Parameter::kOptional, "XML or text; - for standard input"},
       {"--against", Parameter::kOptional,
        ".dtd, .rng, .abnf, .regex or .json (default: the file's DOCTYPE)",
        "FILE"},
       StartParameter(),
       EncodingParameter(),
       AllowParameter(),
       AlgorithmParameter(),
       EpsilonParameter(),
       {"--limit", Parameter::kOptional,
        "The most problems to show (default: 100)", "N"}},
      Check,
  }};
}

}  // namespace hedgerow::cli
