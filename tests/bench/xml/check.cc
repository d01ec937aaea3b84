#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "tests/bench/report.h"
#include "tests/bench/xml/xml_bench.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::bench {
namespace {

#ifdef HEDGEROW_COMMAND
constexpr const char* kCommand = HEDGEROW_COMMAND;
#else
constexpr const char* kCommand = "hedgerow";
#endif

// A command that must find its document valid, and what its runs cost.
struct Program {
  // False if it is not installed.
  bool Run() {
    constexpr int kNotFound = 127;
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    int status = -1;
    rusage usage{};
    seconds.push_back(Time([&] {
      // After posix_spawn, the child's peak memory would start at our own.
      const pid_t child = fork();
      if (child == 0) {
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        dup2(STDOUT_FILENO, STDERR_FILENO);
        execvp(arguments[0], arguments.data());
        _exit(kNotFound);
      }
      if (child > 0) wait4(child, &status, 0, &usage);
    }));
    bytes.push_back(1024 * static_cast<double>(usage.ru_maxrss));
    if (WIFEXITED(status) && WEXITSTATUS(status) == kNotFound) {
      absl::FPrintF(stderr, "skipped: %s is not installed\n", words[0]);
      return false;
    }
    Require(status == 0, words[0] + " finds the document valid");
    return true;
  }

  std::vector<std::string> words;
  std::vector<double> seconds;
  std::vector<double> bytes;
};

void CompareCheck(const std::string& input, const std::string& file,
                  const std::string& relax_ng, int runs) {
  Program ours{{kCommand, "check", file}};
  Program rival{{"xmllint", "--noout", "--nonet", "--valid", file}};
  if (!relax_ng.empty()) {
    ours.words.insert(ours.words.end(), {"--against", relax_ng});
    rival.words = {"jing", relax_ng, file};
  }
  for (int run = 0; run < runs; ++run) {
    if (!rival.Run() || !ours.Run()) return;
  }
  ReportRow(relax_ng.empty() ? Row::kCheckTime : Row::kCheckRelaxNg, input,
            Quantile(ours.seconds, 0.5), Quantile(rival.seconds, 0.5));
  if (!relax_ng.empty()) return;
  ReportRow(Row::kCheckMemory, input, Quantile(ours.bytes, 0.5),
            Quantile(rival.bytes, 0.5));
}

}  // namespace

void BenchCheck(const Subject& subject) {
  CompareCheck(subject.title + ", ungrown", subject.path, subject.relax_ng,
               subject.relax_ng.empty() ? 9 : 3);
  if (!subject.grows()) return;
  const testing::ScratchFolder folder;
  RunApart(
      [&] { folder.Write("grown.xml", GrowBody(subject, kMillion).text); });
  CompareCheck(subject.title, folder.Path("grown.xml"), subject.relax_ng, 1);
}

}  // namespace hedgerow::bench
