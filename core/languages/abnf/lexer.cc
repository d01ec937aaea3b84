#include "core/languages/abnf/lexer.h"

#include <charconv>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "core/automata/compiler/extended_grammar.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow::abnf {
namespace {

constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

// "Crocker & Overell   Standards Track   [Page 5]" or "RFC 5234   ABNF ...".
bool IsPageFurniture(std::string_view line) {
  if (line.starts_with('\f')) line.remove_prefix(1);
  const auto has_number_after = [&](size_t place, std::string_view word) {
    return place != std::string_view::npos &&
           line.substr(place).starts_with(word) &&
           place + word.size() < line.size() &&
           absl::ascii_isdigit(line[place + word.size()]);
  };
  return line.find_first_of("=;\"") == std::string_view::npos &&
         (has_number_after(0, "RFC ") ||
          has_number_after(line.rfind("  [Page "), "  [Page "));
}

class LineLexer {
 public:
  LineLexer(const std::string& file_name, int number, std::string_view line)
      : file_name_(file_name), number_(number), rest_(line) {}

  absl::Status AppendTokens(std::vector<Token>& tokens) {
    int indent = SkipSpace();
    for (; !rest_.empty() && rest_[0] != ';'; SkipSpace()) {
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
  // Returns the width skipped.
  int SkipSpace() {
    for (int width = 0;;) {
      if (Take("\t")) {
        width += 8 - width % 8;
      } else if (Take(" ") || Take(kNoBreakSpace)) {
        ++width;
      } else if (!Take("\f")) {
        return width;
      }
    }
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
  absl::StatusOr<std::string_view> TakeUntil(char closer) {
    const size_t end = rest_.find(closer);
    if (end == std::string_view::npos) {
      return Error(absl::StrFormat("the closing %c is missing", closer));
    }
    const std::string_view inside = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    if (!utf8::IsValid(inside)) return Error("this line is not UTF-8");
    return inside;
  }

  absl::Status Read(Token& token) {
    if (absl::ascii_isdigit(rest_[0]) || rest_[0] == '*') {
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
      return TakeUntil('>').status();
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
    if (stray == '#') hint = "; write a list as x *(\",\" x)";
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
    token.most = Take("*") ? TakeNumber(10).value_or(Expression::kUnbounded)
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
    ASSIGN_OR_RETURN(const std::string_view inside, TakeUntil('"'));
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
  return tokens;
}

absl::Status ErrorAt(const std::string& file_name, int line,
                     const std::string& cause) {
  return BadLanguageError(absl::StrFormat("%s:%d: %s", file_name, line, cause));
}

}  // namespace hedgerow::abnf
