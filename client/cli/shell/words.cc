#include "client/cli/shell/words.h"

#include <utility>

#include "absl/strings/ascii.h"

namespace hedgerow::cli {
namespace {

// Whether a backslash before `symbol` stands for it alone.
bool IsEscapable(char symbol, char quote) {
  return quote == 0 || (quote == '"' && (symbol == '"' || symbol == '\\'));
}

}  // namespace

SplitLine Split(std::string_view line) {
  SplitLine split;
  char& quote = split.open_quote;
  for (size_t i = 0; i < line.size(); ++i) {
    const char symbol = line[i];
    if (quote == 0 && absl::ascii_isspace(symbol)) {
      split.ends_in_word = false;
      continue;
    }
    if (!split.ends_in_word && symbol == '#') break;
    if (!std::exchange(split.ends_in_word, true)) split.words.emplace_back();
    Word& word = split.words.back();
    if (symbol == '\\' && i + 1 < line.size() &&
        IsEscapable(line[i + 1], quote)) {
      word.text += line[++i];
      word.is_quoted = true;
    } else if (quote == 0 ? symbol == '"' || symbol == '\'' : symbol == quote) {
      quote = quote == 0 ? symbol : '\0';
      word.is_quoted = true;
    } else {
      word.text += symbol;
    }
  }
  return split;
}

std::string Typed(std::string_view text, char open_quote) {
  constexpr std::string_view kSpecial = " \t\\\"'#<>";
  std::string typed;
  for (const char symbol : text) {
    if (open_quote == '\'' && symbol == '\'') {
      typed += R"('\')";
    } else if (kSpecial.find(symbol) != kSpecial.npos &&
               IsEscapable(symbol, open_quote)) {
      typed += '\\';
    }
    typed += symbol;
  }
  return typed;
}

}  // namespace hedgerow::cli
