#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

struct GrammarCase {
  std::string grammar;
  const char* valid;
  const char* invalid;
};

LanguagePointer CheckCase(const GrammarCase& each) {
  SCOPED_TRACE(each.grammar);
  LanguagePointer language = Must(Abnf(each.grammar));
  EXPECT_TRUE(Matches(language, each.valid));
  EXPECT_FALSE(Matches(language, each.invalid));
  return language;
}

TEST(Abnf, ReadsTheNotation) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {R"(a = "Ab" %i"c" %s"D")", "aBCD", "abcd"},
           {"a = %x41.42 %d67-68 %b1000101 %X1F600", "ABDE\U0001F600", "ABEE"},
           {"a = %x80-FFFFFFFF", "\U0010FFFF", "a"},
           {R"(a = 2"x" 1*2"y" *1"z" 2*"w" ["v"])", "xxyyww", "xxyyyww"},
           {R"(a = ("x" / "xy") "z")", "xyz", "xy"},
           {"a = \"x\"\nA =/ \"y\"", "y", "xy"},
           {"a = 2HEXDIG LWSP crlf", "fA \r\n \r\n", "fg\r\n"},
           {"a = digit HEXDIG\nDIGIT = \"x\"", "x1", "11"},
           {"a = ALPHA\nALPHA =/ \"_\"", "_", "1"},
           {"a = \";\" ; \"comment\n  \"x\"", ";x", ";"},
           {"a = \"x\" 0<never>\nb = <unreached>", "x", ""},
           {"a = \"x\" / b\nb = \"y\" b", "x", "y"},
           {"a = \"x\"\nb = <see; [RFC 1],\n\n  Section 2> / a", "x", ""},
           {"a = \"x\" ; see  [Page 5]", "x", ""},
           {"a = \"x\"\n RFC 2\"y\" ; 1\nRFC = \"\"", "xyy", "x"},
           {"a = \"x\" ; caf\xE9", "x", "y"}}) {
    CheckCase(each);
  }
}

TEST(Abnf, ReadsTheListsOfHttp) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {"a = #DIGIT", "", "1,"},
           {"a = #(1*DIGIT)", "1 ,\t22,3", "1,,2"},
           {"a = 1#DIGIT", "1", ""},
           {R"(a = 2#3"x")", "x, x, x", "x"},
           {R"(a = #2"x")", "x, x", "x,x,x"},
           {R"(a = "x" / "[" #a "]")", "[x, [], [x]]", "[x x]"}}) {
    EXPECT_EQ(CheckCase(each)->Summary().algorithm, "rope");
  }
}

TEST(Abnf, ReadsGrammarsThatWereJoined) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {"a = b\nb = <b, see RFC 9999>\nb = \"x\"", "x", ""},
           {"a = b\nb = \"x\"\nb = <see above>\nb = <or there>", "x", ""},
           {"a = DIGIT\nDIGIT = <Defined in RFC 5234>", "1", "x"},
           {"a = b\nb = 2%x78 ; one\nB = 2%d120 ; other", "xx", "x"}}) {
    CheckCase(each);
  }
}

TEST(Abnf, NotesRulesThatSpellOutUtf8) {
  const LanguagePointer language =
      Must(Abnf("a = *(%x20-7E / %xC2-DF more)\nmore = %x80-BF"));
  EXPECT_THAT(language->Summary().notes,
              ::testing::ElementsAre(::testing::HasSubstr("rule more")));
  EXPECT_FALSE(Matches(language, "caf\u00E9"));
  EXPECT_TRUE(Must(LoadText(language, "caf\u00E9", {}, "latin1"))
                  ->first_outcome()
                  .valid);
}

