// A line of the shell as words, quoted as in sh. Nothing is expanded.

#ifndef HEDGEROW_CLIENT_CLI_SHELL_WORDS_H_
#define HEDGEROW_CLIENT_CLI_SHELL_WORDS_H_

#include <string>
#include <string_view>
#include <vector>

namespace hedgerow::cli {

struct Word {
  std::string text;
  bool is_quoted = false;  // In any part.

  // Only a sign that stands alone redirects, so <p/> needs no quotes.
  bool Redirects() const { return !is_quoted && (text == "<" || text == ">"); }
};

struct SplitLine {
  std::vector<Word> words;
  bool ends_in_word = false;
  char open_quote = 0;  // That the line leaves open.
};

// A word that begins with # begins a comment.
SplitLine Split(std::string_view line);

// What to type for `text` while `open_quote` is open, or none if it is 0.
std::string Typed(std::string_view text, char open_quote);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_SHELL_WORDS_H_
