// Drives the real `hedgerow` against a real `hedgerowd`.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/cli/commands.h"
#include "tests/client/fixture.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

TEST_F(CommandLine, EditsATree) {
  Json reply = Reply({"relabel", "book", "4", "para"});
  EXPECT_EQ(reply["revision"], "2");
  EXPECT_EQ(reply["valid"], false);
  EXPECT_EQ(reply["node"], "0");
  EXPECT_EQ(reply["metrics"]["algorithm"], "zones");
  for (const char* count : {"work", "depth", "processors", "nanos"}) {
    EXPECT_GT(std::stoull(reply["metrics"][count].get<std::string>()), 0);
  }
  EXPECT_EQ(Reply({"query", "book"}, 1)["valid"], false);
  EXPECT_EQ(Reply({"query", "book", "/book/title"})["valid"], true);
  Reply({"query", "book", "3"}, 1);

  Json problem = Reply({"explain", "book"}, 1)["problems"][0];
  EXPECT_THAT(problem["path"].get<std::string>(), StartsWith("/book/chapter"));
  EXPECT_EQ(problem["expected"], Json({"title"}));
  EXPECT_EQ(Reply({"suggest", "book", "3", "--before", "4"})["labels"],
            Json({"title"}));

  reply =
      Reply({"add-child", "book", "/book/chapter", "title", "--before", "4"});
  EXPECT_EQ(reply["node"], "6");
  EXPECT_EQ(reply["valid"], true);
  EXPECT_EQ(Reply({"delete", "book", "4"})["valid"], true);
  Reply({"add-child", "book", "3", "--xml", "<para>New</para>"});
  EXPECT_EQ(Reply({"explain", "book"})["problems"], Json::array());
  EXPECT_THAT(Exported("book"),
              HasSubstr("<title>Hedges</title><!-- draft -->\n<chapter><title/>"
                        "\n<para id=\"a\">Cut &amp; bend.</para>"
                        "<para>New</para></chapter></book>"));

  reply = Reply({"describe", "book"});
  EXPECT_EQ(reply["size"], "6");
  EXPECT_EQ(reply["revision"], "5");
  for (const char* field : {"valid", "algorithm", "height", "activeThreads",
                            "memoryBytes", "zonesPerLevel"}) {
    EXPECT_TRUE(reply.contains(field)) << field;
  }
  EXPECT_THAT(server_.Run({"query", "book"}).out,
              StartsWith("valid at revision 5 (work "));
}

TEST_F(CommandLine, EditsAString) {
  EXPECT_EQ(Reply({"insert", "data", "7", ", -"})["valid"], false);
  EXPECT_EQ(Reply({"explain", "data"}, 1)["problems"][0]["position"], "10");
  EXPECT_EQ(Reply({"insert", "data", "10", "5"})["valid"], true);
  EXPECT_EQ(Reply({"relabel", "data", "1", "2"})["valid"], true);
  Reply({"query", "data", "4:7"});
  Reply({"query", "data", "4:6"}, 1);
  Reply({"delete", "data", "2:7"});
  EXPECT_EQ(Exported("data"), "[2, -5]");
}

TEST_F(CommandLine, TakesAnyTextAsText) {
  Reply({"create", "list", "--language", "json"});
  std::string text;
  for (const char* piece : {"++", "list", "-1", "[a,b]", "- x", "", "a=b"}) {
    Reply({"insert", "list", "0", piece});
    text.insert(0, piece);
  }
  Reply({"insert", "list", "0", "--", "--help"});
  EXPECT_EQ(Exported("list"), "--help" + text);
}

TEST_F(CommandLine, KeepsLanguagesAndDocumentsByName) {
  const std::string name = "é'; DROP TABLE records; -- %s";
  EXPECT_EQ(Reply({"create", name, "--language", "books", "--root", "book",
                   "--algorithm", "fixed-zones", "--epsilon", "1"})["revision"],
            "1");
  EXPECT_EQ(Reply({"describe", name})["algorithm"], "fixed-zones");
  EXPECT_EQ(Reply({"list"})["documents"][2]["name"], name);
  EXPECT_EQ(Reply({"language", "show", "json"})["kind"], "KIND_STRING");
  Reply({"drop", name});
  Reply({"language", "remove", "books"});
  EXPECT_EQ(Reply({"list"})["documents"].size(), 2);
  EXPECT_EQ(Reply({"language", "list"})["languages"].size(), 1);
}

