#include "absl/strings/str_split.h"
#include "client/measure/inputs.h"
#include "client/measure/plot.h"
#include "client/measure/report.h"
#include "core/languages/compile.h"
#include "gmock/gmock.h"
#include "libxml/parser.h"
#include "tests/support/environment.h"

namespace hedgerow::measure {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

Subject SubjectOf(const std::string& algorithm) {
  return ChooseSubjects({algorithm}, std::nullopt, 0.7).value().front();
}

Series Measured(const Subject& subject, const std::vector<uint64_t>& sizes) {
  Series series{subject};
  for (const uint64_t size : sizes) {
    const auto point = MeasurePoint(subject, size, {.edits = 8});
    EXPECT_OK(point);
    series.points.push_back(point.value_or(Point()));
  }
  return series;
}

TEST(Measure, RunsEveryAlgorithmInCheckedMode) {
  const auto subjects = ChooseSubjects({}, std::nullopt, 0.7);
  ASSERT_OK(subjects);
  ASSERT_EQ(subjects->size(), 10U);
  for (const Subject& subject : *subjects) {
    for (const uint64_t size : {2, 3, 12}) {
      SCOPED_TRACE(subject.title + " at " + std::to_string(size));
      const auto checked = MeasurePoint(
          subject, size, {{.mode = pram::Mode::kChecked}, /*edits=*/8});
      ASSERT_OK(checked);
      EXPECT_GE(checked->edits, 8U);
      EXPECT_GT(checked->depth, 0U);
      EXPECT_GE(checked->work, checked->depth);
      EXPECT_EQ(checked->work, Measured(subject, {size}).points[0].work);
    }
  }
}

TEST(Measure, InputsFillThePushdownTables) {
  const auto fit = [](const char* algorithm, uint64_t size) {
    return *FittedExponent(
        Measured(SubjectOf(algorithm), {size, 2 * size}).points);
  };
  EXPECT_NEAR(fit("vpl", 64), 2.35, 0.35);
  EXPECT_NEAR(fit("dcfl", 32), 3.2, 0.5);
}

TEST(Measure, DerivesAStringFromAGrammarAlone) {
  Random random(testing::BaseSeed());
  const std::u32string text = RandomText(
      dynamic_cast<const StringLanguage&>(*SubjectOf("cfl").language.language),
      100, random);
  EXPECT_EQ(text.size(), 100U);
  EXPECT_EQ(text, std::u32string(text.rbegin(), text.rend()));
  EXPECT_NE(text, std::u32string(100, text[0]));
}

absl::Status MeasureOn(const std::string& algorithm, const SourceFiles& file) {
  const NamedLanguage language{file.name, CompileLanguage(file, "").value()};
  const Subject subject = ChooseSubjects({algorithm}, language, 0.7)->front();
  absl::Status status;
  for (const uint64_t size : {2, 16, 33}) {
    status.Update(MeasurePoint(subject, size, {.edits = 8}).status());
  }
  return status;
}

TEST(Measure, MakesDocumentsForAwkwardLanguages) {
  EXPECT_OK(MeasureOn("zones", {"g.abnf", R"g(a = "(" 3"x" a ")" / "yy")g"}));
  EXPECT_OK(MeasureOn("earley", {"g.abnf", R"(a = "x" a "x" / 4000000000"")"}));
  const std::string head = R"({"treeAutomaton": {"start": "s", "vertical": [
      {"from": "s", "label": "+", "to": "q"})";
  EXPECT_OK(MeasureOn(
      "zones",
      {"t.json", head + R"(, {"from": "s", "label": "a", "to": "q"}]}})"}));
  EXPECT_THAT(MeasureOn("zones", {"t.json", head + "]}}"}).ToString(),
              HasSubstr("element name"));
}

TEST(Measure, FitsAKnownExponent) {
  EXPECT_NEAR(*FittedExponent({{.size = 4, .work = 3 * 32},
                               {.size = 9, .work = 3 * 243},
                               {.size = 100, .work = 3 * 100000}}),
              2.5, 1e-9);
  EXPECT_EQ(FittedExponent({{.size = 4, .work = 9}}), std::nullopt);
}

TEST(Measure, SpacesSizesEvenly) {
  EXPECT_THAT(SizesBetween(8, 48), ElementsAre(8, 12, 16, 22, 32, 48));
  EXPECT_THAT(SizesBetween(256, 1 << 18),
              ElementsAre(256, 1 << 10, 1 << 12, 1 << 14, 1 << 16, 1 << 18));
  EXPECT_THAT(SizesBetween(2, 2), ElementsAre(2));
}

TEST(Measure, NamesTheAlgorithmsThatALanguageHas) {
  const NamedLanguage mirror = SubjectOf("dcfl").language;
  EXPECT_THAT(
      std::string(ChooseSubjects({"vpl"}, mirror, 1).status().message()),
      HasSubstr("on mirror.json; the algorithms are dcfl, rope"));
  EXPECT_EQ(ChooseSubjects({"dcfl"}, mirror, 1).value().front().exponent, 4);
}

TEST(Measure, WritesCsvJsonAndAWellFormedPlot) {
  Series series{SubjectOf("vpl"),
                {{10, 1, 100, 90, 7, 5, 2500, 2, 64},
                 {100, 1, 10000, 9000, 7, 50, 3000000, 2, 4096}}};
  series.subject.language.name = "a,\"b\".json";
  EXPECT_THAT(
      std::vector<std::string>(absl::StrSplit(Csv({series}), '\n')),
      ElementsAre(
          "algorithm,language,size,edits,work,mean_work,depth,processors,"
          "mean_nanos,query_work,memory_bytes,fitted_exponent,bound_exponent",
          R"(vpl,"a,""b"".json",10,1,100,90,7,5,2500,2,64,2.000,2.700)",
          HasSubstr(",100,1,10000,"), ""));
  EXPECT_THAT(Json(series), HasSubstr(R"("boundExponent":2.7,)"));
  EXPECT_THAT(TableFoot(series),
              HasSubstr("n^2.00; the paper's bound: n^2.7 (Theorem 4.4)"));

  const std::string svg = SvgPlot({series});
  // The first and last corners of the work panel.
  EXPECT_THAT(svg, HasSubstr("points='60.0,380.0 430.0,40.0 '"));
  xmlDoc* parsed = xmlReadMemory(svg.data(), svg.size(), "plot.svg", nullptr,
                                 XML_PARSE_NONET);
  EXPECT_NE(parsed, nullptr);
  xmlFreeDoc(parsed);
}

}  // namespace
}  // namespace hedgerow::measure
