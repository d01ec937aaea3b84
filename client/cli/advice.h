// What to do next after a command has failed. An error gives the cause in the
// API's terms; the advice speaks of commands, and may look at the server's
// names and at files to do so.

#ifndef HEDGEROW_CLIENT_CLI_ADVICE_H_
#define HEDGEROW_CLIENT_CLI_ADVICE_H_

#include <string>

#include "absl/status/status.h"
#include "client/cli/command.h"

namespace hedgerow::cli {

// A line or two without the last end. Empty if the error says it already.
std::string AdviceOn(const absl::Status& error, const Command& command,
                     const Invocation& call);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_ADVICE_H_