TEST(Abnf, ReadsAlikeHoweverItWasPasted) {
  const std::string clean = "pair = key \"=\"\n       key\n\nkey = 1*ALPHA\n";
  const auto with = [&](const char* old_text, const char* new_text) {
    return absl::StrReplaceAll(clean, {{old_text, new_text}});
  };
  std::string utf16 = "\xFE\xFF";
  for (const char c : clean) utf16 += {'\0', c};
  for (const std::string& file :
       {with("\n", "\r\n"), with("\n", "\r"), "   " + with("\n", "\n   "),
        with("\n", "\n\t"), with(" ", "\u00A0"), "\uFEFF" + clean, utf16,
        with("\n\n",
             "\nAuthor   Standards Track   [Page 7]\n\f\n"
             "RFC 9999   Pairs   May 2020\n")}) {
    CheckCase({file, "a=b", "a="});
  }
  for (const char* line :
       {"Doe   Expires May 2020   [Page 7]\f\nInternet-Draft  Pairs  May 2020",
        "INTERNET DRAFT   Pairs   2 May 2020", "   RFC 9999   Pairs   May 2020",
        "RFC 2397   The \"data\" URL scheme; a=b   August 1998",
        "Doe Standards Track [Page 7]", "Doe\t[Page\u00A07]\u00A0",
        "<CODE ENDS>", "<CODE BEGINS> file \"pair.abnf\"", "\uFEFF; joined",
        "\u2003\u200B\v", "\x1A"}) {
    CheckCase(
        {with("\"\n", absl::StrCat("\"\n", line, "\n").c_str()), "a=b", "a="});
  }
  CheckCase({"\uFEFF" + clean + "; caf\xE9", "a=b", "a="});
}

TEST(Abnf, ErrorsNameTheirLineAndCause) {
  for (const auto& [grammar, message] :
       {std::pair("a = b\r\n\r\nb = c", "g.abnf:3: rule c is not defined"),
        {"a = b c\nd = e", ":1: rule b is not defined, nor c, e"},
        {"a = b\nb = <a name>", ":2: the prose <a name>"},
        {"a = b\nb = <see RFC 9999>", "or add the definition of b"},
        {"a = ALPHA\nALPHA = <any letter>", ":2: the prose <any letter>"},
        {"a = \"x\"\n# a", "a comment begins with ;"},
        {"a ::= \"x\"", "name = elements"},
        {"a = DIGIT+", "1*x"},
        {"a = \"x\"\nb =/ \"y\"", ":2: rule b is not defined"},
        {"a = \"x\"\nA = \"y\"", ":2: rule A is already defined on line 1"},
        {"a = \"x\"\nALPHA \"y\"", ":2: = is missing after ALPHA"},
        {"a = (\"x\"\n  \"y\"", ":1: ( is never closed"},
        {"a = (\"x\"]", "] has no opening bracket"},
        {"a = \"x\" /", "an element is missing"},
        {"a = \"x", "closing \" is missing"},
        {"a = \"x\"\nb = <one\nc = <two>", ":2: the closing > is missing"},
        {"a = \"x\"\nb = <one\n  two", ":2: the closing > is missing"},
        {"a = <one\n  two>", ":1: the prose <one two> cannot"},
        {"a = \"x\" | \"y\"", "separated by /"},
        {"a = \u201Cx\u201D", "plain double quotes"},
        {"a = 3*2\"x\"", "counts backwards"},
        {"a = %x42-41", "runs backwards"},
        {"a = %x110000", "last code point"},
        {"a = %b12", "base 2"},
        {"; nothing", "no rule"}}) {
    const absl::Status status = Abnf(grammar).status();
    EXPECT_TRUE(Fails(status, absl::StatusCode::kInvalidArgument, message));
    EXPECT_EQ(FaultOf(status), Fault::kBadLanguage);
  }
}

TEST(Abnf, StartsFromAnyRule) {
  const std::string grammar = "a = <prose>\nb = \"y\"";
  EXPECT_TRUE(Matches(Must(Abnf(grammar, "B")), "y"));
  EXPECT_TRUE(Fails(Abnf(grammar, "c").status(),
                    absl::StatusCode::kInvalidArgument, "no rule c"));
}

TEST(Abnf, HeadAndTailRecursionIsFinite) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {"a = \"x\" b / \"\"\nb = \"y\" a", "xyxy", "xyx"},
           {"a = b \"x\" / \"\"\nb = a \"y\"", "yxyx", "xyx"},
           {"e = sum / neg / DIGIT\nsum = e \"+\" e\nneg = \"-\" e", "-1+--2",
            "1+"}}) {
    EXPECT_EQ(CheckCase(each)->Summary().language_class, "finite automaton");
  }
}

