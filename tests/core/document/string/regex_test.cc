// Patterns against RE2.

#include "absl/strings/str_cat.h"
#include "re2/re2.h"
#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

// With the Kelvin sign and a final sigma, whose cases come in threes.
constexpr std::u32string_view kPatternLetters =
    U"aaabbkK1 \n-\u212A\u03C2\u03A3\U0001F600";

template <size_t kCount>
std::string OneOf(Random& random, const char* const (&choices)[kCount]) {
  return choices[random() % kCount];
}

std::string RandomPattern(Random& random, int depth) {
  if (depth == 0) {
    return OneOf(
        random,
        {"a",       "a",       "b",     "k",          ".",       ".",
         "[ab]",    "[^a]",    "[^k]",  "[a-k1-]",    "\\d",     "\\W",
         "\\s",     "\\S",     "\\pL",  "\\p{Lu}",    "\\P{Ll}", "\\p{Greek}",
         "\u03C3",  "\\n",     "\\x61", "\\x{1F600}", "\\142",   "[[:^upper:]]",
         "[^\\W1]", "^",       "$",     "\\A",        "\\z",     "\\b",
         "\\B",     "\\Q-\\E", "(?:)",  "[\\p{^L}b]"});
  }
  const std::string part = RandomPattern(random, depth - 1);
  switch (random() % 5) {
    case 0:
      return part + "|" + RandomPattern(random, random() % depth);
    case 1:
      return OneOf(random, {"(?i:", "(?s:", "(?m:", "(?im-s:", "(a|(?i)"}) +
             part + ")";
    case 2:
      return part + RandomPattern(random, random() % depth);
    default:
      return "(" + part + ")" +
             OneOf(random, {"*", "*", "+", "?", "*?", "{2}", "{0,3}", "{2,}"});
  }
}

TEST(Patterns, AgreeWithRe2UnderEdits) {
  Trial trial{.longest = 8, .edits = 30};
  for (int round = 0; round < (LongRun() ? 5000 : 800); ++round) {
    Random random(BaseSeed() + round);
    const std::string pattern = RandomPattern(random, 1 + round % 5);
    SCOPED_TRACE(absl::StrCat("seed ", BaseSeed() + round, ": ", pattern));
    const RE2 re2(pattern, RE2::Quiet);
    ASSERT_TRUE(re2.ok());
    trial.judge = [&](auto text) { return RE2::FullMatch(Encode(text), re2); };
    trial.make_text = [&](size_t most) {
      return RandomText(random, kPatternLetters, most);
    };
    const LanguagePointer language = Must(Regex(pattern));
    trial.Run(language, {.algorithm = "rope"}, random);
    trial.Run(language, {.algorithm = "earley"}, random);
    if (round % 10 == 0) trial.Run(language, {.algorithm = "zones"}, random);
    ASSERT_FALSE(HasFailure());
  }
  EXPECT_GT(trial.accepted, trial.rejected / 10);
}

std::string RandomCounts(Random& random, int depth) {
  if (depth == 0) {
    return OneOf(random, {"a", "b", ".", ".", "[a ]", " ?", "a*", "\\b", "$"});
  }
  const std::string part = RandomCounts(random, depth - 1);
  if (random() % 2 == 0) {
    return "(" + part + OneOf(random, {"", "", "|"}) +
           RandomCounts(random, depth - 1) + ")";
  }
  return "(" + part + ")" +
         OneOf(random, {"{0,2}", "{1,3}", "{2,4}", "{2}", "{3,}", "*"});
}

