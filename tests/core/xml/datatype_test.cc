#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::testing {
namespace {

using Texts = std::vector<std::string>;

std::string Data(const char* type, const char* facet,
                 const std::string& value) {
  return absl::StrFormat("<data type='%s'><param name='%s'>%s</param></data>",
                         type, facet, value);
}

void ExpectTexts(const std::string& content, const Texts& valid,
                 const Texts& invalid) {
  SCOPED_TRACE(content);
  const LanguagePointer language =
      RelaxNg("<element name='a'>" + content + "</element>");
  for (const std::string& text : valid) {
    EXPECT_TRUE(IsValid("<a>" + text + "</a>", language)) << text;
  }
  for (const std::string& text : invalid) {
    EXPECT_FALSE(IsValid("<a>" + text + "</a>", language)) << text;
  }
}

void ExpectPattern(const std::string& pattern, const Texts& valid,
                   const Texts& invalid) {
  ExpectTexts(Data("string", "pattern", pattern), valid, invalid);
}

TEST(PatternFacet, CountsRepeatsAndTakesEmptyBranches) {
  ExpectPattern("(a{2}|){2,3}b", {"b", "aab", "aaaaaab"}, {"ab", "aaaaaaaab"});
  ExpectPattern("x{1,2}|(y+)", {"x", "xx", "yyy"}, {"", "xyy", "xxx"});
  ExpectPattern("a|(|bc)d", {"a", "d", "bcd"}, {"ad"});
  ExpectPattern("(ab){0}c{2,}", {"cc", "ccc"}, {"c", "abcc"});
  ExpectPattern("(a*)*()+", {"", "aa"}, {"b"});
  ExpectPattern("", {""}, {"a"});
  ExpectPattern("^a$", {"^a$"}, {"a"});
  ExpectPattern(".{0,5000}", {std::string(5000, 'x')},
                {std::string(5001, 'x'), "\n"});
}

TEST(PatternFacet, NegatesAndSubtractsClasses) {
  ExpectPattern(R"([\P{L}a])", {"a", "1"}, {"b"});
  ExpectPattern(R"([^\P{Lu}])", {"É"}, {"é", "1"});
  ExpectPattern("[a-z-[a-y-[c]]]", {"c", "z"}, {"a"});
  ExpectPattern("[^a-[b]]", {"c"}, {"a", "b"});
  ExpectPattern(R"([\t-\r])", {"\n"}, {"-"});
  ExpectPattern(R"([\[-\]])", {"\\"}, {"-"});
  ExpectPattern(R"([\i-[:]]\c*)", {"é:1"}, {":a", "1"});
  ExpectPattern(R"([-a][\w-.][a-])", {"---", "a.a"}, {"a,a"});
}

TEST(PatternFacet, KnowsUnicode) {
  ExpectPattern(R"(\p{L}+)", {"中文", "한국어"}, {"1"});
  ExpectPattern(R"(\p{So})", {"&#x1F600;"}, {"a"});
  ExpectPattern(R"(\w\d\S)", {"é٣-"}, {"_1-", "&#x378;1-", "a1 "});
  ExpectPattern(R"(\p{IsGreek}\P{IsBasicLatin})", {"αé"}, {"αe", "éé"});
  ExpectPattern(R"(\p{IsPrivateUse})", {"&#xE000;", "&#xF0000;"}, {"a"});
}

TEST(PatternFacet, DoesNotBacktrack) {
  const std::string letters(10'000, 'a');
  ExpectPattern("(a|aa)*b|(a+)+c", {letters + "c"}, {letters});
}

TEST(PatternFacet, TakesHugeCountsAndLooseSyntax) {
  ExpectPattern("a{2,1000000000}", {"aaa"}, {"a"});
  ExpectPattern("{a}", {"{a}"}, {"a"});
  ExpectPattern(R"(\p{IsNoSuchBlock})", {}, {"a"});
}

TEST(PatternFacet, SaysWhatIsWrong) {
  for (const auto& [pattern, cause] :
       std::vector<std::pair<std::string, std::string>>{
           {"(a", "a ( has no )"},
           {"a)", "a ) has no ("},
           {"[a", "a [ has no ]"},
           {"[z-a]", "a range must run"},
           {"a+?", "a ? has nothing to repeat"},
           {"a{,2}", "a count is"},
           {"\\b", "no escape \\b"},
           {"a\\", "ends in a backslash"},
           {"\\p{Greek}", "a block such as IsGreek"},
           {Repeated("(", 10'000), "too large"}}) {
    const std::string schema =
        RelaxNgText("<element name='a'>" + Data("string", "pattern", pattern) +
                    "</element>");
    EXPECT_THAT(CompileLanguage({"s.rng", schema}, ""), Invalid(cause));
  }
}

TEST(Datatypes, OrderDatesAndTimesAcrossZones) {
  ExpectTexts("<value type='time'>12:00:00Z</value>",
              {"13:00:00+01:00", "06:30:00.00-05:30"}, {"12:00:00"});
  ExpectTexts("<value type='time'>00:00:00</value>", {"24:00:00"}, {});
  ExpectTexts(Data("time", "maxExclusive", "13:00:00.5+01:00"),
              {"12:00:00.49Z"}, {"12:00:00.50Z", "20:00:00Z"});
  // Without a zone, a time may lie 14 hours to either side.
  ExpectTexts(Data("dateTime", "minInclusive", "2021-01-01T00:00:00Z"),
              {"2020-12-31T23:00:00-01:00", "2021-01-01T14:00:01"},
              {"2021-01-01T00:59:59+01:00", "2021-01-01T14:00:00"});
  ExpectTexts(Data("date", "minInclusive", "-0044-03-15"),
              {"-0043-01-01", "12021-01-01"}, {"-0045-12-31"});
  ExpectTexts(Data("gYear", "minInclusive", "2020Z"), {"2020-01:00"},
              {"2020+01:00"});
  ExpectTexts(Data("gMonthDay", "maxExclusive", "--03-01"), {"--02-29"},
              {"--03-01"});
  ExpectTexts(Data("gDay", "minExclusive", "---30"), {"---31"}, {"---01"});
}

TEST(Datatypes, RefuseMisspeltValues) {
  ExpectTexts("<data type='double'/>", {"1e3", "-INF", "NaN", "1."},
              {"1e", "1E+", ""});
  ExpectTexts(Data("float", "maxExclusive", "NaN"), {}, {"1"});
  ExpectTexts("<data type='base64Binary'/>", {"", "a+/9\nAA=="},
              {"!!!!", "data:AAAA", "é"});
  ExpectTexts("<data type='anyURI'/>",
              {"http://[::1]:80/", "//u@[::1]", "a?b[]=1", "#a[1]", "urn:a[1]"},
              {"a[1]", "http://a/b[1]", "http://[a/", "http://[::1]/[2]"});
  // A schema may still hold one.
  ExpectTexts(Data("double", "minInclusive", "1e"), {"2"}, {"0"});
}

TEST(Datatypes, MixValuesOfSeveralTypesInAChoice) {
  const std::string choice = R"(<choice>
      <value>a b</value> <value type='NCName'>c</value>
      <value type='string'> d</value> <value type='int'>1</value>
      <data type='date'/></choice>)";
  ExpectTexts(choice, {" a\n b ", "c ", " d", "01", "2020-01-01"},
              {"", "a", "d", "2"});
  ExpectTexts("<list><oneOrMore>" + choice + "</oneOrMore></list>", {"c +1 c"},
              {"a b", "c d"});
}

}  // namespace
}  // namespace hedgerow::testing
