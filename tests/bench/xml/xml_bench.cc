// xml_bench [check] [edits] [cases] [mime] [docbook4] [docbook5] [tei] [jats]
//
// Runs the named parts on the named documents; all of them by default.

#include "tests/bench/xml/xml_bench.h"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <set>
#include <string>

#include "absl/strings/str_format.h"
#include "tests/bench/report.h"

namespace hedgerow::bench {

void RunApart(absl::FunctionRef<void()> work) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    work();
    std::fflush(nullptr);
    _exit(EXIT_SUCCESS);
  }
  int status = 0;
  Require(child > 0 && waitpid(child, &status, 0) == child && status == 0,
          "a part of the XML benchmark ends well");
}

}  // namespace hedgerow::bench

int main(int argc, char** argv) {
  namespace bench = hedgerow::bench;
  const std::set<std::string> all_parts = {"check", "edits", "cases"};
  std::set<std::string> parts;
  std::set<std::string> documents;
  for (int i = 1; i < argc; ++i) {
    (all_parts.contains(argv[i]) ? parts : documents).insert(argv[i]);
  }
  if (parts.empty()) parts = all_parts;
  std::vector<bench::Subject> subjects = bench::Subjects();
  if (!documents.empty()) {
    std::erase_if(subjects, [&](const bench::Subject& subject) {
      return documents.erase(subject.key) == 0;
    });
  }
  if (!documents.empty()) {
    absl::FPrintF(stderr,
                  "xml_bench: %s is neither a part (check, edits, cases) nor a "
                  "document at hand (mime, docbook4, docbook5, tei, jats)\n",
                  *documents.begin());
    return EXIT_FAILURE;
  }
  for (const bench::Subject& subject : subjects) {
    if (parts.contains("check")) bench::BenchCheck(subject);
    if (parts.contains("edits") && subject.grows()) {
      bench::RunApart([&] { bench::BenchEdits(subject); });
    }
  }
  if (parts.contains("cases")) bench::BenchReportedCases();
}
