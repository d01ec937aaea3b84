#include "core/languages/abnf/lexer.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/automata/compiler/extended_grammar.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow::abnf {
namespace {

// Blanks that a web page or a word processor leaves, besides the space.
bool IsWideBlank(char32_t c) {
  return c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F ||
         c == 0x205F || c == 0x3000;
}

// With a joined file's byte order mark, and the end of a file under DOS.
bool IsInvisible(char32_t c) {
  return c == '\f' || c == '\v' || c == 0x1A || (c >= 0x200B && c <= 0x200F) ||
         c == 0x2060 || c == 0xFEFF;
}

// Takes the blanks off the front of `text`, and returns their width.
int SkipBlanks(std::string_view& text) {
  int width = 0;
  while (utf8::ValidPrefix(text.substr(0, 4)) > 0) {
    size_t length = 0;
    const char32_t c = utf8::Next(text, length);
    if (c == '\t') {
      width += 8 - width % 8;
    } else if (c == ' ' || IsWideBlank(c)) {
      ++width;
    } else if (!IsInvisible(c)) {
      break;
    }
    text.remove_prefix(length);
  }
  return width;
}

std::vector<std::string> WordsOf(std::string_view line) {
  std::vector<std::string> words;
  while (!line.empty()) {
    const size_t size = line.size();
    SkipBlanks(line);
    if (line.empty()) break;
    if (words.empty() || line.size() < size) words.emplace_back();
    words.back() += line.front();
    line.remove_prefix(1);
  }
  return words;
}

bool IsNumber(std::string_view word) {
  return !word.empty() &&
         word.find_first_not_of("0123456789") == std::string_view::npos;
}

// A line that an RFC or a draft puts among its rules:
//   Crocker & Overell   Standards Track   [Page 5]
//   RFC 5234   ABNF   January 2008
//   <CODE BEGINS>
// None could be ABNF, in which no line ends in a count.
bool IsPageFurniture(std::string_view line) {
  const std::vector<std::string> words = WordsOf(line);
  if (words.size() < 2) return false;
  if (words[0] == "<CODE") return words[1] == "BEGINS>" || words[1] == "ENDS>";
  const std::string_view last = words.back();
  const bool is_plain = line.find_first_of("=;\"") == std::string_view::npos;
  if (words[0] == "RFC" && IsNumber(words[1])) {
    return is_plain || (IsNumber(last) && last.size() == 4);
  }
  if (absl::EqualsIgnoreCase(words[0], "Internet-Draft") ||
      absl::EqualsIgnoreCase(words[0] + " " + words[1], "Internet Draft")) {
    return IsNumber(last) && line.find(';') == std::string_view::npos;
  }
  return words[words.size() - 2] == "[Page" && last.ends_with(']') &&
         IsNumber(last.substr(0, last.size() - 1)) &&
         line.find(';') == std::string_view::npos;
}

// RFCs wrap long prose, although ABNF does not allow it.
bool IsOpenProse(const Token& token) {
  return token.kind == Token::kProse && !token.text.ends_with('>');
}

absl::Status OpenProseError(const std::string& file_name, const Token& prose) {
  return ErrorAt(file_name, prose.line, "the closing > is missing");
}

class LineLexer {
 public:
  LineLexer(const std::string& file_name, int number, std::string_view line)
      : file_name_(file_name), number_(number), rest_(line) {}

