// Errors for a command line that cannot be parsed. Each says what to type.

#ifndef HEDGEROW_CLIENT_CLI_USAGE_H_
#define HEDGEROW_CLIENT_CLI_USAGE_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/cli/command.h"

namespace hedgerow::cli {

// The command's arguments and its example, without the last line's end.
std::string UsageText(const Command& command);

// `name` is one word, or a group's word and another. `rest` are the other
// words.
absl::Status UnknownCommand(const std::vector<Command>& commands,
                            const std::string& name,
                            const std::vector<std::string>& rest);

// Refuses the first of `words` that looks like an option and is none, or that
// is an option and is repeated or lacks its value.
absl::Status CheckOptions(const std::vector<Parameter>& parameters,
                          const std::vector<std::string>& words);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_USAGE_H_
