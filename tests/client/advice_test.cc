// A new user's slips, by kind. Each answer must say what to do next.

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "tests/client/fixture.h"

namespace hedgerow::testing {
namespace {

class Advice : public CommandLine {
 protected:
  struct Slip {
    Words words;
    std::string advice;
  };

  void Expect(const std::vector<Slip>& slips) {
    for (const Slip& slip : slips) {
      SCOPED_TRACE(absl::StrJoin(slip.words, " "));
      const Finished run = server_.Run(slip.words);
      EXPECT_GE(run.status, 2);
      EXPECT_THAT(run.errors, ::testing::HasSubstr(slip.advice));
    }
  }
};

TEST_F(Advice, OnMisspeltCommands) {
  Expect({{{"lsit"}, R"(did you mean "list"?)"},
          {{"desc", "book"}, R"(did you mean "describe"?)"},
          {{"langauge", "list"}, R"(did you mean "language"?)"},
          {{"language", "lst"}, R"(did you mean "language list"?)"},
          {{"validate", book_}, R"(did you mean "check"?)"},
          {{"book", "query"}, R"(did you mean "query book"?)"},
          // A wild guess might send the user to `drop`.
          {{"frob"}, "\"frob\"; `hedgerow --help` lists them"}});
}

TEST_F(Advice, OnMisspeltOptions) {
  Expect({{{"create", "x", "--langauge", "json"}, "did you mean --language?"},
          {{"load", "x", book_, "--lang=json"}, "did you mean --language?"},
          {{"list", "-json"}, "did you mean --json?"},
          {{"--timout", "5", "list"}, "did you mean --timeout?"},
          {{"draw", "book", "--png"}, "there are --format, "},
          {{"load", "x", book_, "--language"}, "needs its NAME after it"},
          {{"draw", "book", "--limit", "1", "--limit=2"}, "only once"},
          {{"insert", "data", "1", "-x"}, "put -- before a TEXT"},
          {{"load", "x", book_, "--algorithm", "zone"},
           R"(Did you mean "zones"?)"}});
}

TEST_F(Advice, OnWrongNames) {
  Expect({{{"query", "bok"}, R"(Did you mean "book"?)"},
          {{"query", "nil"}, "`hedgerow list` shows"},
          {{"query", book_}, "`hedgerow load NAME " + book_},
          {{"drop", "json"}, "That is a language"},
          {{"language", "show", "jsno"}, R"(Did you mean "json"?)"},
          {{"create", "x", "--language", dtd_}, "language add NAME " + dtd_},
          {{"load", "book", book_}, "`hedgerow drop book`"},
          {{"language", "add", "json", dtd_}, "language remove json`"},
          {{"query", "book", "/book/titel"}, R"(Did you mean "title"?)"},
          {{"query", "book", "70"}, "`hedgerow draw book`"}});
}

TEST_F(Advice, OnWrongFiles) {
  const std::string json = folder_.Path("data.json");
  Expect({{{"load", "x", folder_.Path("bok.xml")},
           absl::StrCat("Did you mean \"", book_, "\"?")},
          {{"check", "absent/a.xml"}, "Check the path, which starts at /"},
          {{"load", "x", json}, "a string language with --language"},
          {{"check", json}, "a string language with --against"},
          {{"check", dtd_}, "goes after --against"},
          {{"language", "add", "x", folder_.Write("a.xsd", "<a/>")},
           "give a DTD or a RELAX NG"},
          {{"language", "add", "x", dtd_, "--start", "bok"}, "Give --start"}});
}

TEST_F(Advice, OnSwappedOrSurplusArguments) {
  Expect({{{"load", book_, "x"}, "`hedgerow load x " + book_},
          {{"language", "add", dtd_, "x"}, "`hedgerow language add x " + dtd_},
          {{"check", dtd_, "--against", book_},
           absl::StrCat("check ", book_, " --against ", dtd_)},
          {{"relabel", "book", "para", "2"}, "relabel DOC PLACE LABEL"},
          {{"insert", "data", "1", "a", "b", "c"}, "\"b\" is one argument too"},
          {{"delete", "data", "3"}, "`delete DOC BEGIN:END`"},
          {{"insert", "book", "1", "a"}, "`add-child DOC PARENT LABEL`"},
          {{"add-child", "book", "3", "<para/>"}, "with --xml"},
          {{"watch", "book", "--timeout", "0.05"}, "a longer --timeout"}});
}

TEST_F(Advice, EveryCommandShowsItsUsageAfterAnUnknownOption) {
  for (const cli::Command& command : cli::AllCommands()) {
    Words words = absl::StrSplit(command.name, ' ');
    words.emplace_back("--frob");
    Expect({{words, "\nUsage: hedgerow " + command.name}});
  }
}

TEST_F(Advice, AMissingNodesErrorNamesItsDocument) {
  const std::string line = R"({"delete": {"node": 70}})";
  EXPECT_EQ(Reply({"apply", "book"}, 2, line)["error"]["message"],
            "book has no node 70");
  EXPECT_EQ(Reply({"apply", "book", "--atomic"}, 2, line)["error"]["message"],
            "operation 1: book has no node 70");
  EXPECT_EQ(Reply({"suggest", "book", "/a"}, 2)["error"]["message"],
            "book has no node /a");
}

TEST_F(Advice, OnAMistypedFolder) {
  const Finished run =
      server_.Run({"check", book_, "--allow", folder_.Path("absent"), "--allow",
                   folder_.Path()});
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(
      run.errors,
      absl::StrCat("note: --allow ", folder_.Path("absent"),
                   " is no folder, so it has no effect; check the path\n"));
}

TEST_F(Advice, JsonAfterTwoDashesIsText) {
  const Finished run =
      server_.Run({"insert", "data", "--", "1", "--json", "x"});
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(run.out, "");
}

TEST_F(Advice, AGrammarHasNonterminals) {
  EXPECT_THAT(server_
                  .Run({"language", "add", "palindromes",
                        SourcePath("examples/languages/palindromes.abnf")})
                  .out,
              ::testing::HasSubstr(" nonterminals, "));
}

TEST_F(Advice, LoadPassesOnTheDoctypesWarnings) {
  const Finished run = server_.Run({"load", "x", "-"},
                                   "<!DOCTYPE a [<!ELEMENT a (a?, a?)>]><a/>");
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.errors, ::testing::HasSubstr("is not deterministic"));
}

}  // namespace
}  // namespace hedgerow::testing