TEST(Abnf, BracketedRecursionIsPushdown) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {R"(a = "x" a "y" / "")", "xxyy", "xxy"},
           {"e = e \"+\" t / t\nt = t \"*\" f / f\nf = DIGIT / \"(\" e \")\"",
            "(1+2)*((3))", "(1+2"},
           {R"(v = "[]" / "[" v *("," v) "]")", "[[],[[]]]", "[[],]"},
           {R"(s = "x" / "begin " s *(";" s) " end")",
            "begin x;begin x end end", "begin x"},
           {R"g(l = "(" *(l / "'" VCHAR) ")")g", "('(())", "(')"}}) {
    EXPECT_THAT(CheckCase(each)->Summary().language_class,
                ::testing::HasSubstr("pushdown"));
  }
}

TEST(Abnf, RecursionBesideWhatMayBeEmptyIsFinite) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {R"(a = DIGIT *("," a))", "1,2,3", "1,,3"},
           {R"(a = DIGIT / a *("," a))", "1,2,3", "1,2,"},
           {R"(a = *SP (a "+" a / DIGIT) *SP)", " 1 +2+ 3 ", "1 2"},
           {R"(a = DIGIT ["+" a] ["=" a] ["&" a])", "1&2=3+4=5", "1&=3"},
           {"a = b / a \"|\" b\nb = c / b \"&\" c\nc = DIGIT / \"!\" a",
            "!1&!!2|3", "1!2"}}) {
    EXPECT_EQ(CheckCase(each)->Summary().language_class, "finite automaton");
  }
}

TEST(Abnf, BracketsMayLieInChoicesAndOtherRules) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {R"(v = DIGIT / "[" ("]" / v *("," v) "]"))", "[1,[],[2]]", "[1,]"},
           {"l = \"(\" r\nr = \")\" / DIGIT r / l r", "(1(2)())", "(1(2)"},
           {"l = r \")\"\nr = \"(\" / r DIGIT / r l", "(1(2)())", "(1))"},
           {R"g(l = "x" / ("(" / "[") *l (")" / "]"))g", "(x[x)]", "(x[x)"},
           {R"g(v = "[" *v "]" / "[" DIGIT ("]" / ")"))g", "[[1)[2]]", "[[1))"},
           {"e = (DIGIT / open e close) [\"+\" e] [\"=\" e]\n"
            "open = \"(\" / \"%28\"\nclose = \")\" / \"%29\"",
            "%281+(9%29)=8", "%281+(9%29"}}) {
    EXPECT_THAT(CheckCase(each)->Summary().language_class,
                ::testing::HasSubstr("pushdown"));
  }
}

TEST(Abnf, CountsThatOverlapAreFinite) {
  const LanguagePointer language = Must(Abnf("a = 1*50(1*20ALPHA [SP])"));
  EXPECT_EQ(language->Summary().language_class, "finite automaton");
  EXPECT_TRUE(Matches(language, std::string(1000, 'x')));
  EXPECT_FALSE(Matches(language, "x " + std::string(981, 'x')));
}

// Told apart, the two copies of `11c` would take 3^12 states.
TEST(Abnf, CopiesOfARuleShareTheirStates) {
  const LanguagePointer language =
      Must(Abnf("v = \"\" / *c \"a\" 11c / *c \"b\" 11c\n"
                "c = ALPHA / \"(\" v \")\""));
  EXPECT_EQ(language->Summary().algorithm, "rope");
  Random random(BaseSeed());
  for (int round = 0; round < 200; ++round) {
    const std::string word = Encode(RandomText(random, U"abc", 30));
    const bool valid =
        word.empty() || (word.size() >= 12 && word[word.size() - 12] != 'c');
    EXPECT_EQ(Matches(language, word), valid) << word;
    EXPECT_EQ(Matches(language, "bc(" + word + ")ccccccccc"), valid) << word;
  }
}

