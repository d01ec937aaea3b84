// `hedgerow shell`: its words, its completion, a pipe and a terminal.

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/child.h"
#include "client/cli/shell/completion.h"
#include "client/cli/shell/words.h"
#include "tests/client/fixture.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;
using Shell = CommandLine;

Words TextsOf(const std::string& line) {
  Words texts;
  for (const cli::Word& word : cli::Split(line).words)
    texts.push_back(word.text);
  return texts;
}

TEST(ShellWords, AreQuotedAsInSh) {
  EXPECT_EQ(TextsOf(R"( a 'b \c' "d \"\n" e\ f '' g#h # i)"),
            (Words{"a", R"(b \c)", R"(d "\n)", "e f", "", "g#h"}));
  const std::string odd = R"(#a 'b' "c" \ > é)";
  EXPECT_EQ(TextsOf(cli::Typed(odd, 0)), Words{odd});
  for (const char quote : {'\'', '"'}) {
    EXPECT_EQ(TextsOf(quote + cli::Typed(odd, quote) + quote), Words{odd});
  }
}

TEST_F(Shell, CompletesCommandsDocumentsAndLabels) {
  Reply({"create", "my café", "--language", "json"});
  const std::vector<std::pair<std::string, std::string>> insertions = {
      {"rel", "abel "},
      {"help lang", "uage "},
      {"language sh", "ow "},
      {"language show j", "son "},
      {"query b", "ook "},
      {"query my", "\\ café "},
      {"query 'my", " café' "},
      {"load b", ""},
      {"load x " + folder_.Path("book.x"), "ml "},
      {"export book > " + folder_.Path("bo"), "ok."},
      {"create x --lang", "uage "},
      {"create x --language b", "ooks "},
      {"create x --algorithm fi", "xed-zones "},
      {"relabel book 2 ch", "apter "},
      {"query book /book/ch", "apter"},
      {"add-child book 3 ", "para "},
      {"add-child book /book ", "chapter "},
      {"insert data 0 -- --j", ""},
      {"relabel absent 2 ", ""},
  };
  for (const auto& [line, insertion] : insertions) {
    EXPECT_EQ(cli::Complete(line, server_.client()).insertion, insertion)
        << line;
  }
  EXPECT_EQ(cli::Complete("relabel book 2 ", server_.client()).choices,
            (Words{"book", "chapter", "para", "title"}));
}

TEST_F(Shell, CompletesTheLabelsOfEachKindOfTreeLanguage) {
  Reply({"language", "add", "formulas",
         SourcePath("examples/languages/true-formulas.json")});
  Reply({"create", "formula", "--language", "formulas", "--root", "and"});
  EXPECT_EQ(cli::Complete("relabel formula 1 ", server_.client()).choices,
            (Words{"and", "false", "nor", "or", "true"}));
  Reply({"language", "add", "lists", folder_.Write("lists.rng", R"(
<element name="list" xmlns="http://relaxng.org/ns/structure/1.0">
  <attribute name="id"/><element name="item"><empty/></element>
  <element><anyName/><empty/></element></element>)")});
  Reply({"create", "list", "--language", "lists", "--root", "list"});
  EXPECT_EQ(cli::Complete("relabel list 1 ", server_.client()).choices,
            (Words{"item", "list"}));
}

TEST_F(Shell, RunsPipedLinesAndGoesOnAfterAFailure) {
  const std::string saved = folder_.Path("saved.json");
  const Finished run = RunHedgerow(
      {"--server", server_.address(), "--json", "shell"},
      absl::StrCat(
          "\xEF\xBB\xBF# A comment\r\n\r\ninsert data 2 ', 2'\r\n",
          "query data 0:1\nqeury data\nquery 'data\n",
          "hedgerow export data > ", saved,
          "\nadd-child book 3 --xml <para/> --json\nquit\ndrop book\n"));
  EXPECT_EQ(run.status, 2);
  std::vector<Json> lines = JsonLines(run.out);
  ASSERT_EQ(lines.size(), 5);
  EXPECT_EQ(lines[0]["valid"], true);
  EXPECT_EQ(lines[1]["valid"], false);
  EXPECT_EQ(lines[4]["node"], "6");
  EXPECT_THAT(run.errors, HasSubstr("did you mean \"query\""));
  EXPECT_THAT(run.errors, HasSubstr("is not closed"));
  EXPECT_EQ(FileBytes(saved), "[1, 2, \"é\"]");

  const Finished rest =
      server_.Run({"shell"}, "query data 0:1\napply book\n{\"query\": {}}\n");
  EXPECT_EQ(rest.status, 0);
  EXPECT_THAT(rest.out, HasSubstr(R"({"revision":"2")"));
}

// A shell on a pseudo-terminal of its own.
class Terminal {
 public:
  Terminal(const std::string& server, const std::string& home)
      : keyboard_(Unlocked(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC))),
        held_open_(
            open(ptsname(keyboard_.number()), O_RDWR | O_NOCTTY | O_CLOEXEC)),
        shell_({"setsid", "sh", "-c",
                R"(exec "$0" --server "$1" shell <>"$2" >&0 2>&0)",
                ProgramPath("hedgerow"), server, ptsname(keyboard_.number())},
               {"XDG_STATE_HOME=" + home, "TERM=dumb"}) {}

  // Types `keys`, and reads up to `answer`.
  bool Says(const std::string& keys, const std::string& answer) {
    if (write(keyboard_.number(), keys.data(), keys.size()) < 0) return false;
    while (screen_.find(answer) == screen_.npos) {
      pollfd source = {keyboard_.number(), POLLIN, 0};
      std::array<char, 4096> bytes;
      if (poll(&source, 1, 60'000) <= 0) return false;
      const ssize_t count = read(source.fd, bytes.data(), bytes.size());
      if (count <= 0) return false;
      screen_.append(bytes.data(), count);
    }
    screen_.erase(0, screen_.find(answer) + answer.size());
    return true;
  }
  bool Runs(const std::string& keys, const std::string& answer) {
    return Says(keys, answer) && Says("", "hedgerow> ");
  }
  int Wait() { return shell_.Wait(); }

 private:
  static int Unlocked(int terminal) {
    unlockpt(terminal);
    return terminal;
  }

  const cli::Descriptor keyboard_;
  const cli::Descriptor held_open_;
  Process shell_;
  std::string screen_;
};

TEST_F(Shell, EditsLinesAtATerminalAndKeepsItsHistory) {
  {
    Terminal terminal(server_.address(), folder_.Path());
    ASSERT_TRUE(terminal.Runs("", "Tab to complete"));
    ASSERT_TRUE(terminal.Runs("rel\tb\t4 p\t\n", "invalid at revision 2"));
    ASSERT_TRUE(terminal.Says("watch book --from 1\n", "at revision 2"));
    ASSERT_TRUE(terminal.Runs("\x03", ""));
    ASSERT_TRUE(terminal.Runs("insert data 5 ü\n", "valid at revision 2"));
    ASSERT_TRUE(terminal.Says("exit\n", ""));
    EXPECT_EQ(terminal.Wait(), 0);
  }
  Terminal terminal(server_.address(), folder_.Path());
  ASSERT_TRUE(terminal.Runs("", ""));
  ASSERT_TRUE(terminal.Runs("\x10\x10\n", "valid at revision 3"));
  EXPECT_EQ(Exported("data"), "[1, \"üüé\"]");
}

}  // namespace
}  // namespace hedgerow::testing
