// XML documents beside libxml2 and jing: whole processes here, edits in the
// other files.

#include "tests/bench/xml/xml_bench.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <optional>
#include <vector>

#include "tests/core/xml/corpus.h"

namespace hedgerow::bench {
namespace {

#ifdef HEDGEROW_COMMAND
constexpr const char* kCommand = HEDGEROW_COMMAND;
#else
constexpr const char* kCommand = nullptr;
#endif

struct ProcessCost {
  double seconds = 0;
  double megabytes = 0;
};

// The median of some runs that must exit with 0; nothing if the program is not
// installed.
std::optional<ProcessCost> RunProcess(std::vector<std::string> words,
                                      int runs) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY,
                                   0);
  posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);
  std::vector<double> seconds;
  rusage usage{};
  bool started = true;
  while (started && runs-- > 0) {
    int status = 0;
    seconds.push_back(Time([&] {
      pid_t child = 0;
      started = posix_spawnp(&child, arguments[0], &quiet, nullptr,
                             arguments.data(), environ) == 0;
      if (started) wait4(child, &status, 0, &usage);
    }));
    Require(status == 0, words[0] + " finds the document valid");
  }
  posix_spawn_file_actions_destroy(&quiet);
  if (!started) return std::nullopt;
  return ProcessCost{Quantile(seconds, 0.5),
                     static_cast<double>(usage.ru_maxrss) / 1024};
}

void CompareCheck(const std::string& what, const std::string& file,
                  const std::string& schema, int runs) {
  std::vector<std::string> ours = {kCommand, "check", file};
  std::vector<std::string> rival = {"xmllint", "--noout", "--nonet", "--valid",
                                    file};
  if (!schema.empty()) {
    ours.insert(ours.end(), {"--against", schema});
    rival = {"jing", schema, file};
  }
  const std::optional<ProcessCost> their_cost = RunProcess(rival, runs);
  const std::optional<ProcessCost> our_cost = RunProcess(ours, runs);
  if (!their_cost || !our_cost) return;
  ReportRatio("hedgerow check, " + what, our_cost->seconds, rival[0],
              their_cost->seconds, schema.empty() ? 1 : 3);
  ReportFigure("hedgerow check, " + what + ", peak memory", our_cost->megabytes,
               "MiB");
  ReportFigure(rival[0] + ", " + what + ", peak memory", their_cost->megabytes,
               "MiB");
}

// A child's peak memory is at least this process's, so this part runs first and
// the large file comes last in it.
void BenchCheck() {
  if (kCommand == nullptr) return;
  if (testing::CorporaFolder()) {
    for (const testing::CorpusRow& row : testing::CorpusRows("documents")) {
      const bool is_relax_ng = row.language.ends_with(".rng");
      CompareCheck(row.input.substr(row.input.rfind('/') + 1), row.input,
                   is_relax_ng ? row.language : "", 3);
    }
  }
  CompareCheck("freedesktop.org.xml",
               "/usr/share/mime/packages/freedesktop.org.xml", "", 5);
  const testing::ScratchFolder folder;
  CompareCheck("a million nodes",
               folder.Write("mime.xml", MimeDatabase(kEntriesForAMillionNodes)),
               "", 1);
}

}  // namespace
}  // namespace hedgerow::bench

int main() {
  hedgerow::bench::BenchCheck();
  hedgerow::bench::BenchMimeEdits();
  hedgerow::bench::BenchReportedCases();
}
