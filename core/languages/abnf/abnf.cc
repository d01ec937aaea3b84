#include "core/languages/abnf/abnf.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/types/span.h"
#include "core/automata/compiler/compiler.h"
#include "core/base/status.h"
#include "core/base/text_decoder.h"
#include "core/languages/abnf/lexer.h"

namespace hedgerow {
namespace {

using abnf::Token;
using Tokens = absl::Span<const Token>;

// None names another, so redefining one leaves the rest as they are.
constexpr std::string_view kCoreRules = R"(
ALPHA = %x41-5A / %x61-7A
BIT = %x30-31
CHAR = %x01-7F
CR = %x0D
CRLF = %x0D.0A
CTL = %x00-1F / %x7F
DIGIT = %x30-39
DQUOTE = %x22
HEXDIG = %x30-39 / %x41-46 / %x61-66
HTAB = %x09
LF = %x0A
LWSP = *([%x0D.0A] (%x20 / %x09))
OCTET = %x00-FF
SP = %x20
VCHAR = %x21-7E
WSP = %x20 / %x09
)";

bool BeginsRule(Tokens tokens) {
  return tokens.size() >= 2 && tokens[0].kind == Token::kName &&
         tokens[0].indent != Token::kMidLine &&
         (tokens[1].kind == Token::kDefine || tokens[1].kind == Token::kExtend);
}

// As in `token = <token, see RFC 9110>`.
bool IsReference(Tokens rule) {
  return rule.size() == 3 && rule[2].kind == Token::kProse;
}

bool SayTheSame(Tokens a, Tokens b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const Token& x, const Token& y) {
                      return x.kind == Token::kTerminals
                                 ? x.kind == y.kind &&
                                       x.terminals == y.terminals
                                 : absl::EqualsIgnoreCase(x.text, y.text);
                    });
}

class Parser {
 public:
  explicit Parser(const std::string& file_name) : file_name_(file_name) {}

  absl::StatusOr<ExtendedGrammar> Parse(std::string_view text,
                                        const std::string& start) && {
    RETURN_IF_ERROR(ReadRules(text, /*are_core=*/false));
    if (facts_.empty()) return ErrorAt(1, "the file has no rule");
    RETURN_IF_ERROR(ReadRules(kCoreRules, /*are_core=*/true));
    RETURN_IF_ERROR(CheckDefined());
    for (uint32_t rule = 0; rule < facts_.size(); ++rule) {
      grammar_.current_rule = rule;
      if (facts_[rule].definition.empty()) {
        facts_[rule].bodies.push_back(*facts_[rule].reference);
      }
      grammar_.rules[rule].body = grammar_.Choice(facts_[rule].bodies);
    }
    if (!start.empty()) {
      const auto rule = numbers_.find(absl::AsciiStrToLower(start));
      if (rule == numbers_.end()) {
        return BadLanguageError(absl::StrCat(
            file_name_, ": there is no rule ", start,
            " to start from; the first is ", grammar_.rules[0].name));
      }
      grammar_.start = rule->second;
    }
    for (const uint32_t id : grammar_.Reachable()) {
      if (const auto prose = prose_.find(id); prose != prose_.end()) {
        return ErrorAt(prose->second.line,
                       "the prose " + prose->second.text +
                           " cannot be checked; write it as ABNF" +
                           ReferenceHint(id));
      }
    }
    return std::move(grammar_);
  }

 private:
  struct RuleFacts {
    int first_seen_on = 0;
    Tokens definition;
    // A definition that is only prose, which gives way to any other.
    std::optional<uint32_t> reference;
    std::vector<uint32_t> bodies;
  };
  // The rule's body, or a bracket that is open.
  struct Group {
    const Token* opener = nullptr;
    const Token* repeat = nullptr;  // For the next element.
    ExpressionBuilder content;
  };

  absl::Status ErrorAt(int line, const std::string& cause) const {
    return abnf::ErrorAt(file_name_, line, cause);
  }

  uint32_t NumberOf(const Token& name) {
    const auto [entry, is_new] =
        numbers_.try_emplace(absl::AsciiStrToLower(name.text), facts_.size());
    if (is_new) {
      facts_.push_back({.first_seen_on = name.line});
      grammar_.rules.push_back({.name = name.text});
    }
    return entry->second;
  }

