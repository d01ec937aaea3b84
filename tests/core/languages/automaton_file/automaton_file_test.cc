#include <string>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/languages/compile.h"
#include "core/languages/string_language.h"
#include "core/languages/tree_language.h"
#include "gmock/gmock.h"
#include "tests/support/environment.h"

namespace hedgerow {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

auto Compile(const std::string& bytes) {
  return CompileLanguage({.name = "a.json", .bytes = bytes}, "");
}

std::string Example(const std::string& name) {
  return testing::FileBytes(testing::SourcePath("examples/languages/" + name));
}

bool Runs(const Language& language, const std::u32string& text) {
  const PushdownAutomaton& automaton =
      *dynamic_cast<const StringLanguage&>(language).pushdown();
  uint32_t state = automaton.start;
  std::vector<uint32_t> stack = {automaton.bottom};
  for (const char32_t symbol : text) {
    if (stack.empty()) return false;
    const auto move =
        automaton.At(state, automaton.alphabet.ClassOf(symbol), stack.back());
    stack.pop_back();
    for (uint32_t i = move.length; i-- > 0;) stack.push_back(move.replace[i]);
    state = move.to;
  }
  return automaton.accepting[state];
}

std::string Utf16(const std::string& ascii, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char letter : ascii) {
    bytes += big_endian ? std::string{0, letter} : std::string{letter, 0};
  }
  return bytes;
}

TEST(AutomatonFile, ReadsATreeAutomaton) {
  const auto language = Compile(Example("true-formulas.json"));
  ASSERT_OK(language);
  const TreeAutomaton& automaton =
      *dynamic_cast<const TreeLanguage&>(**language).automaton();
  ASSERT_THAT(automaton.labels,
              ElementsAre(::testing::_, "true", "false", "and", "or", "nor"));
  const uint32_t leaf = automaton.vertical[2][automaton.start];
  const uint32_t children = automaton.horizontal[leaf][automaton.start];
  EXPECT_EQ(automaton.horizontal_states[children], "all-false");
  EXPECT_FALSE(automaton.accepting[automaton.vertical[4][children]]);
  EXPECT_TRUE(automaton.accepting[automaton.vertical[5][children]]);
  EXPECT_EQ(automaton.vertical[1][children], TreeAutomaton::kSink);
}

TEST(AutomatonFile, ReadsAPushdownAutomaton) {
  const auto language = Compile(Example("mirror.json"));
  ASSERT_OK(language);
  EXPECT_TRUE(Runs(**language, U"abb|bba."));
  EXPECT_FALSE(Runs(**language, U"abb|abb."));
  EXPECT_FALSE(Runs(**language, U"|.."));
}

TEST(AutomatonFile, ReadsTheSameHoweverItWasSaved) {
  const std::string clean = Example("brackets.json");
  for (const std::string& bytes :
       {clean, "\xEF\xBB\xBF" + clean, Utf16(clean, false), Utf16(clean, true),
        absl::StrReplaceAll(clean, {{"\n", "\r\n"}}),
        absl::StrReplaceAll(clean, {{"\n", "\r"}}),
        absl::StrReplaceAll(clean,
                            {{"visiblyPushdown", "visibly_pushdown"}})}) {
    const auto language = Compile(bytes);
    ASSERT_OK(language);
    EXPECT_TRUE(Runs(**language, U"(x[])x"));
    EXPECT_FALSE(Runs(**language, U"(x[)]x"));
  }
}

TEST(AutomatonFile, TakesNullsAndAnyCodePoint) {
  const auto language = Compile(R"json({"pushdown": null, "visiblyPushdown": {
      "start": "a", "accepting": ["b"], "calls": null, "returns": [
      {"from": "a", "symbol": "\ud83c\udf33", "top": "#", "to": "b"}]}})json");
  ASSERT_OK(language);
  EXPECT_TRUE(Runs(**language, U"\U0001F333"));
  EXPECT_FALSE(Runs(**language, U""));
}

TEST(AutomatonFile, NamesTheLineAndCauseOfEachMistake) {
  const struct {
    const char* file;
    const char* right;
    const char* wrong;
    const char* error;
  } mistakes[] = {
      {"mirror.json", R"("Z",)", R"("Z")", "5: not JSON: unexpected string"},
      {"mirror.json", R"("start")", R"("begin")", "3: unknown field \"begin\""},
      {"mirror.json", R"("start")", R"("bottom")", "4: \"bottom\" is given tw"},
      {"mirror.json", R"("left")", "7", "3: \"start\" must be a string, not a"},
      {"mirror.json", R"(["done"])", R"("done")", "5: \"accepting\" must be a"},
      {"mirror.json", R"(["done"])", "[1]", "5: each entry of \"accepting\""},
      {"mirror.json", R"("top": "Z", )", "", "7: \"top\" is missing"},
      {"mirror.json", R"("|")", R"("||")", "9: a symbol is one code point"},
      {"mirror.json", R"("|")", R"("")", "9: a symbol is one code point"},
      {"mirror.json", R"(["Z"])", R"(["A", "B", "Z"])", "9: \"replace\" holds"},
      {"mirror.json", R"("b")", R"("a")",
       "8: a second transition for from \"left\", symbol \"a\", top \"Z\"; the "
       "first is on line 7"},
      {"brackets.json", R"("x")", R"("[")", "18: \"[\" is among both the call"},
      {"brackets.json", R"("first[")", R"("#")", "8: \"#\" is the empty stack"},
      {"true-formulas.json", R"("false")", R"("true")", "17: a second transit"},
  };
  for (const auto& [file, right, wrong, error] : mistakes) {
    std::string text = Example(file);
    text.replace(text.find(right), std::string(right).size(), wrong);
    for (const char* line_end : {"\n", "\r\n", "\r"}) {
      const absl::Status status =
          Compile(absl::StrReplaceAll(text, {{"\n", line_end}})).status();
      EXPECT_EQ(FaultOf(status), Fault::kBadLanguage) << error;
      EXPECT_THAT(std::string(status.message()),
                  StartsWith(std::string("a.json:") + error));
    }
  }
}

TEST(AutomatonFile, RefusesWhatIsNoAutomaton) {
  for (const std::string& bytes :
       {std::string(), std::string("{}"), std::string("[]"),
        std::string("1e999"), std::string("{\"\xE9\": 1}"),
        std::string(100000, '['), Example("mirror.json") + "{}",
        Example("mirror.json") + '\0' + "x"}) {
    const absl::Status status = Compile(bytes).status();
    EXPECT_EQ(FaultOf(status), Fault::kBadLanguage) << bytes.substr(0, 20);
    EXPECT_THAT(std::string(status.message()), StartsWith("a.json:"));
  }
}

TEST(AutomatonFile, RefusesTablesPastTheStateBudget) {
  std::string text = R"({"treeAutomaton": {"start": "0", "vertical": [)";
  for (int i = 0; i < 3000; ++i) {
    text += absl::StrReplaceAll(R"({"from": "N", "label": "N", "to": "N"},)",
                                {{"N", std::to_string(i)}});
  }
  text.back() = ']';
  const absl::Status status = Compile(text + "}}").status();
  EXPECT_EQ(status.code(), absl::StatusCode::kResourceExhausted);
  EXPECT_THAT(std::string(status.message()), HasSubstr("state budget"));
}

}  // namespace
}  // namespace hedgerow