  absl::Status AppendTokens(std::vector<Token>& tokens) {
    int indent = SkipBlanks(rest_);
    if (!tokens.empty() && IsOpenProse(tokens.back()) && !rest_.empty()) {
      RETURN_IF_ERROR(ContinueProse(tokens.back()));
      indent = Token::kMidLine;
    }
    for (; !rest_.empty() && rest_[0] != ';'; SkipBlanks(rest_)) {
      const std::string_view from = rest_;
      Token token{.line = number_,
                  .indent = std::exchange(indent, Token::kMidLine)};
      RETURN_IF_ERROR(Read(token));
      token.text = from.substr(0, from.size() - rest_.size());
      tokens.push_back(std::move(token));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status Error(const std::string& cause) const {
    return ErrorAt(file_name_, number_, cause);
  }
  bool Take(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }
  // A number too large for its type reads as the largest.
  std::optional<uint32_t> TakeNumber(int base) {
    uint32_t value = UINT32_MAX;
    const char* end =
        std::from_chars(rest_.data(), rest_.data() + rest_.size(), value, base)
            .ptr;
    if (end == rest_.data()) return std::nullopt;
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  // Up to its end, or the line's.
  absl::Status TakeProse() {
    const std::string_view prose =
        rest_.substr(0, std::min(rest_.find('>'), rest_.size()) + 1);
    rest_.remove_prefix(prose.size());
    if (!utf8::IsValid(prose)) return Error("this line is not UTF-8");
    return absl::OkStatus();
  }
  absl::Status ContinueProse(Token& prose) {
    const std::string_view from = rest_;
    RETURN_IF_ERROR(TakeProse());
    const std::string_view more = from.substr(0, from.size() - rest_.size());
    // A forgotten > must not swallow the rules after it.
    if (more.find_first_of("=<") != std::string_view::npos) {
      return OpenProseError(file_name_, prose);
    }
    prose.text.append(" ").append(more);
    SkipBlanks(rest_);
    return absl::OkStatus();
  }

  // A # before a blank is more likely another notation's comment.
  bool AtList() const {
    return rest_.size() > 1 && rest_[0] == '#' &&
           (absl::ascii_isalnum(rest_[1]) ||
            absl::StrContains("([\"%<", rest_[1]));
  }

  absl::Status Read(Token& token) {
    if (absl::ascii_isdigit(rest_[0]) || rest_[0] == '*' || AtList()) {
      return ReadRepeat(token);
    }
    if (Take("\"") || Take("%i\"") || Take("%I\"")) {
      return ReadString(token, /*ignore_case=*/true);
    }
    if (Take("%s\"") || Take("%S\"")) {
      return ReadString(token, /*ignore_case=*/false);
    }
    if (Take("%")) return ReadValues(token);
    if (Take("<")) {
      token.kind = Token::kProse;
      return TakeProse();
    }
    if (absl::ascii_isalpha(rest_[0])) {
      while (!rest_.empty() && (absl::ascii_isalnum(rest_[0]) ||
                                rest_[0] == '-' || rest_[0] == '_')) {
        rest_.remove_prefix(1);
      }
    } else if (Take("=")) {
      token.kind = Take("/") ? Token::kExtend : Token::kDefine;
    } else if (Take("/")) {
      token.kind = Token::kSlash;
    } else if (Take("(") || Take("[")) {
      token.kind = Token::kOpen;
    } else if (Take(")") || Take("]")) {
      token.kind = Token::kClose;
    } else {
      return StrayCharacterError();
    }
    return absl::OkStatus();
  }

  absl::Status StrayCharacterError() const {
    if (utf8::ValidPrefix(rest_) == 0) return Error("this line is not UTF-8");
    size_t offset = 0;
    const char32_t stray = utf8::Next(rest_, offset);
    const char* hint = "";
    if (stray == '|') hint = "; alternatives are separated by /";
    if (stray == '#') {
      hint = "; a comment begins with ; and a list is written 1#element";
    }
    if (rest_.starts_with("::=") || rest_.starts_with(":=")) {
      hint = "; a rule is written name = elements";
    }
    if (stray == '+' || stray == '?' || stray == '{') {
      hint = "; repeats are written *x, 1*x, 2*5x and [x]";
    }
    if (stray == 0) hint = "; UTF-16 needs a byte order mark";
    if (stray == '\'' || stray == U'\u201C' || stray == U'\u201D') {
      hint = "; strings stand in plain double quotes";
    }
    return Error(absl::StrFormat("%s has no meaning here in ABNF%s",
                                 CodePointName(stray), hint));
  }

  absl::Status ReadRepeat(Token& token) {
    token.kind = Token::kRepeat;
    token.least = TakeNumber(10).value_or(0);
    token.is_list = AtList() && Take("#");
    token.most = token.is_list || Take("*")
                     ? TakeNumber(10).value_or(Expression::kUnbounded)
                     : token.least;
    if (token.least == Expression::kUnbounded) {
      return Error("a count must be below 4294967295");
    }
    if (token.least > token.most) {
      return Error(absl::StrFormat("the repeat %d*%d counts backwards",
                                   token.least, token.most));
    }
    return absl::OkStatus();
  }

  absl::Status ReadString(Token& token, bool ignore_case) {
    token.kind = Token::kTerminals;
    const std::string_view inside = rest_.substr(0, rest_.find('"'));
    rest_.remove_prefix(inside.size());
    if (!Take("\"")) return Error("the closing \" is missing");
    if (!utf8::IsValid(inside)) return Error("this line is not UTF-8");
    for (const char32_t c : utf8::Decode(inside)) {
      const bool has_twin = ignore_case && c < 0x80 && absl::ascii_isalpha(c);
      const char32_t twin = has_twin ? c ^ ('a' ^ 'A') : c;
      token.terminals.push_back(CodePointSet({{c, c}, {twin, twin}}));
    }
    return absl::OkStatus();
  }

  absl::Status ReadValues(Token& token) {
    token.kind = Token::kTerminals;
    const int base = Take("x") || Take("X")   ? 16
                     : Take("d") || Take("D") ? 10
                     : Take("b") || Take("B") ? 2
                                              : 0;
    if (base == 0) return Error("after % comes x, d, b, s\" or i\"");
    do {
      const std::optional<uint32_t> first = TakeNumber(base);
      const bool is_range = token.terminals.empty() && Take("-");
      const std::optional<uint32_t> last = is_range ? TakeNumber(base) : first;
      if (!first || !last ||
          (!rest_.empty() && absl::ascii_isdigit(rest_[0]))) {
        return Error(absl::StrFormat("a number in base %d is expected", base));
      }
      if (*first > *last) return Error("a range of values runs backwards");
      if (*first > kLastCodePoint) {
        return Error("a value is past the last code point, %x10FFFF");
      }
      token.terminals.push_back(CodePointSet({CodePointRange{*first, *last}}));
      if (is_range) break;
    } while (Take("."));
    return absl::OkStatus();
  }

  const std::string& file_name_;
  int number_;
  std::string_view rest_;
};

}  // namespace

absl::StatusOr<std::vector<Token>> Tokenise(const std::string& file_name,
                                            std::string_view text) {
  std::vector<Token> tokens;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(line.size());
    if (text.starts_with('\r')) text.remove_prefix(1);
    if (text.starts_with('\n')) text.remove_prefix(1);
    if (IsPageFurniture(line)) continue;
    RETURN_IF_ERROR(LineLexer(file_name, number, line).AppendTokens(tokens));
  }
  if (!tokens.empty() && IsOpenProse(tokens.back())) {
    return OpenProseError(file_name, tokens.back());
  }
  return tokens;
}

absl::Status ErrorAt(const std::string& file_name, int line,
                     const std::string& cause) {
  return BadLanguageError(absl::StrFormat("%s:%d: %s", file_name, line, cause));
}

}  // namespace hedgerow::abnf