  // Names them all, since a pasted grammar often leans on another RFC.
  absl::Status CheckDefined() const {
    constexpr size_t kMostNamed = 20;
    int line = 0;
    std::vector<std::string> names;
    for (uint32_t rule = 0; rule < facts_.size(); ++rule) {
      if (!facts_[rule].definition.empty() || facts_[rule].reference) continue;
      if (names.empty()) line = facts_[rule].first_seen_on;
      names.push_back(grammar_.rules[rule].name);
    }
    if (names.empty()) return absl::OkStatus();
    std::string cause = "rule " + names[0] + " is not defined";
    for (size_t i = 1; i < std::min(names.size(), kMostNamed); ++i) {
      absl::StrAppend(&cause, i == 1 ? ", nor " : ", ", names[i]);
    }
    if (names.size() > kMostNamed) {
      absl::StrAppend(&cause, " and ", names.size() - kMostNamed, " more");
    }
    return ErrorAt(line, cause);
  }

  std::string ReferenceHint(uint32_t prose) const {
    const uint32_t rule = grammar_.expressions[prose].owner;
    if (facts_[rule].reference != prose) return "";
    return ", or add the definition of " + grammar_.rules[rule].name +
           " to the file";
  }

  // Prose may mean something else by the name, unless it cites an RFC on ABNF.
  bool WantsCoreRule(uint32_t rule) const {
    const RuleFacts& facts = facts_[rule];
    if (!facts.definition.empty()) return false;
    if (!facts.reference) return true;
    const std::string& prose = prose_.at(*facts.reference).text;
    return absl::StrContains(prose, "5234") ||
           absl::StrContains(prose, "4234") || absl::StrContains(prose, "2234");
  }

  // A rule runs up to the next line that begins with a name and "=", so the
  // margin does not matter.
  absl::Status ReadRules(std::string_view text, bool are_core) {
    std::vector<Token>& all = are_core ? core_tokens_ : tokens_;
    ASSIGN_OR_RETURN(all, abnf::Tokenise(file_name_, text));
    for (Tokens rest = all; !rest.empty();) {
      if (!BeginsRule(rest)) {
        return ErrorAt(rest[0].line, "a rule begins with its name and =");
      }
      size_t length = 2;
      while (length < rest.size() && !BeginsRule(rest.subspan(length))) {
        ++length;
      }
      if (!are_core || WantsCoreRule(NumberOf(rest[0]))) {
        RETURN_IF_ERROR(ReadRule(rest.first(length)));
      }
      rest.remove_prefix(length);
    }
    return absl::OkStatus();
  }

  absl::Status ReadRule(Tokens tokens) {
    const Token& name = tokens[0];
    const uint32_t rule = grammar_.current_rule = NumberOf(name);
    if (tokens[1].kind == Token::kDefine) {
      if (IsReference(tokens)) {
        facts_[rule].reference = Prose(tokens[2]);
        return absl::OkStatus();
      }
      // Grammars that are joined often share a few rules.
      const Tokens earlier = std::exchange(facts_[rule].definition, tokens);
      if (SayTheSame(earlier, tokens)) return absl::OkStatus();
      if (!earlier.empty()) {
        return ErrorAt(
            name.line,
            absl::StrCat("rule ", name.text, " is already defined on line ",
                         earlier[0].line,
                         "; names ignore case, and =/ adds alternatives"));
      }
    }
    groups_.assign(1, {});
    for (const Token& token : tokens.subspan(2)) {
      if (token.kind == Token::kName && token.indent <= name.indent &&
          groups_.size() == 1 && !groups_[0].content.sequence().empty()) {
        return ErrorAt(token.line, "= is missing after " + token.text +
                                       ", or this line must be indented to "
                                       "go on with rule " +
                                       name.text);
      }
      RETURN_IF_ERROR(Read(token));
    }
    if (const Token* opener = groups_.back().opener; opener != nullptr) {
      return ErrorAt(opener->line, opener->text + " is never closed");
    }
    RETURN_IF_ERROR(ExpectElementBefore(tokens.back().line, "the rule's end"));
    facts_[rule].bodies.push_back(groups_[0].content.Finish(grammar_));
    return absl::OkStatus();
  }

  absl::Status ExpectElementBefore(int line, const std::string& what) {
    Group& group = groups_.back();
    if (group.repeat == nullptr && !group.content.sequence().empty()) {
      return absl::OkStatus();
    }
    return ErrorAt(line, "an element is missing before " + what);
  }

  uint32_t Prose(const Token& token) {
    const uint32_t nothing = grammar_.Choice({});
    prose_[nothing] = token;
    return nothing;
  }

