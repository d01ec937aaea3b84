// The command's name is found here and only the rest goes to CLI11, whose
// subcommands would take some labels and texts for syntax.

#include "client/cli/command_line.h"

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <utility>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow::cli {
namespace {

using Words = std::vector<std::string>;

bool Contains(const Words& words, const char* word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

// Removes and returns the first word that is no option or option's value.
std::string TakeWord(Words& words) {
  const std::vector<Parameter> globals = GlobalParameters();
  for (size_t i = 0; i < words.size(); ++i) {
    if (!absl::StartsWith(words[i], "-")) {
      std::string word = std::move(words[i]);
      words.erase(words.begin() + static_cast<ptrdiff_t>(i));
      return word;
    }
    if (std::any_of(globals.begin(), globals.end(), [&](const auto& global) {
          return global.name == words[i] && global.use != Parameter::kFlag;
        })) {
      ++i;
    }
  }
  return "";
}

std::string Overview(const std::vector<Command>& commands,
                     const std::string& prefix) {
  std::string text =
      "Keeps trees and strings checked against their language under edits.\n"
      "Usage: hedgerow [--server ADDR] [--json] COMMAND\n\nCommands:\n";
  for (const Command& command : commands) {
    if (!absl::StartsWith(command.name, prefix)) continue;
    absl::StrAppendFormat(&text, "  %-17s %s\n", command.name, command.summary);
  }
  text += "\nOptions:\n";
  for (const Parameter& global : GlobalParameters()) {
    absl::StrAppendFormat(&text, "  %-17s %s\n",
                          absl::StrCat(global.name, " ", global.value_name),
                          global.help);
  }
  return text +
         "\nExit status: 0 done or valid, 1 invalid, 2 refused, 3 unreadable "
         "document,\n4 wrong language file, 5 no server.\n\n"
         "`hedgerow COMMAND --help` has more. Example:\n"
         "  hedgerow check /usr/share/mime/packages/freedesktop.org.xml\n";
}

size_t EditDistance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

absl::Status UnknownCommand(const std::vector<Command>& commands,
                            const std::string& name) {
  const Command& nearest = *std::min_element(
      commands.begin(), commands.end(), [&](const auto& a, const auto& b) {
        return EditDistance(name, a.name) < EditDistance(name, b.name);
      });
  return absl::InvalidArgumentError(
      absl::StrCat("there is no command \"", name, "\"; ",
                   EditDistance(name, nearest.name) <= 3
                       ? absl::StrCat("did you mean \"", nearest.name, "\"? ")
                       : "",
                   "`hedgerow --help` lists them"));
}

CLI::Option* Declare(const Parameter& parameter, CLI::App& app) {
  CLI::Option* option = parameter.use == Parameter::kFlag
                            ? app.add_flag(parameter.name)
                            : app.add_option(parameter.name);
  option->description(parameter.help);
  if (parameter.use == Parameter::kFlag) return option->disable_flag_override();
  option->type_name(parameter.value_name);
  option->required(parameter.use == Parameter::kRequired);
  if (parameter.use == Parameter::kRepeated) option->take_all();
  return option;
}

absl::StatusOr<Exit> PrintHelp(const std::string& text) {
  RETURN_IF_ERROR(Write(text));
  return Exit::kDone;
}

absl::StatusOr<Exit> Run(const Command& command, Words words) {
  CLI::App app(command.summary, "hedgerow " + command.name);
  app.footer("Example:\n  hedgerow " + command.example);
  std::vector<Parameter> parameters = command.parameters;
  for (const Parameter& parameter : parameters) Declare(parameter, app);
  for (const Parameter& global : GlobalParameters()) {
    Declare(global, app)->group("Options of every command");
    parameters.push_back(global);
  }
  try {
    std::reverse(words.begin(), words.end());
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return PrintHelp(app.help());
  } catch (const CLI::ParseError& error) {
    return absl::InvalidArgumentError(
        absl::StrFormat("%s; see `hedgerow %s --help`. Example: hedgerow %s",
                        error.what(), command.name, command.example));
  }
  Invocation::Values values;
  for (const Parameter& parameter : parameters) {
    for (const std::string& value : app.get_option(parameter.name)->results()) {
      if (!parameter.IsPath() && !utf8::IsValid(value)) {
        return absl::InvalidArgumentError(parameter.name + " is not UTF-8");
      }
      values[parameter.name].push_back(value);
    }
  }
  return command.run(Invocation(std::move(values)));
}

absl::StatusOr<Exit> Dispatch(Words words) {
  const std::vector<Command> commands = AllCommands();
  std::string name = TakeWord(words);
  if (name == "help") {
    words.emplace_back("--help");
    name = TakeWord(words);
  }
  if (name.empty() && Contains(words, "--version")) {
    return PrintHelp("hedgerow " HEDGEROW_VERSION "\n");
  }
  const bool is_group =
      std::any_of(commands.begin(), commands.end(), [&](const auto& command) {
        return absl::StartsWith(command.name, name + " ");
      });
  const std::string member = is_group ? TakeWord(words) : "";
  if (name.empty() || (is_group && member.empty())) {
    const std::string overview = Overview(commands, name);
    if (Contains(words, "--help") || Contains(words, "-h")) {
      return PrintHelp(overview);
    }
    std::fputs(overview.c_str(), stderr);
    return Exit::kRefused;
  }
  if (is_group) absl::StrAppend(&name, " ", member);
  for (const Command& command : commands) {
    if (command.name == name) return Run(command, std::move(words));
  }
  return UnknownCommand(commands, name);
}

}  // namespace

Exit RunCommandLine(std::vector<std::string> words) {
  const bool json = Contains(words, "--json");
  const absl::StatusOr<Exit> exit = Dispatch(std::move(words));
  return exit.ok() ? *exit : Report(exit.status(), json);
}

}  // namespace hedgerow::cli
