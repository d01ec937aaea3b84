// The commands of `hedgerow`, by the file that defines them.

#ifndef HEDGEROW_CLIENT_CLI_COMMANDS_H_
#define HEDGEROW_CLIENT_CLI_COMMANDS_H_

#include <vector>

#include "client/cli/command.h"

namespace hedgerow::cli {

std::vector<Command> LanguageCommands();
std::vector<Command> DocumentCommands();
std::vector<Command> OperationCommands();
std::vector<Command> ApplyCommands();
std::vector<Command> CheckCommands();
std::vector<Command> MeasureCommands();

// The table of all commands, in the order of the help.
inline std::vector<Command> AllCommands() {
  std::vector<Command> all;
  for (const auto& group : {
           CheckCommands(),
           LanguageCommands(),
           DocumentCommands(),
           OperationCommands(),
           ApplyCommands(),
           MeasureCommands(),
       }) {
    all.insert(all.end(), group.begin(), group.end());
  }
  return all;
}

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_COMMANDS_H_
