// Counted work and memory, so that a hidden rescan fails.

#include <numeric>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

std::string Times(std::string_view part, size_t count) {
  std::string text;
  while (count-- > 0) text += part;
  return text;
}

uint64_t WorkOf(Document& document, const Operation& operation, bool valid) {
  const Outcome outcome = Must(document.Apply(operation));
  EXPECT_EQ(outcome.valid, valid);
  return outcome.metrics.work;
}

// The most work of putting a symbol in and taking it out again.
uint64_t WorstRoundTrip(Document& document, uint64_t position,
                        const std::string& symbol, bool valid) {
  const uint64_t in = WorkOf(document, op::Insert{position, symbol}, valid);
  return std::max(
      in, WorkOf(document, op::DeleteRange{{position, position + 1}}, true));
}

TEST(RopeCost, DoesNotGrowWithTheText) {
  const std::string record = "{\"a\": [1, {\"b\": \"c\"}]},\n";
  for (const size_t records : {2000, 200'000}) {
    const std::string text = "[" + Times(record, records) + "0]";
    const auto document = Must(LoadText(Example("json.abnf"), text));
    EXPECT_GT(document->first_outcome().metrics.work, text.size());
    for (const size_t index : {size_t{0}, records / 2, records - 1}) {
      const uint64_t position = 1 + index * record.size();
      EXPECT_LT(WorstRoundTrip(*document, position, " ", true), 4000);
      for (const char* breaker : {"\"", "[", "]", "{"}) {
        EXPECT_LT(WorstRoundTrip(*document, position, breaker, false), 8000);
      }
    }
    EXPECT_LT(document->Describe().memory_bytes, text.size() * 3 / 2);
  }
}

TEST(RopeCost, ANewStateCostsOneScan) {
  const auto document =
      Must(LoadText(Must(Regex("(.{5})*")), Times("x", 500'000)));
  for (int i = 1; i <= 5; ++i) WorkOf(*document, op::Insert{0, "x"}, i == 5);
  for (int i = 1; i <= 5; ++i) {
    EXPECT_LT(WorkOf(*document, op::Insert{0, "x"}, i == 5), 4000);
  }
}

TEST(RopeCost, ScatteredDeletionsGiveMemoryBack) {
  const auto document =
      Must(LoadText(Must(Regex("x*")), Times("x", 2'000'000)));
  for (uint64_t position = 0; position < 200'000; position += 10) {
    WorkOf(*document, op::DeleteRange{{position, position + 90}}, true);
  }
  EXPECT_EQ(document->Describe().size, 200'000);
  EXPECT_LT(document->Describe().memory_bytes, 4 * 200'000);
}

TEST(RopeCost, RandomDeletionsEmptyTheHugePages) {
  SCOPED_TRACE("seed " + std::to_string(BaseSeed()));
  Random random(BaseSeed());
  // Numbered records, so that a leaf that is moved wrongly shows.
  std::vector<std::string> records(100'000);
  for (size_t i = 0; i < records.size(); ++i) {
    records[i] = absl::StrFormat("\u00E9%088d;", i);
  }
  constexpr uint64_t kRecord = 90;
  const auto document = Must(
      LoadText(Must(Regex("(\u00E9[0-9]{88};)*")), absl::StrJoin(records, "")));
  std::vector<uint32_t> kept(records.size());
  std::iota(kept.begin(), kept.end(), 0);
  while (kept.size() > records.size() / 10) {
    const size_t at = random() % (kept.size() - 2);
    ASSERT_LT(WorkOf(*document,
                     op::DeleteRange{{at * kRecord, (at + 3) * kRecord}}, true),
              40'000);
    kept.erase(kept.begin() + at, kept.begin() + at + 3);
    ASSERT_LT(document->footprint().memory_bytes, 4 * kept.size() * kRecord);
  }
  std::string text;
  for (const uint32_t i : kept) text += records[i];
  EXPECT_TRUE(TextOf(*document) == text);
}

TEST(RopeCost, OneLargeDeletionGivesMemoryBack) {
  const auto document =
      Must(LoadText(Must(Regex("x*")), Times("x", 10'000'000)));
  WorkOf(*document, op::DeleteRange{{5'000'000, 9'900'000}}, true);
  WorkOf(*document, op::DeleteRange{{100'000, 5'000'000}}, true);
  EXPECT_LT(document->Describe().memory_bytes, 2 * 200'000);
}

TEST(RopeCost, ALoadCostsTheSameInPiecesOfAnySize) {
  const std::string text = "[" + Times("\"\U0001F600\u20AC\",", 500'000) + "0]";
  const LanguagePointer json = Example("json.abnf");
  const auto whole = Must(LoadText(json, text));
  for (const size_t piece : {size_t{1001}, size_t{1} << 20}) {
    const auto loader = Must(StartLoad(json, {}, {}));
    for (size_t i = 0; i < text.size(); i += piece) {
      ASSERT_OK(loader->Feed(text.substr(i, piece)));
    }
    const auto document = Must(loader->Finish());
    EXPECT_TRUE(document->first_outcome().valid);
    EXPECT_EQ(document->first_outcome().metrics.work,
              whole->first_outcome().metrics.work);
    EXPECT_TRUE(TextOf(*document) == text);
  }
}

TEST(RopeCost, IsLinearInTheNesting) {
  constexpr size_t kDepth = 1'000'000;
  const std::string text =
      Times("[{\"a\":", kDepth / 2) + "0" + Times("}]", kDepth / 2);
  const auto document = Must(LoadText(Example("json.abnf"), text));
  EXPECT_TRUE(document->first_outcome().valid);
  for (const uint64_t position : {size_t{0}, 3 * kDepth, text.size() - 1000}) {
    EXPECT_LT(WorstRoundTrip(*document, position, " ", true), 20 * kDepth);
    EXPECT_LT(WorstRoundTrip(*document, position, "[", false), 20 * kDepth);
  }
  WorkOf(*document, op::Replace{{3 * kDepth, 3 * kDepth + 1}, "[[]]"}, true);
  WorkOf(*document, op::QueryRange{{6, text.size() + 1}}, true);
}

TEST(EarleyCost, IsLinearOnRightRecursionAndAmbiguousLoops) {
  for (const char* grammar :
       {"a = \"x\" [b]\nb = a", "a = *(*\"x\" *\"y\")", "a = *(1*99\"x\" \"\")",
        "a = 1*998(1*998\"x\")"}) {
    const auto work_at = [&](size_t length) {
      const auto document = Must(LoadText(
          Must(Abnf(grammar)), Times("x", length), {.algorithm = "earley"}));
      EXPECT_TRUE(document->first_outcome().valid);
      return document->first_outcome().metrics.work;
    };
    EXPECT_LT(work_at(4000), 5 * work_at(1000)) << grammar;
  }
}

TEST(EarleyCost, KeepsWhatLiesBeforeTheEdit) {
  const std::string text = "[" + Times("1,", 20'000) + "1]";
  const auto document =
      Must(LoadText(Example("json.abnf"), text, {.algorithm = "earley"}));
  EXPECT_LT(WorstRoundTrip(*document, text.size() - 4, " ", true), 4000);
}

}  // namespace
}  // namespace hedgerow::testing
