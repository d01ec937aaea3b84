// A real `hedgerowd` with two small documents, for the tests of commands.

#ifndef HEDGEROW_TESTS_CLIENT_FIXTURE_H_
#define HEDGEROW_TESTS_CLIENT_FIXTURE_H_

#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "gmock/gmock.h"
#include "nlohmann/json.hpp"
#include "tests/server/programs/programs.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {

using Json = nlohmann::json;

inline constexpr char kBookDtd[] = R"(<!ELEMENT book (title, chapter+)>
<!ELEMENT chapter (title, para*)>
<!ELEMENT title (#PCDATA)>
<!ELEMENT para (#PCDATA)>
<!ATTLIST para id ID #IMPLIED>
)";
// Nodes: 1 book, 2 title, 3 chapter, 4 title, 5 para.
inline constexpr char kBook[] = R"(<!DOCTYPE book SYSTEM "book.dtd">
<book><title>Hedges</title><!-- draft -->
<chapter><title>Laying</title>
<para id="a">Cut &amp; bend.</para></chapter></book>
)";

inline std::vector<Json> JsonLines(const std::string& text) {
  std::vector<Json> lines;
  for (const auto line : absl::StrSplit(text, '\n', absl::SkipEmpty())) {
    lines.push_back(Json::parse(line));
  }
  return lines;
}

// Starts with the languages `books` and `json`, the tree `book` and the string
// `data`.
class CommandLine : public ::testing::Test {
 protected:
  void SetUp() override {
    Reply({"language", "add", "books", dtd_, "--start", "book"});
    Reply({"language", "add", "json", grammar_});
    Reply({"load", "book", book_});
    Reply({"load", "data", folder_.Write("data.json", "[1, \"é\"]"),
           "--language", "json"});
  }

  Json Reply(Words words, int status = 0, const std::string& input = "") {
    words.insert(words.begin(), "--json");
    const Finished run = server_.Run(words, input);
    EXPECT_EQ(run.status, status) << absl::StrJoin(words, " ") << run.errors;
    const std::vector<Json> lines = JsonLines(run.out);
    EXPECT_EQ(lines.size(), 1) << run.out;
    return lines.empty() ? Json() : lines.front();
  }

  std::string Exported(const std::string& name) {
    return server_.Run({"export", name}).out;
  }

  TempFolder folder_;
  const std::string dtd_ = folder_.Write("book.dtd", kBookDtd);
  const std::string book_ = folder_.Write("book.xml", kBook);
  const std::string grammar_ = SourcePath("examples/languages/json.abnf");
  TestServer server_;
};

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_CLIENT_FIXTURE_H_