TEST_F(CommandLine, LoadsPipesEncodingsAndLargeEntities) {
  Reply({"load", "piped", "-", "--language", "json", "--encoding", "latin1"}, 0,
        "\"\xe9\"");
  EXPECT_EQ(Exported("piped"), "\"é\"");

  const TempFolder elsewhere;
  const std::string text(300'000, 'x');
  const std::string file = folder_.Write(
      "far.xml",
      absl::StrCat("<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e SYSTEM '",
                   elsewhere.Write("e.txt", text), "'>]><a>&e;</a>"));
  const Finished refused = server_.Run({"load", "far", file});
  EXPECT_NE(refused.status, 0);
  EXPECT_THAT(refused.errors, HasSubstr("--allow"));
  EXPECT_EQ(Reply({"load", "far", file, "--allow", elsewhere.Path()})["valid"],
            true);
  EXPECT_NE(Exported("far").find(text), std::string::npos);
}

TEST_F(CommandLine, ApplyAnswersEachLineAndGoesOnAfterARefusal) {
  const Finished run = server_.Run({"apply", "book"}, R"(
{"addChild": {"parent": 3, "label": "para"}}
{"relabel": {"node": 70, "label": "para"}}
{"relabel": {"node": 6 "label": "para"}}
{"relabel": {"label": "para"}}
{"setAttribute": {"node": 6, "name": "id", "value": "a"}}
{"removeAttribute": {"node": 5, "name": "id"}}
{"setText": {"path": "/book/chapter/para[2]", "text": "<b>"}}
{"query": {"node": 6}})");
  EXPECT_EQ(run.status, 2);
  std::vector<Json> lines = JsonLines(run.out);
  ASSERT_EQ(lines.size(), 8);
  EXPECT_EQ(lines[0]["node"], "6");
  EXPECT_EQ(lines[1].size(), 1);
  EXPECT_EQ(lines[1]["error"]["code"], "NOT_FOUND");
  EXPECT_THAT(lines[2]["error"]["message"].get<std::string>(),
              StartsWith("standard input:4: not JSON"));
  EXPECT_EQ(lines[3]["error"]["code"], "INVALID_ARGUMENT");
  EXPECT_EQ(lines[4]["valid"], false);
  EXPECT_EQ(lines[5]["valid"], true);
  EXPECT_EQ(lines[7]["revision"], "5");
  EXPECT_THAT(Exported("book"), HasSubstr("<para id=\"a\">&lt;b&gt;</para>"));
}

TEST_F(CommandLine, ApplyDoesNotWaitForTheEndOfItsInput) {
  Process apply({ProgramPath("hedgerow"), "--server", server_.address(),
                 "apply", "data"});
  for (const char* revision : {"2", "3"}) {
    apply.Write("{\"insert\": {\"position\": 0, \"text\": \" \"}}\n");
    EXPECT_EQ(Json::parse(apply.ReadLine().value())["revision"], revision);
  }
  // Nor does it wait for it to learn that the server is gone.
  server_.Stop(SIGKILL);
  EXPECT_THAT(apply.ReadAll(), HasSubstr("UNAVAILABLE"));
  EXPECT_EQ(apply.Wait(), 5);
}

TEST_F(CommandLine, ApplyKeepsOrderOverManyMessages) {
  std::string input;
  for (int i = 0; i < 20'000; ++i) {
    input += i % 1000 == 999
                 ? "?\n"
                 : R"({"replace": {"range": {"begin": 1, "end": 2},)"
                   R"( "text": "7"}})"
                   "\n";
  }
  std::vector<Json> lines =
      JsonLines(server_.Run({"apply", "data"}, input).out);
  ASSERT_EQ(lines.size(), 20'000);
  for (int i = 0; i < 20'000; ++i) {
    ASSERT_EQ(lines[i].value("revision", ""),
              i % 1000 == 999 ? "" : std::to_string(i + 2 - i / 1000));
  }
}

TEST_F(CommandLine, RefusesBadInputAndChangesNothing) {
  struct Case {
    Words words;
    int status;
    std::string code;
    std::string cause;
  };
  const std::string torn = folder_.Write("torn.xml", "<a>\n<b>\n</a>");
  const std::string binary = folder_.Write("binary.json", "\"\xff\xfe\xfd\"");
  const std::string bad_dtd = folder_.Write("bad.dtd", "\n<!ELEMENT a (b,>");
  const std::string bad_rule = folder_.Write("bad.abnf", "a = \"x\"\nb = c\n");
  const std::string bad_automaton =
      folder_.Write("bad.json", R"({"treeAutomaton": {"start": 1}})");
  const std::string invalid = "INVALID_ARGUMENT";
  const std::vector<Case> cases = {
      {{"load", "x", torn}, 3, invalid, "torn.xml:3"},
      {{"load", "x", torn, "--language", "books"}, 3, invalid, "torn.xml:3"},
      {{"load", "x", binary, "--language", "json"}, 3, invalid, "UTF-8"},
      {{"check", torn}, 3, invalid, "torn.xml:3"},
      {{"language", "add", "x", bad_dtd}, 4, invalid, "bad.dtd:2"},
      {{"language", "add", "x", bad_rule, "--start", "b"},
       4,
       invalid,
       "abnf:2"},
      {{"language", "add", "x", bad_automaton}, 4, invalid, "bad.json:1"},
      {{"language", "add", "x", book_}, 4, invalid, ".dtd, .rng"},
      {{"check", "--against", bad_dtd}, 4, invalid, "bad.dtd:2"},
      {{"load", "x", folder_.Path("none.xml")}, 2, "NOT_FOUND", "none.xml"},
      {{"load", "x", folder_.Path()}, 2, invalid, "directory"},
      {{"load", "book", book_}, 2, "ALREADY_EXISTS", "book"},
      {{"language", "add", "books", dtd_}, 2, "ALREADY_EXISTS", "books"},
      {{"language", "show", "nil"}, 2, "NOT_FOUND", "nil"},
      {{"language", "remove", "json"}, 2, "FAILED_PRECONDITION", "data"},
      {{"create", "x", "--language", "nil"}, 2, "NOT_FOUND", "nil"},
      {{"create", "", "--language", "json"}, 2, invalid, "name"},
      {{"create", "a\nb", "--language", "json"}, 2, invalid, "name"},
      {{"create", "\xff", "--language", "json"}, 2, invalid, "UTF-8"},
      {{"load", "x", book_, "--algorithm", "fast"}, 2, invalid, "fast"},
      {{"load", "x", book_, "--epsilon", "0"}, 2, invalid, "psilon"},
      {{"load", "x", book_, "--epsilon", "nan"}, 2, invalid, "--epsilon"},
      {{"query", "nil"}, 2, "NOT_FOUND", "nil"},
      {{"export", "nil"}, 2, "NOT_FOUND", "nil"},
      {{"apply", "nil"}, 2, "NOT_FOUND", "nil"},
      {{"drop", "nil"}, 2, "NOT_FOUND", "nil"},
      {{"relabel", "book", "70", "para"}, 2, "NOT_FOUND", "70"},
      {{"query", "book", "/book/index"}, 2, "NOT_FOUND", "index"},
      {{"relabel", "book", "2", "a b"}, 2, invalid, "a b"},
      {{"relabel", "book", "two", "para"}, 2, invalid, "two"},
      {{"delete", "book", "1"}, 2, invalid, "root"},
      {{"insert", "data", "9", "1"}, 2, "OUT_OF_RANGE", "9"},
      {{"insert", "data", "-1", "1"}, 2, invalid, "POSITION"},
      {{"delete", "data", "3:"}, 2, invalid, "colon"},
      {{"relabel", "book", "2"}, 2, invalid, "LABEL is required"},
      {{"list", "--all"}, 2, invalid, "--all"},
      {{"qurey", "book"}, 2, invalid, "did you mean \"query\""},
      {{"check"}, 2, invalid, "needs a FILE"},
  };
  for (const Case& one : cases) {
    SCOPED_TRACE(absl::StrJoin(one.words, " "));
    Json error = Reply(one.words, one.status)["error"];
    EXPECT_EQ(error["code"], one.code);
    EXPECT_THAT(error["message"].dump(),
                HasSubstr(absl::StripSuffix(
                    absl::StripPrefix(Json(one.cause).dump(), "\""), "\"")));
  }
  Json documents = Reply({"list"})["documents"];
  ASSERT_EQ(documents.size(), 2);
  for (Json& document : documents) EXPECT_EQ(document["revision"], "1");
  EXPECT_EQ(Reply({"language", "list"})["languages"].size(), 2);

  const Finished plain = server_.Run({"query", "nil"});
  EXPECT_EQ(plain.out, "");
  EXPECT_THAT(plain.errors, HasSubstr("there is no document \"nil\""));
}

TEST_F(CommandLine, SaysWhenNoServerAnswers) {
  ASSERT_EQ(server_.Stop(), 0);
  for (const Words& words : std::vector<Words>{{"list"},
                                               {"health"},
                                               {"apply", "book"},
                                               {"export", "book"},
                                               {"load", "x", book_}}) {
    const Finished run = server_.Run(words);
    EXPECT_EQ(run.status, 5) << words.front();
    EXPECT_THAT(run.errors, HasSubstr(server_.address()));
  }
}

TEST_F(CommandLine, TakesNoPortForAnother) {
  const std::string& address = server_.address();
  const int port = std::stoi(address.substr(address.rfind(':') + 1));
  const Finished run = server_.Run(
      {"--server", absl::StrCat("127.0.0.1:", port + 65536), "list"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("--server takes HOST:PORT"));
}

TEST_F(CommandLine, SaysWhenTheOutputCannotBeWritten) {
  const Finished run =
      RunProgram({"sh", "-c", R"("$0" --server "$1" export book >/dev/full)",
                  ProgramPath("hedgerow"), server_.address()});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("cannot write"));
}

TEST(Check, JudgesWithNoServer) {
  const TempFolder folder;
  const std::string dtd = folder.Write("book.dtd", kBookDtd);
  const std::string good = folder.Write("good.xml", kBook);
  const std::string bad = folder.Write(
      "bad.xml", "<book><title/>\n<chapter><para/></chapter></book>");
  Finished run = RunHedgerow({"check", good});
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(run.out, good + ": valid\n");
  run = RunHedgerow({"check", bad, "--against", dtd});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, StartsWith(bad + ":2: "));
  EXPECT_EQ(RunHedgerow({"check", "--against", dtd}).status, 0);
  EXPECT_EQ(
      RunHedgerow({"check", good, "--against", dtd, "--start", "para"}).status,
      1);
  run = RunHedgerow(
      {"check", "-", "--against", SourcePath("examples/languages/json.abnf")},
      "[1,\n2,\n]");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, StartsWith("-:3: column 1: "));
}

