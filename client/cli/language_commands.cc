// `hedgerow language ...`

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/files.h"
#include "core/base/status.h"

namespace hedgerow::cli {
namespace {

std::string LanguageLine(const v1::Language& language) {
  return absl::StrCat(language.name(), ": ", LanguageText(language), "\n");
}

absl::StatusOr<Exit> PrintLanguage(const Invocation& call,
                                   const v1::Language& language) {
  std::string text = LanguageLine(language);
  for (const std::string& note : language.notes()) {
    absl::StrAppend(&text, "  ", note, "\n");
  }
  return Print(call, language, text);
}

absl::StatusOr<Exit> AddLanguage(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(
      const v1::Language language,
      AddLanguageFile(*client, call.Text("NAME"), call.Text("FILE"),
                      call.Text("--start"), call.All("--allow")));
  return PrintLanguage(call, language);
}

absl::StatusOr<Exit> ListLanguages(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->ListLanguages());
  if (reply.languages().empty()) {
    Hint("there are no languages; `hedgerow language add` makes one");
  }
  std::string text;
  for (const v1::Language& language : reply.languages()) {
    text += LanguageLine(language);
  }
  return Print(call, reply, text);
}

absl::StatusOr<Exit> ShowLanguage(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto language, client->GetLanguage(call.Text("NAME")));
  return PrintLanguage(call, language);
}

absl::StatusOr<Exit> RemoveLanguage(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  RETURN_IF_ERROR(client->RemoveLanguage(call.Text("NAME")));
  return Print(call, v1::RemoveLanguageResponse(),
               absl::StrCat("removed ", call.Text("NAME"), "\n"));
}

}  // namespace

std::vector<Command> LanguageCommands() {
  const Parameter name{"NAME", Parameter::kRequired, "The language's name"};
  return {
      {"language add",
       "Compile a schema, grammar or automaton and keep it under a name",
       "language add json examples/languages/json.abnf",
       {name,
        {"FILE", Parameter::kRequired, ".dtd, .rng, .abnf, .regex or .json"},
        StartParameter(),
        AllowParameter()},
       AddLanguage},
      {"language list",
       "List the languages",
       "language list",
       {},
       ListLanguages},
      {"language show",
       "Show what a language compiled to",
       "language show json",
       {name},
       ShowLanguage},
      {"language remove",
       "Remove a language that no document uses",
       "language remove json",
       {name},
       RemoveLanguage},
  };
}

}  // namespace hedgerow::cli
