#include "core/languages/regex/regex.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/automata/compiler/compiler.h"
#include "core/base/status.h"
#include "core/base/text_decoder.h"
#include "core/base/utf8.h"
#include "core/languages/regex/classes.h"

namespace hedgerow {
namespace {

constexpr uint32_t kLargestCount = 1000;  // As in RE2.

// How RE2 writes what this escape means in Perl, Java or JavaScript.
const char* AdviceOnEscape(char32_t letter) {
  switch (letter) {
    case 'u':
    case 'U':
      return "; write a code point as \\x{20AC}";
    case 'Z':
      return "; the end of the text is \\z";
    case 'h':
      return "; write [ \\t]";
    case 'R':
      return "; write (?:\\r\\n|\\r|\\n)";
    case 'e':
      return "; write \\x1B";
    default:
      return "";
  }
}

class Parser {
 public:
  Parser(const std::string& file_name, std::string_view pattern)
      : file_name_(file_name), pattern_(pattern), rest_(pattern) {}

  absl::StatusOr<ExtendedGrammar> Parse() && {
    groups_.emplace_back();
    while (!rest_.empty()) {
      piece_ = rest_;
      RETURN_IF_ERROR(ReadPiece());
    }
    if (groups_.size() > 1) {
      piece_ = groups_.back().opening;
      rest_ = piece_.substr(1);
      return Error("is never closed");
    }
    grammar_.rules.push_back({.body = groups_[0].content.Finish(grammar_)});
    return std::move(grammar_);
  }

 private:
  struct Flags {
    bool ignore_case = false;  // i
    bool multi_line = false;   // m
    bool dot_is_any = false;   // s
  };
  struct Group {
    std::string_view opening;
    Flags flags_outside;
    ExpressionBuilder content;
  };
  struct Counts {
    uint32_t least;
    uint32_t most;
  };

  // Blames what has been read of the present piece.
  absl::Status Error(const std::string& cause) const {
    const std::string_view before =
        pattern_.substr(0, pattern_.size() - piece_.size());
    return BadLanguageError(absl::StrFormat(
        "%s:%d: %s in column %d %s", file_name_,
        1 + std::count(before.begin(), before.end(), '\n'),
        piece_.substr(0, piece_.size() - rest_.size()),
        1 + utf8::CountCodePoints(before.substr(before.rfind('\n') + 1)),
        cause));
  }
  absl::Status BackReferenceError() const {
    return Error("refers back to a group, which RE2's syntax does not allow");
  }
  bool Take(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }
  char32_t TakeCodePoint() {
    size_t length = 0;
    const char32_t code_point = utf8::Next(rest_, length);
    rest_.remove_prefix(length);
    return code_point;
  }
  std::optional<std::string> TakeUntil(std::string_view closer) {
    const size_t end = rest_.find(closer);
    if (end == std::string_view::npos) return std::nullopt;
    const std::string_view inside = rest_.substr(0, end);
    rest_.remove_prefix(end + closer.size());
    return std::string(inside);
  }
  // Up to `most` digits. A value past the last code point stays just past it.
  std::optional<uint32_t> TakeDigits(uint32_t base, size_t most = SIZE_MAX) {
    std::optional<uint32_t> value;
    for (; most > 0 && !rest_.empty(); --most, rest_.remove_prefix(1)) {
      const size_t digit = std::string_view("0123456789abcdef")
                               .find(absl::ascii_tolower(rest_[0]));
      if (digit >= base) break;
      value = std::min<uint32_t>(value.value_or(0) * base + digit,
                                 kLastCodePoint + 1);
    }
    return value;
  }

  // Cases are added before negating: (?i)[^k] does not match K.
  CodePointSet Finished(CodePointSet set, bool negated = false) const {
    if (flags_.ignore_case) set = regex::WithOtherCases(set);
    return negated ? set.Complement() : set;
  }
  absl::Status Append(const CodePointSet& set) {
    groups_.back().content.Append(grammar_.Terminal(set));
    return absl::OkStatus();
  }
  absl::Status Append(Assertion assertion) {
    groups_.back().content.Append(
        grammar_.Add({.kind = Expression::kAssertion,
                      .index = static_cast<uint32_t>(assertion)}));
    return absl::OkStatus();
  }