  // What RFC 9110 lets a sender write: no element is left out between commas.
  uint32_t List(uint32_t element, uint32_t least, uint32_t most) {
    if (most == 0) return grammar_.Sequence({});
    constexpr uint32_t kUnbounded = Expression::kUnbounded;
    const uint32_t blanks = grammar_.Repeat(
        grammar_.Terminal(CodePointSet({{'\t', '\t'}, {' ', ' '}})), 0,
        kUnbounded);
    const uint32_t another = grammar_.Sequence(
        {blanks, grammar_.Terminal(CodePointSet::Of(',')), blanks, element});
    const uint32_t list = grammar_.Sequence(
        {element, grammar_.Repeat(another, std::max(least, 1U) - 1,
                                  most == kUnbounded ? most : most - 1)});
    return least == 0 ? grammar_.Repeat(list, 0, 1) : list;
  }

  void Append(uint32_t element) {
    Group& group = groups_.back();
    if (const Token* repeat = std::exchange(group.repeat, nullptr)) {
      element = repeat->is_list
                    ? List(element, repeat->least, repeat->most)
                    : grammar_.Repeat(element, repeat->least, repeat->most);
    }
    group.content.Append(element);
  }

  absl::Status Close(const Token& closer) {
    const Token* opener = groups_.back().opener;
    const bool is_option = closer.text == "]";
    if (opener == nullptr || (opener->text == "[") != is_option) {
      return ErrorAt(closer.line, closer.text + " has no opening bracket");
    }
    RETURN_IF_ERROR(ExpectElementBefore(closer.line, closer.text));
    const uint32_t content = groups_.back().content.Finish(grammar_);
    groups_.pop_back();
    Append(is_option ? grammar_.Repeat(content, 0, 1) : content);
    return absl::OkStatus();
  }

  absl::Status Read(const Token& token) {
    switch (token.kind) {
      case Token::kName:
        Append(grammar_.Add(
            {.kind = Expression::kRule, .index = NumberOf(token)}));
        break;
      case Token::kTerminals: {
        std::vector<uint32_t> parts;
        for (const CodePointSet& set : token.terminals) {
          parts.push_back(grammar_.Terminal(set));
        }
        Append(grammar_.Sequence(std::move(parts)));
        break;
      }
      case Token::kProse:
        Append(Prose(token));
        break;
      case Token::kRepeat:
        if (std::exchange(groups_.back().repeat, &token) != nullptr) {
          return ErrorAt(token.line, "a repeat of a repeat needs brackets");
        }
        break;
      case Token::kSlash:
        RETURN_IF_ERROR(ExpectElementBefore(token.line, token.text));
        groups_.back().content.EndAlternative(grammar_);
        break;
      case Token::kOpen:
        groups_.push_back({.opener = &token});
        break;
      case Token::kClose:
        return Close(token);
      case Token::kDefine:
      case Token::kExtend:
        return ErrorAt(token.line, "a rule must begin on a line of its own");
    }
    return absl::OkStatus();
  }

  const std::string& file_name_;
  std::vector<Token> tokens_;
  std::vector<Token> core_tokens_;
  ExtendedGrammar grammar_;
  std::map<std::string, uint32_t> numbers_;  // By lower-case name.
  std::vector<RuleFacts> facts_;
  std::map<uint32_t, Token> prose_;  // By expression.
  std::vector<Group> groups_;
};

// Many RFCs spell UTF-8 out, with a rule for the bytes that go on a character.
std::vector<std::string> WarningsOn(const ExtendedGrammar& grammar) {
  const CodePointSet later_bytes({CodePointRange{0x80, 0xBF}});
  for (const uint32_t id : grammar.Reachable()) {
    const Expression& expression = grammar.expressions[id];
    if (expression.kind == Expression::kTerminal &&
        grammar.sets[expression.index] == later_bytes) {
      return {"rule " + grammar.rules[expression.owner].name +
              " seems to mean bytes of UTF-8, but values are code points; "
              "--encoding latin1 reads a text byte by byte"};
    }
  }
  return {};
}

}  // namespace

absl::StatusOr<StringLanguage::Pointer> CompileAbnf(const SourceFiles& source,
                                                    const std::string& start) {
  // Bytes that do not decode may all be in comments; the lexer will tell.
  const std::string text =
      DecodeText(source.name, source.bytes).value_or(source.bytes);
  ASSIGN_OR_RETURN(ExtendedGrammar grammar,
                   Parser(source.name).Parse(text, start));
  RETURN_IF_ERROR(grammar.CheckAlphabet(source.name));
  grammar.Trim();
  Grammar bnf = grammar.ToBnf();
  std::vector<std::string> warnings = WarningsOn(grammar);
  return StringLanguage::FromCompilation(std::move(bnf),
                                         CompileAutomaton(std::move(grammar)),
                                         std::move(warnings));
}

}  // namespace hedgerow
