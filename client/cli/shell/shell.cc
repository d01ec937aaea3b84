// `hedgerow shell`. Each line runs as a `hedgerow` of its own, so Ctrl-C ends
// that command alone, and it behaves just as it does outside the shell.

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/child.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/shell/line_editor.h"
#include "client/cli/shell/words.h"
#include "core/base/status.h"

namespace hedgerow::cli {
namespace {

constexpr int kSignalled = 128;

// Reads no further than the line, so that `apply` can take the rest, as in sh.
std::optional<std::string> ReadPipedLine() {
  std::string line;
  char byte = 0;
  while (read(STDIN_FILENO, &byte, 1) == 1) {
    if (byte == '\n' || byte == '\r') return line;
    line += byte;
  }
  return line.empty() ? std::nullopt : std::optional(line);
}

struct Job {
  std::vector<std::string> words;
  std::optional<std::string> input;
  std::optional<std::string> output;
};

absl::StatusOr<Job> JobOf(const std::string& line) {
  if (line.find('\0') != line.npos) {
    return absl::InvalidArgumentError(
        "the line has a NUL byte; save the commands as UTF-8");
  }
  const SplitLine split =
      Split(line.starts_with("\xEF\xBB\xBF") ? line.substr(3) : line);
  if (split.open_quote != 0) {
    return absl::InvalidArgumentError(
        absl::StrCat("the quote ", std::string(1, split.open_quote),
                     " is not closed; close it, or put \\ before it"));
  }
  Job job;
  for (auto word = split.words.begin(); word != split.words.end(); ++word) {
    if (!word->Redirects()) {
      job.words.push_back(word->text);
    } else if (word + 1 == split.words.end()) {
      return absl::InvalidArgumentError(
          word->text + " needs a file after it; as text, put it in quotes");
    } else {
      auto& file = word->text == "<" ? job.input : job.output;
      file = (++word)->text;
    }
  }
  // Lines are often pasted from the manual.
  if (!job.words.empty() && job.words[0] == "hedgerow") {
    job.words.erase(job.words.begin());
  }
  return job;
}

// The shell's own global options, but for those that the line gives.
std::vector<std::string> Inherited(const Invocation& call, const Job& job) {
  std::vector<std::string> options;
  const auto end = std::find(job.words.begin(), job.words.end(), "--");
  for (const Parameter& global : GlobalParameters()) {
    if (!call.Has(global.name) ||
        std::any_of(job.words.begin(), end, [&](const std::string& word) {
          return word.substr(0, word.find('=')) == global.name;
        })) {
      continue;
    }
    options.push_back(global.name);
    if (global.use != Parameter::kFlag) {
      options.push_back(call.Text(global.name));
    }
  }
  return options;
}

// -1 if there is no `path`.
absl::StatusOr<int> Open(const std::optional<std::string>& path, int flags) {
  if (!path) return -1;
  const int descriptor = open(path->c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor >= 0) return descriptor;
  return absl::ErrnoToStatus(errno, "cannot open " + *path);
}

absl::StatusOr<Exit> RunJob(const Invocation& call, const Job& job) {
  if (job.words[0] == "shell") {
    return absl::InvalidArgumentError("this is the shell; type a command");
  }
  std::vector<std::string> words = Inherited(call, job);
  words.insert(words.begin(), "/proc/self/exe");
  words.insert(words.end(), job.words.begin(), job.words.end());
  ASSIGN_OR_RETURN(const int from, Open(job.input, O_RDONLY));
  const Descriptor input(from);
  ASSIGN_OR_RETURN(const int to,
                   Open(job.output, O_WRONLY | O_CREAT | O_TRUNC));
  ASSIGN_OR_RETURN(const int status,
                   RunChild(std::move(words), input, Descriptor(to)));
  if (status == kSignalled + SIGINT) std::fputc('\n', stderr);
  return status < kSignalled ? static_cast<Exit>(status) : Exit::kRefused;
}

// Gives the status of the first command that failed. Invalid is no failure.
template <typename ReadLine>
Exit RunLines(const Invocation& call, const ReadLine& read_line) {
  Exit first_failure = Exit::kDone;
  while (const std::optional<std::string> line = read_line()) {
    const absl::StatusOr<Job> job = JobOf(*line);
    if (job.ok() && job->words.empty()) continue;
    if (job.ok() && (job->words[0] == "exit" || job->words[0] == "quit")) break;
    const absl::StatusOr<Exit> ran =
        job.ok() ? RunJob(call, *job) : job.status();
    const Exit exit = ran.ok() ? *ran : Report(ran.status(), call.json());
    if (first_failure == Exit::kDone && exit != Exit::kInvalid) {
      first_failure = exit;
    }
  }
  return first_failure;
}

absl::StatusOr<Exit> Shell(const Invocation& call) {
  if (isatty(STDIN_FILENO) == 0) return RunLines(call, ReadPipedLine);
  ASSIGN_OR_RETURN(const auto client, call.ConnectForHints());
  std::fputs(
      "Type help for the commands, Tab to complete, and exit or Ctrl-D to "
      "leave.\n",
      stderr);
  LineEditor editor(
      [&](std::string_view line) { return Complete(line, *client); });
  RunLines(call, [&] { return editor.ReadLine(); });
  return Exit::kDone;
}

}  // namespace

std::vector<Command> ShellCommands() {
  return {{"shell",
           "Type commands with history and completion, or pipe them in",
           "shell",
           {},
           Shell}};
}

}  // namespace hedgerow::cli