  absl::Status ReadPiece() {
    const bool follows_repeat = std::exchange(just_repeated_, false);
    if (const std::optional<Counts> counts = TakeRepeat()) {
      if (follows_repeat) {
        return Error(piece_[0] == '+'
                         ? "repeats a repeat; RE2 has no possessive repeats"
                         : "repeats a repeat; put that in (?: )");
      }
      return Repeat(*counts);
    }
    if (Take("(")) return Open();
    if (Take(")")) return Close();
    if (Take("[")) return ReadBracketClass();
    if (Take("\\Q")) return ReadQuoted();
    if (Take("|")) {
      groups_.back().content.EndAlternative(grammar_);
      return absl::OkStatus();
    }
    if (Take(".")) {
      return Append(
          (flags_.dot_is_any ? CodePointSet() : CodePointSet::Of('\n'))
              .Complement());
    }
    if (flags_.multi_line && Take("^")) return Append(Assertion::kLineBegin);
    if (flags_.multi_line && Take("$")) return Append(Assertion::kLineEnd);
    if (Take("^") || Take("\\A")) return Append(Assertion::kTextBegin);
    if (Take("$") || Take("\\z")) return Append(Assertion::kTextEnd);
    if (Take("\\b")) return Append(Assertion::kWordBoundary);
    if (Take("\\B")) return Append(Assertion::kNoWordBoundary);
    ASSIGN_OR_RETURN(const std::optional<CodePointSet> named,
                     TakeEscapedClass());
    if (named) return Append(*named);
    ASSIGN_OR_RETURN(const char32_t literal, TakeLiteral());
    return Append(Finished(CodePointSet::Of(literal)));
  }

  // A brace that begins no count, as in {,2} or {01}, is plain text.
  std::optional<Counts> TakeRepeat() {
    if (Take("*")) return Counts{0, Expression::kUnbounded};
    if (Take("+")) return Counts{1, Expression::kUnbounded};
    if (Take("?")) return Counts{0, 1};
    if (!Take("{")) return std::nullopt;
    const auto take_count = [&] { return Take("0") ? 0 : TakeDigits(10); };
    const std::optional<uint32_t> least = take_count();
    if (least) {
      const uint32_t most =
          Take(",") ? take_count().value_or(Expression::kUnbounded) : *least;
      if (Take("}")) return Counts{*least, most};
    }
    rest_ = piece_;
    return std::nullopt;
  }

  absl::Status Repeat(Counts counts) {
    Take("?");  // Laziness does not change which strings match.
    std::vector<uint32_t>& sequence = groups_.back().content.sequence();
    if (sequence.empty()) return Error("has nothing to repeat");
    if (counts.least > counts.most) return Error("counts backwards");
    if ((counts.most == Expression::kUnbounded ? counts.least : counts.most) >
        kLargestCount) {
      return Error(absl::StrFormat("counts past %d", kLargestCount));
    }
    sequence.back() =
        grammar_.Repeat(sequence.back(), counts.least, counts.most);
    just_repeated_ = true;
    return absl::OkStatus();
  }

  absl::Status Open() {
    if (Take("?=") || Take("?!") || Take("?<=") || Take("?<!")) {
      return Error("looks ahead or behind, which RE2's syntax does not allow");
    }
    if (Take("?P=")) return BackReferenceError();
    groups_.push_back({.opening = piece_, .flags_outside = flags_});
    if (Take("?P<") || Take("?<")) {
      const std::optional<std::string> name = TakeUntil(">");
      if (!name || name->empty() ||
          std::any_of(name->begin(), name->end(), [](char c) {
            return absl::ascii_isascii(c) && !absl::ascii_isalnum(c) &&
                   c != '_';
          })) {
        return Error("needs a name of letters, digits and _, and then >");
      }
      return absl::OkStatus();
    }
    return Take("?") ? ReadFlags() : absl::OkStatus();
  }

