#include "client/cli/usage.h"

#include <algorithm>
#include <set>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/names.h"
#include "core/base/spelling.h"

namespace hedgerow::cli {
namespace {

// What other tools call the same thing.
struct Synonym {
  std::string_view typed;
  const char* meant;
};
constexpr Synonym kSynonyms[] = {
    {"add", "add-child"},
    {"cat", "export"},
    {"dump", "export"},
    {"get", "export"},
    {"import", "load"},
    {"info", "describe"},
    {"language delete", "language remove"},
    {"language drop", "language remove"},
    {"language ls", "language list"},
    {"language rm", "language remove"},
    {"ls", "list"},
    {"remove", "drop"},
    {"rename", "relabel"},
    {"rm", "drop"},
    {"show", "describe"},
    {"status", "health"},
    {"validate", "check"},
    {"version", "--version"},
};

std::string CommandMeant(const std::vector<Command>& commands,
                         const std::string& name, const Names& rest) {
  for (const Synonym& synonym : kSynonyms) {
    if (synonym.typed == name) return synonym.meant;
  }
  // The words that may stand where the last of `name` does.
  const size_t last = name.rfind(' ') + 1;
  const std::string group = name.substr(0, last);
  Names words;
  for (const Command& command : commands) {
    if (!command.name.starts_with(group)) continue;
    words.push_back(
        command.name.substr(last, command.name.find(' ', last) - last));
  }
  const std::string word = NearestName(name.substr(last), words);
  if (!word.empty()) return group + word;
  const auto late =
      std::find_first_of(rest.begin(), rest.end(), words.begin(), words.end());
  return late == rest.end()
             ? ""
             : absl::StrCat(group, *late, " ", name.substr(last));
}

bool LooksLikeOption(const std::string& word) {
  const size_t dashes = word.find_first_not_of('-');
  return (dashes == 1 || dashes == 2) && absl::ascii_isalpha(word[dashes]);
}

absl::Status UnknownOption(const std::vector<Parameter>& parameters,
                           const std::string& name) {
  Names names = OptionNames(parameters);
  const std::string meant =
      FindParameter(parameters, "-" + name) != nullptr
          ? "-" + name
          : NearestName(name.starts_with("--") ? name : "-" + name, names);
  std::string advice;
  if (!meant.empty()) {
    advice = absl::StrCat("did you mean ", meant, "?");
  } else if (FindParameter(parameters, "TEXT") != nullptr) {
    advice = "put -- before a TEXT that begins with a dash";
  } else {
    std::sort(names.begin(), names.end());
    advice = "there are " + absl::StrJoin(names, ", ");
  }
  return absl::InvalidArgumentError(
      absl::StrCat("there is no option ", name, " here; ", advice));
}

}  // namespace

std::string UsageText(const Command& command) {
  std::string text = "Usage: hedgerow " + command.name;
  bool has_options = false;
  for (const Parameter& parameter : command.parameters) {
    const bool is_required = parameter.use == Parameter::kRequired;
    if (!parameter.IsOption()) {
      absl::StrAppend(&text, is_required ? " " : " [", parameter.name,
                      is_required ? "" : "]");
    } else if (is_required) {
      absl::StrAppend(&text, " ", parameter.name, " ", parameter.value_name);
    } else {
      has_options = true;
    }
  }
  if (has_options) {
    absl::StrAppend(&text, " [OPTIONS], which `hedgerow ", command.name,
                    " --help` lists");
  }
  if (command.parameters.empty()) return text;
  return absl::StrCat(text, "\nExample: hedgerow ", command.example);
}

absl::Status UnknownCommand(const std::vector<Command>& commands,
                            const std::string& name,
                            const std::vector<std::string>& rest) {
  const std::string meant = CommandMeant(commands, name, rest);
  return absl::InvalidArgumentError(absl::StrFormat(
      "there is no command \"%s\"; %s`hedgerow --help` lists them", name,
      meant.empty() ? "" : absl::StrCat("did you mean \"", meant, "\"? ")));
}

absl::Status CheckOptions(const std::vector<Parameter>& parameters,
                          const std::vector<std::string>& words) {
  std::set<std::string> given;
  for (size_t i = 0; i < words.size() && words[i] != "--"; ++i) {
    const std::string name = words[i].substr(0, words[i].find('='));
    if (!LooksLikeOption(name) || name == "--help" || name == "-h") continue;
    const Parameter* option = FindParameter(parameters, name);
    if (option == nullptr) return UnknownOption(parameters, name);
    if (option->use != Parameter::kFlag &&
        option->use != Parameter::kRepeated && !given.insert(name).second) {
      return absl::InvalidArgumentError("give " + name + " only once");
    }
    if (option->use != Parameter::kFlag && name == words[i] &&
        ++i == words.size()) {
      return absl::InvalidArgumentError(
          absl::StrCat(name, " needs its ", option->value_name, " after it"));
    }
  }
  return absl::OkStatus();
}

}  // namespace hedgerow::cli