TEST(Help, EveryCommandHasAnExample) {
  const std::string overview = RunHedgerow({"--help"}).out;
  for (const cli::Command& command : cli::AllCommands()) {
    EXPECT_THAT(overview, HasSubstr("  " + command.name + " "));
    Words words = absl::StrSplit(command.name, ' ');
    words.emplace_back("--help");
    const Finished run = RunHedgerow(words);
    EXPECT_EQ(run.status, 0);
    EXPECT_THAT(run.out, HasSubstr("Example:\n  hedgerow " + command.name));
  }
  EXPECT_EQ(RunHedgerow({}).status, 2);
}

TEST_F(CommandLine, ChangesTextAndAttributes) {
  EXPECT_EQ(Reply({"replace", "data", "1:2", "{}"})["revision"], "2");
  EXPECT_EQ(Exported("data"), "[{}, \"é\"]");
  EXPECT_EQ(Reply({"set-text", "book", "5", ""})["valid"], true);
  EXPECT_EQ(Reply({"set-text", "book", "/book/chapter/para", "<",
                   "--after"})["valid"],
            false);
  Reply({"set-attribute", "book", "4", "n", "--", "-1"});
  Reply({"remove-attribute", "book", "5", "id"});
  EXPECT_THAT(Exported("book"),
              ::testing::HasSubstr(R"(<title n="-1">Laying</title>
<para/>&lt;</chapter>)"));

  const auto refusal = [&](const Words& words) {
    return Reply(words, 2)["error"]["code"];
  };
  EXPECT_EQ(refusal({"replace", "data", "1:99", "x"}), "OUT_OF_RANGE");
  EXPECT_EQ(refusal({"replace", "data", "1", "x"}), "INVALID_ARGUMENT");
  EXPECT_EQ(refusal({"set-text", "book", "70", "x"}), "NOT_FOUND");
  EXPECT_EQ(refusal({"set-text", "absent", "1", "x"}), "NOT_FOUND");
  EXPECT_EQ(refusal({"set-attribute", "book", "1", "a b", "x"}),
            "INVALID_ARGUMENT");
}

}  // namespace
}  // namespace hedgerow::testing