  absl::Status ReadFlags() {
    for (bool on = true; !rest_.empty();) {
      const char32_t flag = TakeCodePoint();
      if (flag == ':') return absl::OkStatus();
      if (flag == ')') {
        groups_.pop_back();  // The flags hold for the rest of the outer group.
        return absl::OkStatus();
      }
      if (flag == 'i') {
        flags_.ignore_case = on;
      } else if (flag == 'm') {
        flags_.multi_line = on;
      } else if (flag == 's') {
        flags_.dot_is_any = on;
      } else if (flag == '-' && on && rest_.find_first_of(":)") != 0) {
        on = false;
      } else if (flag != 'U') {
        break;
      }
    }
    return Error("is no group that RE2 knows; its flags are i, m, s and U");
  }

  absl::Status Close() {
    if (groups_.size() == 1) return Error("closes no group");
    const uint32_t content = groups_.back().content.Finish(grammar_);
    flags_ = groups_.back().flags_outside;
    groups_.pop_back();
    groups_.back().content.Append(content);
    return absl::OkStatus();
  }

  absl::Status ReadQuoted() {
    while (!rest_.empty() && !Take("\\E")) {
      RETURN_IF_ERROR(Append(Finished(CodePointSet::Of(TakeCodePoint()))));
    }
    return absl::OkStatus();
  }

  absl::Status ReadBracketClass() {
    const bool negated = Take("^");
    std::vector<CodePointRange> ranges;
    do {
      if (rest_.empty()) return Error("has no closing ]");
      ASSIGN_OR_RETURN(const CodePointSet member, TakeClassMember());
      ranges.insert(ranges.end(), member.ranges().begin(),
                    member.ranges().end());
    } while (!Take("]"));
    const CodePointSet set(std::move(ranges));
    return Append(negated ? set.Complement() : set);
  }

  absl::StatusOr<CodePointSet> TakeClassMember() {
    if (rest_.starts_with("[:") &&
        rest_.find(":]", 2) != std::string_view::npos) {
      Take("[:");
      const bool negated = Take("^");
      const auto set = regex::PosixClass(TakeUntil(":]").value_or(""));
      if (!set) return Error("names no POSIX class");
      return Finished(*set, negated);
    }
    ASSIGN_OR_RETURN(const std::optional<CodePointSet> named,
                     TakeEscapedClass());
    if (named) return *named;
    ASSIGN_OR_RETURN(const char32_t first, TakeLiteral());
    char32_t last = first;
    if (rest_.size() >= 2 && rest_[1] != ']' && Take("-")) {
      ASSIGN_OR_RETURN(const auto end, TakeEscapedClass());
      if (end)
        return Error("has a range that ends in a class; write \\- for -");
      ASSIGN_OR_RETURN(last, TakeLiteral());
      if (last < first) return Error("has a range that runs backwards");
    }
    return Finished(CodePointSet({CodePointRange{first, last}}));
  }

  // \d, \pL and the like, if one comes next.
  absl::StatusOr<std::optional<CodePointSet>> TakeEscapedClass() {
    if (rest_.size() < 2 || rest_[0] != '\\') return std::nullopt;
    const char letter = absl::ascii_tolower(rest_[1]);
    bool negated = letter != rest_[1];
    std::optional<CodePointSet> set = regex::PerlClass(letter);
    if (!set && letter != 'p') return std::nullopt;
    rest_.remove_prefix(2);
    if (!set) {
      std::string name;
      if (Take("{")) {
        negated ^= Take("^");
        name = TakeUntil("}").value_or("");
      } else if (!rest_.empty()) {
        utf8::Append(TakeCodePoint(), name);
      }
      set = regex::UnicodeClass(name);
      if (!set) {
        return Error(
            "names no Unicode category or script, as \\p{Lu} and \\p{Greek} "
            "do");
      }
    }
    return Finished(*set, negated);
  }

