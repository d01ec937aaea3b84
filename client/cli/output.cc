#include "client/cli/output.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/json.h"
#include "core/base/status.h"
#include "proto/convert.h"

namespace hedgerow::cli {
namespace {

constexpr int kMostExpectedShown = 20;

std::string DurationText(uint64_t nanos) {
  const auto count = static_cast<double>(nanos);
  if (count < 1e6) return absl::StrFormat("%.1f µs", count / 1e3);
  if (count < 1e9) return absl::StrFormat("%.1f ms", count / 1e6);
  return absl::StrFormat("%.2f s", count / 1e9);
}

}  // namespace

absl::Status Write(std::string_view bytes) {
  if (bytes.empty() ||
      (std::fwrite(bytes.data(), 1, bytes.size(), stdout) == bytes.size() &&
       std::fflush(stdout) == 0)) {
    return absl::OkStatus();
  }
  return absl::DataLossError("cannot write the output: " +
                             std::generic_category().message(errno));
}

absl::StatusOr<Exit> Print(const Invocation& call,
                           const google::protobuf::Message& reply,
                           const std::string& text, Exit exit) {
  RETURN_IF_ERROR(Write(call.json() ? ToJson(reply) + "\n" : text));
  return exit;
}

void Note(const std::string& text) {
  absl::FPrintF(stderr, "note: %s\n", text);
}

void Hint(const std::string& text) {
  if (isatty(STDERR_FILENO) != 0) Note(text);
}

Exit Report(const absl::Status& status, bool json, const std::string& advice) {
  if (json) {
    v1::Result result;
    *result.mutable_error() = ToProto(status);
    std::string line;
    AppendJson(result, line);
    Write(line + "\n").IgnoreError();
  }
  absl::FPrintF(stderr, "hedgerow: %s [%s]\n%s", status.message(),
                absl::StatusCodeToString(status.code()),
                advice.empty() ? "" : advice + "\n");
  switch (FaultOf(status)) {
    case Fault::kUnreadableDocument:
      return Exit::kUnreadableDocument;
    case Fault::kBadLanguage:
      return Exit::kBadLanguage;
    case Fault::kRequest:
      break;
  }
  return absl::IsUnavailable(status) ? Exit::kNoServer : Exit::kRefused;
}

std::string Counted(uint64_t count, const char* noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

const char* VerdictText(bool valid) { return valid ? "valid" : "invalid"; }

std::string OutcomeText(uint64_t revision, bool valid, uint64_t node,
                        const v1::Metrics& metrics) {
  return absl::StrFormat("%s at revision %d%s (work %d, depth %d, %s, %s)\n",
                         VerdictText(valid), revision,
                         node == 0 ? "" : absl::StrCat(", added node ", node),
                         metrics.work(), metrics.depth(),
                         DurationText(metrics.nanos()), metrics.algorithm());
}

std::string ProblemText(const v1::Problem& problem) {
  const auto& expected = problem.expected();
  if (expected.empty() || absl::StrContains(problem.message(), "; expected")) {
    return problem.message();
  }
  const int shown = std::min(expected.size(), kMostExpectedShown);
  return absl::StrCat(
      problem.message(), "; expected ",
      absl::StrJoin(expected.begin(), expected.begin() + shown, ", "),
      shown == expected.size()
          ? ""
          : absl::StrCat(" or ", expected.size() - shown, " more"));
}

std::string LanguageText(const v1::Language& language) {
  const bool is_grammar = language.language_class() == "context-free grammar";
  return absl::StrFormat(
      "%s for %s, %s, %s; auto picks %s", language.language_class(),
      language.kind() == v1::KIND_TREE ? "trees" : "strings",
      Counted(language.states(), is_grammar ? "nonterminal" : "state"),
      Counted(language.symbols(), "symbol"), language.algorithm());
}

}  // namespace hedgerow::cli