TEST(Patterns, NestedCountsAgreeWithRe2) {
  for (int round = 0; round < (LongRun() ? 10'000 : 1000); ++round) {
    Random random(BaseSeed() + round);
    const std::string pattern = RandomCounts(random, 2 + round % 3);
    SCOPED_TRACE(absl::StrCat("seed ", BaseSeed() + round, ": ", pattern));
    const RE2 re2(pattern);
    const LanguagePointer language = Must(Regex(pattern));
    for (int i = 0; i < 60; ++i) {
      const std::string text = Encode(RandomText(random, U"aab ", 14));
      ASSERT_EQ(Matches(language, text), RE2::FullMatch(text, re2)) << text;
    }
  }
}

TEST(Patterns, CountsThatOverlapAreFinite) {
  for (const char* pattern :
       {".*a.{0,99}", ".*a.{99,}", ".{1,64}@.{1,255}",
        R"(^(\w{1,20} ?){1,50}$)", R"(.*\bkey\b.{0,40}=.{0,20})"}) {
    EXPECT_EQ(Must(Regex(pattern))->Summary().language_class,
              "finite automaton")
        << pattern;
  }
}

TEST(Patterns, AreRefusedJustWhenRe2RefusesThem) {
  int compiled = 0;
  for (int round = 0; round < (LongRun() ? 200'000 : 30'000); ++round) {
    Random random(BaseSeed() + round);
    std::string pattern;
    for (int pieces = 1 + random() % 6; pieces > 0; --pieces) {
      pattern += OneOf(
          random,
          {"a",         "b",   "(",   ")",      "(?",   "i",   "-",   ":",
           "[",         "]",   "^",   "{",      "}",    "{2}", "1",   "0",
           ",",         "*",   "?",   "+",      "|",    "\\",  "\\x", "\\d",
           "[:alpha:]", "\\Q", "\\E", "(?P<n>", "\\pN", "$",   "."});
    }
    SCOPED_TRACE(absl::StrCat("seed ", BaseSeed() + round, ": ", pattern));
    const RE2 re2(pattern, RE2::Quiet);
    if (re2.error_code() == RE2::ErrorRepeatSize) continue;
    const auto language = Regex(pattern);
    ASSERT_EQ(language.ok(), re2.ok()) << language.status() << re2.error();
    if (!language.ok()) continue;
    ++compiled;
    for (const std::string& text :
         {pattern, Encode(RandomText(random, U"ab1-]{,", 2))}) {
      ASSERT_EQ(Matches(*language, text), RE2::FullMatch(text, re2)) << text;
    }
  }
  EXPECT_GT(compiled, 5000);
}

TEST(Patterns, ErrorsNameTheirPlaceAndCause) {
  for (const auto& [pattern, message] :
       {std::pair("ab(c", "p.regex:1: ( in column 3 is never closed"),
        {"\u00E9)", ") in column 2 closes no group"},
        {"(a)\\1", "refers back"},
        {"(?P<n>a)(?P=n)", "refers back"},
        {"(?<n>a)\\k<n>", "refers back"},
        {"[\\u00E9]", "as \\x{20AC}"},
        {"a\\Z", "is \\z"},
        {"a++", "possessive"},
        {"[a-\\d]", "ends in a class"},
        {"a(?=b)", "looks ahead"},
        {"a{1001}", "counts past 1000"},
        {"a{3,2}", "counts backwards"},
        {"\\p{Klingon}", "no Unicode category"},
        {"\\C", "code points"},
        {"caf\xE9", "not UTF-8"}}) {
    const absl::Status status = Regex(pattern).status();
    EXPECT_TRUE(Fails(status, absl::StatusCode::kInvalidArgument, message));
    EXPECT_EQ(FaultOf(status), Fault::kBadLanguage);
  }
}

TEST(Patterns, ReadAlikeHoweverTheFileWasSaved) {
  using std::string_literals::operator""s;
  for (const std::string& file : {"a+"s, "a+\n"s, "a+\r\n \r\n"s, "\uFEFFa+\n"s,
                                  "\xFF\xFE\x61\0+\0\n\0"s}) {
    EXPECT_TRUE(Matches(Must(Regex(file)), "aa"));
  }
}

TEST(Patterns, MayUseAGroupNameTwice) {
  EXPECT_TRUE(Matches(Must(Regex("(?P<n>a)(?P<n>b)")), "ab"));
}

TEST(Patterns, WarnOfBlanksThatCount) {
  const LanguagePointer language = Must(Regex("a\nb \n"));
  EXPECT_TRUE(Matches(language, "a\nb "));
  EXPECT_THAT(language->Summary().notes, ::testing::SizeIs(2));
}

TEST(Patterns, WarnOfSlashesRoundThem) {
  for (const char* pattern : {"/^a+$/", "/a+/i", "/a+/gm"}) {
    EXPECT_THAT(Must(Regex(pattern))->Summary().notes,
                ::testing::ElementsAre(::testing::HasSubstr("slashes")));
  }
  for (const char* pattern : {"/", "/a+/", "/a+/img"}) {
    EXPECT_THAT(Must(Regex(pattern))->Summary().notes, ::testing::IsEmpty());
  }
}

TEST(Patterns, TooManyStatesFallBackToEarley) {
  const LanguagePointer language = Must(Regex("[ab]*a[ab]{40}"));
  EXPECT_EQ(language->Summary().algorithm, "earley");
  EXPECT_THAT(language->Summary().notes,
              ::testing::ElementsAre(::testing::HasSubstr("state budget")));
  EXPECT_TRUE(Matches(language, "bba" + std::string(40, 'b')));
  EXPECT_FALSE(Matches(language, "bba" + std::string(41, 'b')));
}

TEST(Patterns, HugeRepeatsAreRefusedByName) {
  EXPECT_TRUE(Fails(Regex("((a{1000}){1000}){1000}").status(),
                    absl::StatusCode::kResourceExhausted, "state budget"));
}

TEST(Patterns, HugeAlphabetsAreRefusedByName) {
  std::u32string pattern;
  for (char32_t c = 0x4E00; c < 0x9E00; ++c) pattern += {'[', '^', c, ']'};
  EXPECT_TRUE(Fails(Regex(Encode(pattern)).status(),
                    absl::StatusCode::kResourceExhausted, "state budget"));
}

TEST(Patterns, NestDeeply) {
  constexpr int kDepth = 50'000;
  std::string pattern(kDepth, '(');
  for (int i = 0; i < kDepth; ++i) pattern += "|a)";
  EXPECT_TRUE(Matches(Must(Regex(pattern)), "a"));
}

}  // namespace
}  // namespace hedgerow::testing
