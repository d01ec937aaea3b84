// From the words of a command line to a finished command.

#ifndef HEDGEROW_CLIENT_CLI_COMMAND_LINE_H_
#define HEDGEROW_CLIENT_CLI_COMMAND_LINE_H_

#include <string>
#include <vector>

#include "client/cli/command.h"

namespace hedgerow::cli {

// `words` are those after the program's name.
Exit RunCommandLine(std::vector<std::string> words);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_COMMAND_LINE_H_