  absl::StatusOr<char32_t> TakeLiteral() {
    if (!Take("\\")) return TakeCodePoint();
    if (rest_.empty()) return Error("ends the pattern");
    if (Take("x")) return TakeHexEscape();
    const std::string_view digits = rest_;
    if (const std::optional<uint32_t> octal = TakeDigits(8, 3)) {
      if (digits[0] == '0' || digits.size() - rest_.size() > 1) return *octal;
      return BackReferenceError();
    }
    if (Take("k") || Take("g") || Take("8") || Take("9")) {
      return BackReferenceError();
    }
    const char32_t escaped = TakeCodePoint();
    if (escaped < 0x80 && !absl::ascii_isalnum(escaped)) return escaped;
    if (escaped == 'C') return Error("is one byte, but text is code points");
    const size_t control = std::u32string_view(U"afnrtv").find(escaped);
    if (control == std::u32string_view::npos) {
      return Error(absl::StrCat("is no escape", AdviceOnEscape(escaped)));
    }
    return U"\a\f\n\r\t\v"[control];
  }

  absl::StatusOr<char32_t> TakeHexEscape() {
    if (Take("{")) {
      const std::optional<uint32_t> value = TakeDigits(16);
      if (Take("}") && value && *value <= kLastCodePoint) return *value;
    } else if (const std::optional<uint32_t> high = TakeDigits(16, 1)) {
      if (const auto low = TakeDigits(16, 1)) return *high * 16 + *low;
    }
    return Error("needs two hex digits, or a code point in { }");
  }

  const std::string& file_name_;
  std::string_view pattern_;
  std::string_view rest_;
  std::string_view piece_;  // From the present piece to the pattern's end.
  ExtendedGrammar grammar_;
  std::vector<Group> groups_;
  Flags flags_;
  bool just_repeated_ = false;
};

// As in /^a+$/i. Without an anchor or a flag it might be a path.
bool IsBetweenSlashes(std::string_view pattern) {
  const size_t last = pattern.rfind('/');
  if (!pattern.starts_with('/') || last == 0) return false;
  const std::string_view flags = pattern.substr(last + 1);
  return flags.find_first_not_of("gimsu") == std::string_view::npos &&
         (pattern[1] == '^' || pattern[last - 1] == '$' ||
          flags.starts_with('g') || flags == "i");
}

// Of characters that count although they may not seem to.
std::vector<std::string> WarningsOn(std::string_view pattern) {
  std::vector<std::string> warnings;
  if (pattern.ends_with(' ') || pattern.ends_with('\t')) {
    warnings.emplace_back("the blank at the end of the pattern must match too");
  }
  if (pattern.find_first_of("\r\n") != std::string_view::npos) {
    warnings.emplace_back("the line ends inside the pattern must match too");
  }
  if (IsBetweenSlashes(pattern)) {
    warnings.emplace_back(
        "the slashes round the pattern must match too; flags are written (?i)");
  }
  return warnings;
}

}  // namespace

absl::StatusOr<StringLanguage::Pointer> CompileRegex(
    const SourceFiles& source) {
  absl::StatusOr<std::string> pattern = DecodeText(source.name, source.bytes);
  if (!pattern.ok()) {
    return BadLanguageError(std::string{pattern.status().message()});
  }
  const size_t visible_end = pattern->find_last_not_of(" \t\r\n") + 1;
  pattern->resize(
      std::min(pattern->size(), pattern->find_first_of("\r\n", visible_end)));
  ASSIGN_OR_RETURN(ExtendedGrammar grammar,
                   Parser(source.name, *pattern).Parse());
  RETURN_IF_ERROR(grammar.CheckAlphabet(source.name));
  grammar.Trim();
  const absl::StatusOr<Network> network = BuildNetwork(grammar);
  if (!network.ok()) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("%s: %s", source.name, network.status().message()));
  }
  return StringLanguage::FromCompilation(
      ToBnf(*network), CompileAutomaton(*network), WarningsOn(*pattern));
}

}  // namespace hedgerow
