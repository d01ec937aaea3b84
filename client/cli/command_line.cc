// The command's name is found here and only the rest goes to CLI11, whose
// subcommands would take some labels and texts for syntax.

#include "client/cli/command_line.h"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "CLI/App.hpp"
#include "CLI/Config.hpp"
#include "CLI/Formatter.hpp"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/advice.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/usage.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow::cli {
namespace {

using Words = std::vector<std::string>;

// What follows "--" is text.
bool HasFlag(const Words& words, const char* flag) {
  const auto end = std::find(words.begin(), words.end(), "--");
  return std::find(words.begin(), end, flag) != end;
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

// CLI11 would blame the missing argument for a misspelt option, and list
// surplus words backwards.
absl::Status UsageError(const Command& command, const Words& words,
                        const CLI::App& app, const CLI::ParseError& error) {
  RETURN_IF_ERROR(CheckOptions(ParametersOf(command), words));
  Words surplus = app.remaining();
  std::erase(surplus, "--");
  if (surplus.empty()) return absl::InvalidArgumentError(error.what());
  return absl::InvalidArgumentError(
      absl::StrFormat(R"("%s" is one argument too many for %s)",
                      surplus.front(), command.name));
}

absl::StatusOr<Exit> Run(const Command& command, const Words& words) {
  CLI::App app(command.summary, "hedgerow " + command.name);
  app.footer("Example:\n  hedgerow " + command.example);
  for (const Parameter& own : command.parameters) Declare(own, app);
  for (const Parameter& global : GlobalParameters()) {
    Declare(global, app)->group("Options of every command");
  }
  try {
    Words last_first(words.rbegin(), words.rend());
    app.parse(last_first);
  } catch (const CLI::CallForHelp&) {
    return PrintHelp(app.help());
  } catch (const CLI::ParseError& error) {
    return Report(UsageError(command, words, app, error),
                  HasFlag(words, "--json"), UsageText(command));
  }
  Invocation::Values values;
  for (const Parameter& parameter : ParametersOf(command)) {
    for (const std::string& value : app.get_option(parameter.name)->results()) {
      if (!parameter.IsPath() && !utf8::IsValid(value)) {
        return absl::InvalidArgumentError(
            parameter.name +
            " is not UTF-8; set the terminal's encoding to UTF-8");
      }
      // Not refused: a script may allow a folder that is only sometimes there.
      if (std::error_code ignored;
          parameter.value_name == "DIR" &&
          !std::filesystem::is_directory(value, ignored)) {
        Note(
            absl::StrCat(parameter.name, " ", value,
                         " is no folder, so it has no effect; check the path"));
      }
      values[parameter.name].push_back(value);
    }
  }
  const Invocation call(std::move(values));
  absl::StatusOr<Exit> exit = command.run(call);
  if (exit.ok()) return exit;
  return Report(exit.status(), call.json() || command.prints_only_json,
                AdviceOn(exit.status(), command, call));
}

absl::StatusOr<Exit> Dispatch(Words words) {
  const std::vector<Command> commands = AllCommands();
  const Words all = words;
  std::string name = TakeWord(words);
  const Words leading(all.begin(), std::find(all.begin(), all.end(), name));
  if (name == "help") {
    words.emplace_back("--help");
    name = TakeWord(words);
  }
  if (name.empty() && HasFlag(words, "--version")) {
    return PrintHelp("hedgerow " HEDGEROW_VERSION "\n");
  }
  const bool is_group =
      std::any_of(commands.begin(), commands.end(), [&](const auto& command) {
        return absl::StartsWith(command.name, name + " ");
      });
  const std::string member = is_group ? TakeWord(words) : "";
  if (name.empty() || (is_group && member.empty())) {
    const std::string overview = Overview(commands, name);
    if (HasFlag(words, "--help") || HasFlag(words, "-h")) {
      return PrintHelp(overview);
    }
    RETURN_IF_ERROR(CheckOptions(GlobalParameters(), leading));
    std::fputs(overview.c_str(), stderr);
    return Exit::kRefused;
  }
  if (is_group) absl::StrAppend(&name, " ", member);
  for (const Command& command : commands) {
    if (command.name == name) return Run(command, words);
  }
  // The name may be the value of a misspelt option.
  RETURN_IF_ERROR(CheckOptions(GlobalParameters(), leading));
  return UnknownCommand(commands, name, words);
}

}  // namespace

Exit RunCommandLine(std::vector<std::string> words) {
  const bool json = HasFlag(words, "--json");
  const absl::StatusOr<Exit> exit = Dispatch(std::move(words));
  return exit.ok() ? *exit : Report(exit.status(), json);
}

}  // namespace hedgerow::cli
