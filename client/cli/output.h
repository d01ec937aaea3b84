// What commands print: replies on standard output, errors on standard error.

#ifndef HEDGEROW_CLIENT_CLI_OUTPUT_H_
#define HEDGEROW_CLIENT_CLI_OUTPUT_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "client/cli/command.h"
#include "hedgerow/v1/service.pb.h"

namespace hedgerow::cli {

// Writes at once. Fails if, say, the disk is full.
absl::Status Write(std::string_view bytes);

// Prints `reply` as JSON if that was asked for, else `text`.
absl::StatusOr<Exit> Print(const Invocation& call,
                           const google::protobuf::Message& reply,
                           const std::string& text, Exit exit = Exit::kDone);

// Prints a warning on standard error.
void Note(const std::string& text);
// The same, but only for a person at a terminal.
void Hint(const std::string& text);

// Prints an error, also as JSON if `json`, and gives its exit status.
Exit Report(const absl::Status& status, bool json,
            const std::string& advice = "");

// "1 node", "2 nodes".
std::string Counted(uint64_t count, const char* noun);
const char* VerdictText(bool valid);
std::string OutcomeText(uint64_t revision, bool valid, uint64_t node,
                        const v1::Metrics& metrics);
template <typename Reply>
std::string OutcomeText(const Reply& reply) {
  return OutcomeText(reply.revision(), reply.valid(), reply.node(),
                     reply.metrics());
}
// The message, with what was expected unless the message says so.
std::string ProblemText(const v1::Problem& problem);
// Its class and size, and what `auto` picks.
std::string LanguageText(const v1::Language& language);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_OUTPUT_H_
