#include "client/json.h"

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/operation_reader.h"
#include "gmock/gmock.h"
#include "google/protobuf/util/json_util.h"
#include "tests/support/environment.h"

namespace hedgerow {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(ParseOperation, AgreesWithProtobuf) {
  for (
      const char* json : {
          R"({"relabel": {"node": 7, "label": "para"}})",
          R"({"relabel": {"position": 0, "label": "]"}})",
          R"({"relabel": {"path": "/a/b[2]", "label": "\u00e9\ud83c\udf33"}})",
          R"({"addChild": {"parent": "1", "label": "para"}})",
          R"({"add_child": {"parent_path": "/a", "before": 7, "xml": "<p/>"}})",
          R"({"addChild": {"parent": 1, "before": null, "label": "p"}})",
          R"({"insert": {"position": 3.0, "text": ", 4\n"}})",
          R"({"replace": {"range": {"begin": 3, "end": 1e3}, "text": "[]"}})",
          R"({"delete": {"node": 18446744073709551615}})",
          R"({"delete": {"range": {"end": 6}}})",
          R"({"query": {}})",
          R"({"setAttribute": {"node": 7, "name": "id", "value": ""}})",
          R"({"removeAttribute": {"node": 7, "name": "id"}})",
          R"({"setText": {"node": 7, "after": true, "text": "x"}})",
      }) {
    v1::Operation expected;
    ASSERT_TRUE(
        google::protobuf::util::JsonStringToMessage(json, &expected).ok())
        << json;
    const auto parsed = ParseOperation(json);
    ASSERT_OK(parsed) << json;
    EXPECT_EQ(parsed->DebugString(), expected.DebugString());
  }
}

TEST(ParseOperation, NamesTheFault) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {R"({"query": {})", "not JSON: column 13"},
      {"[1]", "is a JSON object"},
      {R"({"rename": {}})",
       R"(unknown field "rename"; expected one of relabel)"},
      {R"({"relabel": {"nod": 1}})", "node, path, position, label"},
      {R"({"relabel": 7})", R"("relabel" must be an object)"},
      {R"({"delete": {"node": -1}})", R"("node" must be a whole number)"},
      {R"({"delete": {"node": 1.5}})", R"("node" must be a whole number)"},
      {R"({"delete": {"node": 1e999}})", "not JSON"},
      {R"({"delete": {"node": "x"}})", R"("node" must be a whole number)"},
      {R"({"delete": {"node": 1, "path": "/a"}})", R"("node" or "path", not)"},
      {R"({"delete": {"node": 1}, "query": {}})", "not both"},
      {R"({"insert": {"text": 4}})", R"("text" must be a string)"},
      {"{\"insert\": {\"text\": \"\xff\"}}", "UTF-8"},
      {R"({"setText": {"after": 1}})", "true or false"},
      {std::string(1'000'000, '['), "not JSON"},
  };
  for (const auto& [json, cause] : cases) {
    const absl::Status status = ParseOperation(json).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << cause;
    EXPECT_THAT(std::string{status.message()}, HasSubstr(cause));
  }
}

TEST(AppendJson, AgreesWithProtobuf) {
  v1::Result result;
  result.mutable_metrics();
  for (int round = 0; round < 2; ++round) {
    std::string json;
    AppendJson(result, json);
    EXPECT_EQ(json, ToJson(result));
    ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(
                    R"({"revision": 12, "valid": true, "node": 9, "metrics":
                        {"work": 412, "depth": 58, "processors": 24, "rounds": 3,
                         "nanos": 3100, "algorithm": "zones"}})",
                    &result)
                    .ok());
  }
}

// Each line's node, or its error.
std::vector<std::string> ReadByteByByte(std::string_view bytes) {
  cli::OperationReader reader("ops");
  std::vector<std::string> lines;
  for (size_t i = 0; i <= bytes.size(); ++i) {
    for (const auto& line : reader.Feed(bytes.substr(i, 1))) {
      lines.push_back(line.ok() ? std::to_string(line->query().node())
                                : std::string{line.status().message()});
    }
  }
  return lines;
}

TEST(OperationReader, TakesFilesHoweverTheyWereSaved) {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    const std::string text =
        absl::StrCat(R"({"query": {"node": 1}})", end, " ", end, "oops", end,
                     R"({"query": {"node": 2}})");
    std::string utf16 = "\xFF\xFE";
    for (const char ascii : text) utf16 += {ascii, '\0'};
    for (const std::string& saved :
         {text, "\xEF\xBB\xBF" + text, text + end, utf16}) {
      EXPECT_THAT(ReadByteByByte(saved),
                  ElementsAre("1", HasSubstr("ops:3: not JSON"), "2"));
    }
  }
}

}  // namespace
}  // namespace hedgerow
