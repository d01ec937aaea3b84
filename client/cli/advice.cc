#include "client/cli/advice.h"

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/names.h"
#include "client/cli/shell/words.h"
#include "client/cli/usage.h"
#include "core/base/spelling.h"
#include "core/base/status.h"

namespace hedgerow::cli {
namespace {

bool IsFile(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

bool EndsInOneOf(const std::string& path, const Names& endings) {
  return std::any_of(endings.begin(), endings.end(), [&](const auto& ending) {
    return absl::EndsWithIgnoreCase(path, ending);
  });
}

// A .json file may as well be a document.
bool IsSchemaOrGrammar(const std::string& path) {
  return EndsInOneOf(path, {".dtd", ".rng", ".abnf", ".regex"});
}

// Empty, or a sentence and a space.
std::string Guess(const std::string& word, const Names& names,
                  const std::string& prefix = "") {
  const std::string meant = NearestName(word, names);
  return meant.empty() ? ""
                       : absl::StrCat("Did you mean \"", prefix, meant, "\"? ");
}

class Adviser {
 public:
  Adviser(const absl::Status& error, const Command& command,
          const Invocation& call)
      : error_(error), command_(command), call_(call) {}

  std::string Advise() const {
    if (Says("add --allow")) return "";
    if (FaultOf(error_) == Fault::kUnreadableDocument) return OnBadDocument();
    if (FaultOf(error_) == Fault::kBadLanguage) return OnBadLanguage();
    for (const Parameter& parameter : ParametersOf(command_)) {
      const std::string path = call_.Text(parameter.name);
      if (parameter.IsPath() && Says("cannot read " + path + ": ")) {
        return OnUnreadFile(parameter, path);
      }
    }
    switch (error_.code()) {
      case absl::StatusCode::kUnavailable:
        return OnNoServer();
      case absl::StatusCode::kUnauthenticated:
        return "Set HEDGEROW_TOKEN or --token-file to the server's token.";
      case absl::StatusCode::kUnimplemented:
        return "The server is older than this command, or is no hedgerowd; "
               "check --server.";
      case absl::StatusCode::kDeadlineExceeded:
        return "Give a longer --timeout. A change may still have been made, "
               "so look before you repeat it.";
      case absl::StatusCode::kNotFound:
        return OnNotFound();
      case absl::StatusCode::kAlreadyExists:
        return absl::StrCat("Choose another name, or first run `hedgerow ",
                            call_.Has("DOC")
                                ? "drop " + Word("DOC")
                                : "language remove " + Word("NAME"),
                            "`.");
      case absl::StatusCode::kAborted:
        if (!call_.Has("--expect-revision")) return "Run the command again.";
        return absl::StrFormat(
            "`hedgerow watch %s --from REVISION` shows what has changed; then "
            "expect the new revision.",
            Word("DOC"));
      case absl::StatusCode::kOutOfRange:
        if (command_.name == "watch") return "";
        return "Positions count from 0, and BEGIN:END stops before END.";
      case absl::StatusCode::kResourceExhausted:
        if (Says("larger than max")) {
          return "Send less at once, or start hedgerowd with a greater "
                 "--max-message-size.";
        }
        return Says("the server's --") ? "Stay within that limit, or start "
                                         "hedgerowd with a greater one."
                                       : "";
      case absl::StatusCode::kFailedPrecondition:
        if (Says("would leave the document invalid")) {
          return "Nothing has changed. Correct the operations, or leave out "
                 "--require-valid.";
        }
        return "";
      case absl::StatusCode::kInvalidArgument:
        return OnWrongArgument();
      default:
        return "";
    }
  }

 private:
  bool Says(const std::string& text) const {
    return absl::StrContains(error_.message(), text);
  }
  // A parameter's value, as it would be typed.
  std::string Word(const std::string& name) const {
    return Typed(call_.Text(name), 0);
  }
  Names Ask(Names (*names)(const Client&)) const {
    const auto client = call_.ConnectForHints();
    return client.ok() ? names(**client) : Names();
  }

  std::string OnNoServer() const {
    if (Says("shutting down") || Says("has ended the call")) {
      return "Try again once the server is back.";
    }
    return call_.UsesTls()
               ? "Check that hedgerowd runs there with --tls-cert, and give "
                 "that certificate to --tls-ca."
               : "Start one with `hedgerowd`, or name another with --server. A "
                 "server with TLS needs --tls or --tls-ca.";
  }

  std::string OnBadDocument() const {
    const bool is_check = command_.name == "check";
    if (is_check && IsSchemaOrGrammar(call_.Text("FILE"))) {
      return absl::StrCat(
          "A language file goes after --against: `hedgerow check [FILE] "
          "--against ",
          Word("FILE"), "`.");
    }
    if (Says("expected the root element")) {
      return absl::StrCat(
          "It was read as XML. For other text, name a string language with ",
          is_check ? "--against FILE." : "--language NAME.");
    }
    return Says("UTF-") || Says("encoding")
               ? "If the file has another encoding, name it with --encoding."
               : "Correct the file at that place, and run the command again.";
  }

  std::string OnBadLanguage() const {
    const bool is_add = command_.name == "language add";
    const std::string file = call_.Text(is_add ? "FILE" : "--against");
    if (!is_add && !IsSchemaOrGrammar(file) &&
        IsSchemaOrGrammar(call_.Text("FILE"))) {
      return absl::StrFormat(
          "The language file goes after --against: `hedgerow check %s "
          "--against %s`.",
          Word("--against"), Word("FILE"));
    }
    if (EndsInOneOf(file, {".rnc"})) {
      return "Convert the compact syntax to .rng first, for example with "
             "trang.";
    }
    if (EndsInOneOf(file, {".xsd", ".sch"})) {
      return "XML Schema and Schematron are not read; give a DTD or a RELAX NG "
             "schema.";
    }
    if (Says("name ends in")) {
      return "Name a schema, grammar or automaton, or give the file its "
             "ending.";
    }
    if (call_.Has("--start") && Says(call_.Text("--start"))) {
      return "Give --start a name that the file defines, or leave it out.";
    }
    return "Correct the file at that place, and run the command again.";
  }

  std::string OnUnreadFile(const Parameter& parameter,
                           const std::string& path) const {
    const std::string name = call_.Has("DOC") ? "DOC" : "NAME";
    if (parameter.name == "FILE" && IsFile(call_.Text(name))) {
      return absl::StrFormat(
          "The name comes before the file: `hedgerow %s %s %s`.", command_.name,
          Word("FILE"), Word(name));
    }
    if (command_.name == "apply" && path.starts_with('{')) {
      return "Operations come from a file or from standard input.\n" +
             UsageText(command_);
    }
    if (!absl::IsNotFound(error_)) return "Name a file that you may read.";
    const size_t last_step = path.rfind('/') + 1;
    const std::string folder = path.substr(0, last_step);
    std::error_code ignored;
    return absl::StrCat(
        Guess(path.substr(last_step), FileNames(folder), folder),
        "Check the path",
        path.starts_with('/')
            ? ""
            : ", which starts at " +
                  std::filesystem::current_path(ignored).string(),
        ".");
  }

  std::string OnNotFound() const {
    if (Says("there is no document")) return OnNoDocument();
    if (Says("there is no language")) return OnNoLanguage();
    if (!Says("has no node")) return "";
    return absl::StrFormat(
        "%s`hedgerow draw %s` shows nodes with their numbers, and `hedgerow "
        "export %s` the whole text.",
        GuessLastStep(), Word("DOC"), Word("DOC"));
  }

  // The error names a path as far as its first wrong step.
  std::string GuessLastStep() const {
    const std::string message{error_.message()};
    const auto client = call_.ConnectForHints();
    if (!Says("has no node /") || !client.ok()) return "";
    const std::string step = message.substr(message.rfind('/') + 1);
    const std::string label = step.substr(0, step.find('['));
    v1::SuggestRequest request;
    request.set_document(call_.Text("DOC"));
    const Names labels = LabelNames(**client, request);
    return absl::c_linear_search(labels, label) ? "" : Guess(label, labels);
  }

  std::string OnNoDocument() const {
    const std::string name = call_.Text("DOC");
    if (IsFile(name)) {
      if (command_.name == "apply") return UsageText(command_);
      return absl::StrFormat(
          "That is a file: `hedgerow load NAME %s` makes a document of it, and "
          "`hedgerow check %s` judges it.",
          Word("DOC"), Word("DOC"));
    }
    if (absl::c_linear_search(Ask(LanguageNames), name)) {
      return "That is a language; `hedgerow list` shows the documents.";
    }
    const Names documents = Ask(DocumentNames);
    return Guess(name, documents) +
           "`hedgerow list` shows the documents, and `hedgerow load` or "
           "`hedgerow create` makes one.";
  }

  std::string OnNoLanguage() const {
    const char* parameter = call_.Has("--language") ? "--language" : "NAME";
    const std::string name = call_.Text(parameter);
    if (IsFile(name)) {
      return absl::StrFormat(
          "That is a file: run `hedgerow language add NAME %s`, and then use "
          "that NAME.",
          Word(parameter));
    }
    return Guess(name, Ask(LanguageNames)) +
           "`hedgerow language list` shows the languages, and `hedgerow "
           "language add` makes one.";
  }

  std::string OnWrongArgument() const {
    const std::string algorithm = call_.Text("--algorithm");
    if (!algorithm.empty() && Says('"' + algorithm + '"')) {
      return (absl::c_linear_search(AlgorithmNames(), algorithm)
                  ? ""
                  : Guess(algorithm, AlgorithmNames())) +
             "Leave out --algorithm for the default.";
    }
    if (Says("is a string")) {
      return "A string takes `insert DOC POSITION TEXT`, `relabel DOC POSITION "
             "LABEL`, `delete DOC BEGIN:END` and `query DOC [BEGIN:END]`.";
    }
    if (Says("is a tree")) {
      return "A tree takes `add-child DOC PARENT LABEL`, `relabel DOC NODE "
             "LABEL`, `delete DOC NODE` and `query DOC [NODE]`.";
    }
    if (Says("root cannot be deleted")) {
      return absl::StrCat("`hedgerow drop ", Word("DOC"),
                          "` removes the whole document.");
    }
    if (Says("one code point"))
      return "For longer text, use `replace DOC BEGIN:END TEXT`.";
    if (command_.name == "add-child" &&
        (Says("XML name") || Says("fragment"))) {
      return "LABEL is a name such as para or, with --xml, an element such as "
             "'<para>text</para>'.";
    }
    if (Says("encoding") && !Says("iconv"))
      return "`iconv -l` lists the encodings.";
    return UsageText(command_);
  }

  const absl::Status& error_;
  const Command& command_;
  const Invocation& call_;
};

}  // namespace

std::string AdviceOn(const absl::Status& error, const Command& command,
                     const Invocation& call) {
  return Adviser(error, command, call).Advise();
}

}  // namespace hedgerow::cli
