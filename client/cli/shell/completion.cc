#include "client/cli/shell/completion.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/numbers.h"
#include "client/cli/commands.h"
#include "client/cli/names.h"
#include "client/cli/shell/words.h"
#include "core/base/sorted.h"
#include "core/base/utf8.h"

namespace hedgerow::cli {
namespace {

struct Choices {
  Names names;
  size_t start = 0;  // Where in the partial word they begin.
  bool ends_word = true;
};

// The words that may follow `typed` in a command's name.
Names CommandWords(const std::string& typed) {
  Names words;
  if (typed.empty()) words = {"exit", "help", "quit"};
  for (const Command& command : AllCommands()) {
    if (!command.name.starts_with(typed) || command.name == "shell") continue;
    const std::string rest = command.name.substr(typed.size());
    words.push_back(rest.substr(0, rest.find(' ')));
  }
  return words;
}

// Follows the words before the cursor through one command's parameters.
class Cursor {
 public:
  explicit Cursor(const Command& command)
      : command_(command), parameters_(ParametersOf(command)) {}

  void Pass(const Word& word) {
    if (!awaited_.empty()) {
      values_[std::exchange(awaited_, {})] = word.text;
    } else if (word.Redirects()) {
      awaited_ = "FILE";
    } else if (takes_options_ && word.text.starts_with("--")) {
      takes_options_ = word.text != "--";
      const Parameter* option = FindParameter(parameters_, word.text);
      if (option != nullptr && option->use != Parameter::kFlag) {
        awaited_ = option->name;
      }
    } else {
      values_[NextPositional()] = word.text;
    }
  }

  Choices ChoicesFor(const std::string& partial, const Client& client) {
    if (awaited_.empty() && takes_options_ && partial.starts_with('-')) {
      return {OptionNames(parameters_)};
    }
    const std::string name = awaited_.empty() ? NextPositional() : awaited_;
    const Parameter* parameter = FindParameter(parameters_, name);
    const size_t last_step = partial.rfind('/') + 1;
    if (name == "FILE" || (parameter != nullptr && parameter->IsPath())) {
      return {FileNames(partial.substr(0, last_step)), last_step};
    }
    if (name == "--algorithm") return {AlgorithmNames()};
    if (name == "--format") return {Names{"dot", "svg"}};
    if (name == "--language") return {LanguageNames(client)};
    if (name == "DOC" || name == "NAME") {
      if (command_.MakesName()) return {};
      return {name == "DOC" ? DocumentNames(client) : LanguageNames(client)};
    }
    if (name == "LABEL") return {FittingLabels(client)};
    if (!partial.starts_with('/') || name == "TEXT") return {};
    return {Labels(client, {}), last_step, /*ends_word=*/false};
  }

 private:
  std::string NextPositional() const {
    for (const Parameter& parameter : parameters_) {
      if (!parameter.IsOption() && !values_.contains(parameter.name)) {
        return parameter.name;
      }
    }
    return "";
  }

  Names Labels(const Client& client, v1::SuggestRequest request) {
    request.set_document(values_["DOC"]);
    return LabelNames(client, std::move(request));
  }

  // For a new child those that fit there, if any do.
  Names FittingLabels(const Client& client) {
    if (!values_.contains("PARENT")) return Labels(client, {});
    v1::SuggestRequest place;
    uint64_t node = 0;
    if (absl::SimpleAtoi(values_["PARENT"], &node)) {
      place.set_parent(node);
    } else {
      place.set_parent_path(values_["PARENT"]);
    }
    if (absl::SimpleAtoi(values_["--before"], &node)) {
      place.set_before(node);
    } else if (!values_["--before"].empty()) {
      place.set_before_path(values_["--before"]);
    }
    const Names fitting = Labels(client, place);
    return fitting.empty() ? Labels(client, {}) : fitting;
  }

  const Command& command_;
  const std::vector<Parameter> parameters_;
  std::map<std::string, std::string> values_;
  std::string awaited_;  // The parameter whose value comes next.
  bool takes_options_ = true;
};

Choices ChoicesAfter(const std::vector<Word>& words, const std::string& partial,
                     const Client& client) {
  const bool asks_help = !words.empty() && words[0].text == "help";
  std::string typed;
  for (size_t i = asks_help ? 1 : 0; i < words.size(); ++i) {
    typed += words[i].text;
    for (const Command& command : AllCommands()) {
      if (command.name != typed) continue;
      if (asks_help) return {};
      Cursor cursor(command);
      while (++i < words.size()) cursor.Pass(words[i]);
      return cursor.ChoicesFor(partial, client);
    }
    typed += ' ';
  }
  return {CommandWords(typed)};
}

std::string CommonPrefix(const Names& sorted) {
  const std::string& first = sorted.front();
  const std::string& last = sorted.back();
  const std::string prefix(
      first.begin(),
      std::mismatch(first.begin(), first.end(), last.begin(), last.end())
          .first);
  return prefix.substr(0, utf8::ValidPrefix(prefix));
}

}  // namespace

Completion Complete(std::string_view line, const Client& client) {
  if (!utf8::IsValid(line)) return {};
  SplitLine split = Split(line);
  std::string partial;
  if (split.ends_in_word) {
    partial = split.words.back().text;
    split.words.pop_back();
  }
  Choices choices = ChoicesAfter(split.words, partial, client);
  partial.erase(0, choices.start);
  Names& names = choices.names;
  std::erase_if(names, [&](auto& name) { return !name.starts_with(partial); });
  if (names.empty()) return {};
  SortAndDeduplicate(names);
  std::string insertion =
      Typed(CommonPrefix(names).substr(partial.size()), split.open_quote);
  if (names.size() == 1 && choices.ends_word && !names[0].ends_with('/')) {
    if (split.open_quote != 0) insertion += split.open_quote;
    insertion += ' ';
  }
  return {std::move(insertion), std::move(names)};
}

}  // namespace hedgerow::cli
