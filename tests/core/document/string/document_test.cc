#include "core/base/cancellation.h"
#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

using absl::StatusCode;
using ::testing::ElementsAre;
using std::string_literals::operator""s;

TEST(StringDocument, StartsEmptyAndCountsCodePoints) {
  const auto document = Must(CreateDocument(Example("json.abnf"), "", {}));
  EXPECT_FALSE(document->first_outcome().valid);
  EXPECT_TRUE(Must(document->Apply(op::Insert{0, "[\"\U0001F600\"]"})).valid);
  EXPECT_TRUE(Must(document->Apply(op::QueryRange{{1, 4}})).valid);
  const Outcome outcome = Must(document->Apply(op::RelabelPosition{4, "}"}));
  EXPECT_FALSE(outcome.valid);
  EXPECT_EQ(outcome.revision, 3);
  EXPECT_EQ(outcome.metrics.algorithm, "rope");
  EXPECT_EQ(outcome.metrics.depth, outcome.metrics.work);
  EXPECT_EQ(outcome.metrics.processors, 1);
  EXPECT_EQ(document->Describe().size, 5);
}

TEST(StringDocument, RefusedOperationsChangeNothing) {
  const auto document = Must(LoadText(Example("json.abnf"), "[1]"));
  const auto code_of = [&](const Operation& operation) {
    return document->Apply(operation).status().code();
  };
  EXPECT_EQ(code_of(op::Insert{4, "x"}), StatusCode::kOutOfRange);
  EXPECT_EQ(code_of(op::RelabelPosition{3, "x"}), StatusCode::kOutOfRange);
  EXPECT_EQ(code_of(op::RelabelPosition{UINT64_MAX, "x"}),
            StatusCode::kOutOfRange);
  EXPECT_EQ(code_of(op::DeleteRange{{2, 4}}), StatusCode::kOutOfRange);
  EXPECT_EQ(code_of(op::QueryRange{{2, 1}}), StatusCode::kOutOfRange);
  EXPECT_EQ(code_of(op::RelabelPosition{0, "xy"}),
            StatusCode::kInvalidArgument);
  EXPECT_EQ(code_of(op::Insert{0, "\xC0\x80"}), StatusCode::kInvalidArgument);
  EXPECT_EQ(code_of(op::DeleteNode{}), StatusCode::kInvalidArgument);
  EXPECT_EQ(TextOf(*document), "[1]");
  EXPECT_EQ(document->revision(), 1);
}

TEST(StringDocument, SaysWhichAlgorithmsApply) {
  const absl::Status status =
      LoadText(Example("palindromes.abnf"), "", {.algorithm = "rope"}).status();
  EXPECT_TRUE(Fails(status, StatusCode::kInvalidArgument, "earley"));
}

TEST(StringDocument, ReadsEncodingsInPiecesOfAnySize) {
  const LanguagePointer anything = Must(Regex("(?s).*"));
  const std::string text = "\u00E9\r\n\U0001F600";
  struct Case {
    std::string bytes;
    std::string encoding;
    std::string text;
  };
  for (const Case& each : std::vector<Case>{
           {text, "", text},
           {"\uFEFF" + text, "", text},
           {"\uFEFF\uFEFF", "utf8", "\uFEFF"},
           {"\xFF\xFE\xE9\0\r\0\n\0\x3D\xD8\0\xDE"s, "", text},
           {"\xFE\xFF\0\xE9\0\r\0\n\xD8\x3D\xDE\0"s, "", text},
           {"\xFF\xFE\xE9\0"s, "UTF-16LE", "\u00E9"},
           {"\0\xE9"s, "utf-16be", "\u00E9"},
           {"\xFF\xFE\0\0\xE9\0\0\0"s, "", "\u00E9"},
           {"\xFF\xFE", "", ""},
           {"\xFE\xFF\0\xE9"s, "UCS-2", "\u00E9"},
           {"\x84\x31\x95\x33x", "GB18030", "x"},
           {"\xFF\xFE\xE9", "latin-1", "\u00FF\u00FE\u00E9"},
           {"\x80", "windows-1252", "\u20AC"},
           {"\x8E", "x-mac-roman", "\u00E9"},
           {"\xB0\xA1", "ks_c_5601-1987", "\uAC00"},
           {"\xE0", "ISO-8859-8-I", "\u05D0"},
           {"\x93\xFA", "x-sjis", "\u65E5"},
           {"ab\x93\xFA\x96\x7B", "Shift_JIS", "ab\u65E5\u672C"}}) {
    for (size_t piece = 1; piece <= each.bytes.size(); ++piece) {
      const auto loader = Must(StartLoad(anything, {"t", each.encoding}, {}));
      for (size_t i = 0; i < each.bytes.size(); i += piece) {
        ASSERT_OK(loader->Feed(each.bytes.substr(i, piece)));
      }
      EXPECT_EQ(TextOf(*Must(loader->Finish())), each.text) << each.encoding;
    }
  }
}

