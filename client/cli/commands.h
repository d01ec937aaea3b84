// The commands of `hedgerow`, by the file that defines them.

#ifndef HEDGEROW_CLIENT_CLI_COMMANDS_H_
#define HEDGEROW_CLIENT_CLI_COMMANDS_H_

#include <vector>

#include "client/cli/command.h"

namespace hedgerow::cli {

std::vector<Command> LanguageCommands();
std::vector<Command> DocumentCommands();
std::vector<Command> OperationCommands();
std::vector<Command> ContentCommands();
std::vector<Command> ApplyCommands();
std::vector<Command> CheckCommands();
std::vector<Command> DrawCommands();
std::vector<Command> MeasureCommands();
std::vector<Command> ShellCommands();

// The table of all commands, in the order of the help.
inline std::vector<Command> AllCommands() {
  std::vector<Command> all;
  for (const auto& group : {
           CheckCommands(),
           LanguageCommands(),
           DocumentCommands(),
           OperationCommands(),
           ContentCommands(),
           ApplyCommands(),
           DrawCommands(),
           MeasureCommands(),
           ShellCommands(),
       }) {
    all.insert(all.end(), group.begin(), group.end());
  }
  return all;
}

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_COMMANDS_H_
