// Judges a sum after each key that is typed, in this process and with no
// server.

#include <cstdlib>
#include <iostream>
#include <string>

#include "core/document/planner.h"
#include "core/languages/compile.h"

namespace {

constexpr char kGrammar[] = R"abnf(
sum  = term *("+" term)
term = 1*DIGIT / "(" sum ")"
)abnf";

absl::Status Type(const std::string& keys) {
  // Any number of documents and threads may share a language.
  const auto language =
      hedgerow::CompileLanguage({"sum.abnf", kGrammar, {}}, /*start=*/"sum");
  if (!language.ok()) return language.status();
  const auto document = hedgerow::CreateDocument(*language, /*root=*/"", {});
  if (!document.ok()) return document.status();

  for (size_t i = 0; i < keys.size(); ++i) {
    const absl::StatusOr<hedgerow::Outcome> outcome =
        (*document)->Apply(hedgerow::op::Insert{i, keys.substr(i, 1)});
    if (!outcome.ok()) return outcome.status();
    std::cout << keys.substr(0, i + 1) << ": "
              << (outcome->valid ? "valid" : "invalid") << ", work "
              << outcome->metrics.work << "\n";
  }
  return absl::OkStatus();
}

}  // namespace

int main() {
  const absl::Status status = Type("1+(2+3)");
  if (status.ok()) return EXIT_SUCCESS;
  std::cerr << status << "\n";
  return EXIT_FAILURE;
}