TEST(Abnf, EmptyRoundsCostEarleyNothing) {
  const auto work = [](const std::string& grammar) {
    const auto document = Must(LoadText(
        Must(Abnf(grammar)), std::string(200, 'x'), {.algorithm = "earley"}));
    EXPECT_TRUE(document->first_outcome().valid) << grammar;
    return document->first_outcome().metrics.work;
  };
  const auto plain = work(R"(a = *4000000000"x")");
  for (const char* grammar :
       {R"(a = *4000000000("x" / ""))", R"(a = 4000000000(["x"] ["y"]))",
        "a = 3000000000*b\nb = \"x\" / \"\""}) {
    EXPECT_LT(work(grammar), 3 * plain) << grammar;
  }
}

TEST(Abnf, OtherGrammarsNameTheRuleThatNeedsEarley) {
  for (const GrammarCase& each : std::vector<GrammarCase>{
           {"a = deep\ndeep = \"x\" deep \"x\" / \"\"", "xxxx", "xxx"},
           {"deep = \"x\" b\nb = deep \"y\" / \"\"", "xxxyy", "xxyy"},
           {"a = b \";\" deep\nb = DIGIT *(\",\" b)\n"
            "deep = \"x\" / \"o\" deep deep",
            "1,2;oxoxx", "1;oxox"},
           {R"(deep = "x" / "i" deep ["e" deep])", "iixexex", "ixexex"}}) {
    const LanguageSummary summary = CheckCase(each)->Summary();
    EXPECT_EQ(summary.algorithm, "earley");
    EXPECT_THAT(summary.notes,
                ::testing::ElementsAre(::testing::HasSubstr("rule deep")));
  }
}

TEST(Abnf, HugeGrammarsFallBackToEarley) {
  std::string doubling;
  for (int i = 0; i < 60; ++i) {
    absl::StrAppend(&doubling, "r", i, " = r", i + 1, " r", i + 1,
                    " / \"y\"\n");
  }
  for (const std::string& grammar :
       {doubling + "r60 = \"x\"", std::string("a = 2*4000000000\"y\"")}) {
    const LanguagePointer language = CheckCase({grammar, "yyy", ""});
    EXPECT_THAT(language->Summary().notes,
                ::testing::ElementsAre(::testing::HasSubstr("state budget")));
  }
}

TEST(Abnf, ARepeatOfARepeatAllowsJustItsCounts) {
  const std::vector<std::tuple<const char*, int, int>> repeats = {
      {"*", 0, 20},  {"1*", 1, 20}, {"3*", 3, 20}, {"*1", 0, 1}, {"*2", 0, 2},
      {"1*2", 1, 2}, {"2", 2, 2},   {"2*3", 2, 3}, {"3*4", 3, 4}};
  for (const auto& [outer, least, most] : repeats) {
    for (const auto& [inner, inner_least, inner_most] : repeats) {
      const std::string grammar =
          absl::StrCat("a = ", outer, "(", inner, "%x78)");
      const LanguagePointer language = Must(Abnf(grammar));
      for (int length = 0; length < 20; ++length) {
        bool fits = false;
        for (int k = least; k <= most; ++k) {
          fits |= k * inner_least <= length && length <= k * inner_most;
        }
        EXPECT_EQ(Matches(language, std::string(length, 'x')), fits)
            << grammar << " on " << length;
      }
    }
  }
  EXPECT_FALSE(Matches(Must(Abnf("a = 65536(65536%x78)")), ""));
}

TEST(Abnf, NestsDeeply) {
  constexpr int kDepth = 20'000;
  std::string grammar = "a = " + std::string(kDepth, '[') + "r0" +
                        std::string(kDepth, ']') + "\n";
  for (int i = 0; i < kDepth; ++i) {
    absl::StrAppend(&grammar, "r", i, " = r", i + 1, "\n");
  }
  absl::StrAppend(&grammar, "r", kDepth, " = \"x\"");
  EXPECT_TRUE(Matches(Must(Abnf(grammar)), "x"));
}

}  // namespace
}  // namespace hedgerow::testing
