// JSONTestSuite and the grammars that RFCs and TOML publish.

#include <map>

#include "absl/strings/str_split.h"
#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

class StringCorpus : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!CorporaFolder()) {
      GTEST_SKIP() << "skipped the json and abnf corpora: HEDGEROW_CORPORA is "
                      "not set";
    }
  }

  static std::string Bytes(const std::string& path) {
    return FileBytes(*CorporaFolder() + "/" + path);
  }

  // Under `auto` and under `earley`. `instead` replaces the rows' language.
  static void CheckRows(const std::string& set,
                        const LanguagePointer& instead = nullptr) {
    const std::string folder = set + "/";
    std::vector<std::string> rows =
        absl::StrSplit(Bytes(folder + "cases.tsv"), '\n', absl::SkipEmpty());
    ASSERT_GT(rows.size(), 1);
    rows.erase(rows.begin());
    std::map<std::pair<std::string, std::string>, LanguagePointer> languages;
    for (const std::string& row : rows) {
      const std::vector<std::string> fields = absl::StrSplit(row, '\t');
      LanguagePointer& language = languages[{fields[1], fields[2]}];
      if (language == nullptr) {
        language = instead != nullptr
                       ? instead
                       : Must(Abnf(Bytes(folder + fields[1]), fields[2]));
      }
      for (const char* algorithm : {"auto", "earley"}) {
        const auto document = LoadText(language, Bytes(folder + fields[0]),
                                       {.algorithm = algorithm});
        // The corpus counts bytes that are not text as invalid.
        if (!document.ok()) {
          EXPECT_EQ(FaultOf(document.status()), Fault::kUnreadableDocument);
        }
        const bool valid = document.ok() && (*document)->first_outcome().valid;
        EXPECT_EQ(valid ? "valid" : "invalid", fields[3])
            << row << " under " << algorithm;
      }
    }
    std::cout << set << ": checked " << rows.size() << " rows\n";
  }
};

TEST_F(StringCorpus, Json) { CheckRows("json"); }

TEST_F(StringCorpus, JsonUnderTheExampleGrammar) {
  CheckRows("json", Example("json.abnf"));
}

TEST_F(StringCorpus, Abnf) { CheckRows("abnf"); }

TEST_F(StringCorpus, PublishedGrammarsAreDeterministic) {
  for (const auto& [file, start] : {std::pair("json-rfc8259", "JSON-text"),
                                    {"toml-1.0.0", "toml"},
                                    {"toml-1.1.0", "toml"},
                                    {"uri-rfc3986", "URI"},
                                    {"uri-rfc3986", "URI-reference"},
                                    {"datetime-rfc3339", "date-time"},
                                    {"langtag-rfc5646", "Language-Tag"},
                                    {"email-rfc5322", "addr-spec"},
                                    {"abnf-rfc5234", "rulelist"}}) {
    const std::string path = std::string("abnf/grammars/") + file + ".abnf";
    const LanguageSummary summary = Must(Abnf(Bytes(path), start))->Summary();
    EXPECT_EQ(summary.algorithm, "rope")
        << file << ::testing::PrintToString(summary.notes);
  }
}

}  // namespace
}  // namespace hedgerow::testing