TEST(StringDocument, NamesTheByteThatIsNotText) {
  const LanguagePointer anything = Must(Regex("(?s).*"));
  for (const auto& [bytes, message] :
       {std::pair("a\ncaf\xE9 " + std::string(40, 'x'),
                  "t.txt:2: byte 0xE9 at offset 5 is not UTF-8"),
        {"abcd\xE2\x82", "offset 4"},
        {"a\rb\r\nc\r\xFF", "t.txt:4: byte 0xFF"},
        {std::string(300'000, '\n') + "\xFF", "t.txt:300001: byte 0xFF"},
        {"\xED\xA0\x80", "offset 0"},
        {"\xF4\x90\x80\x80", "offset 0"},
        {"\xFF\xFE\x61\0\x62"s, "offset 4 is not UTF-16LE"},
        {"\xFF\xFE\0\xD8\x61\0"s, "offset 2 is not UTF-16LE"}}) {
    const absl::Status status = LoadText(anything, bytes).status();
    EXPECT_TRUE(Fails(status, StatusCode::kInvalidArgument, message));
    EXPECT_EQ(FaultOf(status), Fault::kUnreadableDocument);
  }
  EXPECT_TRUE(Fails(LoadText(anything, "\0\x11\0\0"s, {}, "UCS-4").status(),
                    StatusCode::kInvalidArgument, "offset 0 is not UCS-4"));
  const absl::Status unknown = LoadText(anything, "", {}, "runes").status();
  EXPECT_TRUE(Fails(unknown, StatusCode::kInvalidArgument, "runes"));
  EXPECT_EQ(FaultOf(unknown), Fault::kRequest);
}

Problem ProblemIn(const LanguagePointer& language, const std::string& text,
                  const std::string& algorithm = "auto") {
  return Must(Must(LoadText(language, text, {.algorithm = algorithm}))
                  ->Explain(9))
      .at(0);
}

TEST(StringDocument, ExplainsUnderEveryAlgorithm) {
  for (const char* algorithm : {"rope", "zones", "earley"}) {
    const Problem problem = ProblemIn(Must(Regex("(\\pL\\s+)*[0-9];")),
                                      "a\r\nb\rc\n\u00E9 12", algorithm);
    EXPECT_EQ(problem.position, 10);
    EXPECT_EQ(problem.line, 4);
    EXPECT_EQ(problem.column, 4);
    EXPECT_EQ(problem.message, "unexpected \"2\"; expected \";\"");
  }
}

// The line and column of the first "!".
std::pair<uint64_t, uint64_t> PlaceOfFault(const std::u32string& text) {
  uint64_t line = 1;
  uint64_t column = 1;
  for (size_t i = 0; text[i] != '!'; ++i) {
    const bool ends =
        text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
    line += ends ? 1 : 0;
    column = ends ? 1 : column + 1;
  }
  return {line, column};
}

TEST(StringDocument, CountsLinesAcrossPiecesAndEdits) {
  SCOPED_TRACE("seed " + std::to_string(BaseSeed()));
  const LanguagePointer language = Must(Regex("[^!]*"));
  Random random(BaseSeed());
  for (int round = 0; round < 16; ++round) {
    const auto* letters = round % 4 == 0 ? U"a\u20AC" : U"\r\n\r\n\u20AC";
    std::u32string text = RandomText(random, letters, 200'000) + U"!\nmore";
    const auto document = Must(LoadText(
        language, Encode(text), {.algorithm = round == 1 ? "zones" : "rope"}));
    for (int edit = 0; edit < 8; ++edit) {
      const uint64_t at = random() % (text.find('!') + 1);
      const std::u32string added = RandomText(random, U"\r\n!a", 3);
      std::u32string edited = text;
      edited.insert(at, added);
      ASSERT_OK(document->Begin());
      ASSERT_OK(document->Apply(op::Insert{at, Encode(added)}));
      const Problem problem = Must(document->Explain(1)).at(0);
      ASSERT_EQ(problem.position, edited.find('!'));
      ASSERT_EQ(std::pair(problem.line, problem.column), PlaceOfFault(edited));
      const bool keeps = added.find('!') == added.npos && random() % 2 == 0;
      ASSERT_OK(keeps ? document->Commit() : document->Rollback());
      if (keeps) text = edited;
    }
  }
}

TEST(StringDocument, RollsBackAtTheBudget) {
  for (const char* algorithm : {"rope", "zones", "earley"}) {
    SCOPED_TRACE(algorithm);
    const auto document = Must(
        CreateDocument(Must(Regex("x*")), "",
                       {.algorithm = algorithm, .memory_budget = 400'000}));
    for (size_t step = 4096; step > 0; step /= 8) {
      while (document->Apply(op::Insert{0, std::string(step, 'x')}).ok()) {
      }
    }
    const uint64_t size = document->Describe().size;
    ASSERT_GT(size, 0);
    ASSERT_OK(document->Begin());
    ASSERT_OK(document->Apply(op::DeleteRange{{0, size / 2}}));
    ASSERT_OK(document->Rollback());
    EXPECT_TRUE(TextOf(*document) == std::string(size, 'x'));
  }
}

TEST(StringDocument, ExplainsWhatTheStackExpects) {
  const LanguagePointer json = Example("json.abnf");
  EXPECT_THAT(ProblemIn(json, "{\"a\": [12}").expected,
              ElementsAre("U+0009", "U+000A", "U+000D", "U+0020", ",", ".",
                          "0-9", "E", "]", "e"));
  EXPECT_THAT(ProblemIn(json, "[]]").expected,
              ::testing::Contains("end of text"));
  const Problem cut_short = ProblemIn(Example("mirror.json"), "ab|b");
  EXPECT_EQ(cut_short.position, 4);
  EXPECT_EQ(cut_short.message, "unexpected end of text; expected \"a\"");
  EXPECT_THAT(Must(Must(LoadText(json, "[]"))->Explain(9)),
              ::testing::IsEmpty());
}

TEST(StringDocument, RollsBackAndRestoresUnderEveryAlgorithm) {
  const LanguagePointer language = Must(Regex("(a\u00E9)*"));
  for (const char* algorithm : {"rope", "zones", "earley"}) {
    const DocumentOptions options{.algorithm = algorithm};
    const auto document = Must(LoadText(language, "a\u00E9a\u00E9", options));
    ASSERT_OK(document->Begin());
    ASSERT_OK(document->Apply(op::Replace{{1, 3}, "\U0001F600"}));
    EXPECT_FALSE(document->Apply(op::Insert{9, "x"}).ok());
    ASSERT_OK(document->Apply(op::DeleteRange{{0, 2}}));
    ASSERT_OK(document->Rollback());
    EXPECT_EQ(TextOf(*document), "a\u00E9a\u00E9");
    EXPECT_TRUE(document->Describe().valid);
    ASSERT_OK(document->Begin());
    ASSERT_OK(document->Apply(op::Insert{4, "\n"}));
    ASSERT_OK(document->Apply(op::Insert{0, "\uFEFF"}));
    ASSERT_OK(document->Commit());
    EXPECT_EQ(document->revision(), 2);

    std::string snapshot;
    ASSERT_OK(document->Snapshot(snapshot));
    EXPECT_EQ(snapshot, "S10\n\uFEFFa\u00E9a\u00E9\n");
    EXPECT_EQ(TextOf(*Must(RestoreDocument(language, snapshot, options))),
              TextOf(*document));
    while (!snapshot.empty()) {
      snapshot.pop_back();
      EXPECT_EQ(RestoreDocument(language, snapshot, options).status().code(),
                StatusCode::kDataLoss);
    }
  }
}

TEST(StringDocument, AnEarleyLoadCanBeCancelled) {
  const LanguagePointer palindromes = Example("palindromes.abnf");
  int asked = 0;
  const CancellationScope scope([&] { return ++asked > 2; });
  EXPECT_EQ(LoadText(palindromes, std::string(3000, 'a')).status().code(),
            StatusCode::kCancelled);
}

TEST(StringDocument, ACancelledCompileGivesNoLanguage) {
  const CancellationScope scope([] { return true; });
  EXPECT_EQ(Abnf("a = \"x\"").status().code(), StatusCode::kCancelled);
  EXPECT_EQ(Regex("x").status().code(), StatusCode::kCancelled);
}

TEST(StringDocument, AnEditOverTheBudgetChangesNothing) {
  for (const char* algorithm : {"rope", "earley"}) {
    const auto document =
        Must(LoadText(Example("json.abnf"), "[1]",
                      {.algorithm = algorithm, .memory_budget = 200'000}));
    const size_t blanks = algorithm == "rope"s ? 300'000 : 30'000;
    EXPECT_TRUE(
        Fails(document->Apply(op::Insert{1, std::string(blanks, ' ')}).status(),
              StatusCode::kResourceExhausted, "memory budget"));
    EXPECT_EQ(TextOf(*document), "[1]");
    EXPECT_TRUE(document->Describe().valid);
  }
}

}  // namespace
}  // namespace hedgerow::testing
