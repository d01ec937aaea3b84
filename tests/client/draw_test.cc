// `hedgerow draw`, with Graphviz as the judge of its DOT.

#include <string>

#include "tests/client/fixture.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using Draw = CommandLine;

TEST_F(Draw, GivesDotOrSvg) {
  const Finished fresh = server_.Run({"draw", "book"});
  EXPECT_THAT(fresh.out, ::testing::StartsWith("digraph"));
  EXPECT_THAT(fresh.out, Not(HasSubstr("last edit")));
  EXPECT_EQ(Reply({"draw", "book"})["dot"], fresh.out);

  Reply({"relabel", "book", "4", "para"});
  const Finished svg = server_.Run({"draw", "book", "--format", "svg"});
  EXPECT_EQ(svg.status, 0);
  EXPECT_EQ(svg.errors, "");
  for (const char* part : {"</svg>", ">chapter<", "level 3, 5 nodes",
                           "invalid at revision 2", "last edit"}) {
    EXPECT_THAT(svg.out, HasSubstr(part));
  }
}

TEST_F(Draw, EscapesLabelsAndNames) {
  const std::string name = R"(<b>"]; x -> y [\N\)";
  Reply({"language", "add", "any", folder_.Write("any.regex", ".*")});
  Reply({"load", name, "-", "--language", "any", "--algorithm", "zones"}, 0,
        std::string("<>&\"'\\] é😀\n\x01\x7f\xEF\xBF\xBF") + '\0');
  const Finished svg = server_.Run({"draw", name, "--format", "svg"});
  EXPECT_EQ(svg.errors, "");
  EXPECT_EQ(RunProgram({"xmllint", "--nonet", "--noout", "-"}, svg.out).status,
            0);
  for (const char* part :
       {R"(>&lt;b&gt;&quot;]; x &#45;&gt; y [\N\: )", ">&lt;<", ">&amp;<",
        ">\\<", ">]<", ">é<", ">😀<", "U+0020", "U+000A", "U+FFFF", "U+0000"}) {
    EXPECT_THAT(svg.out, HasSubstr(part));
  }
}

TEST_F(Draw, ShowsAPartitionUnderConstruction) {
  for (int size = 5; Reply({"describe", "book"})["activeThreads"] == "0";
       ++size) {
    ASSERT_LT(size, 200);
    Reply({"add-child", "book", "3", "para"});
  }
  const Finished svg = server_.Run({"draw", "book", "--format", "svg"});
  EXPECT_EQ(svg.errors, "");
  EXPECT_THAT(svg.out, HasSubstr(", under construction"));
}

TEST_F(Draw, RefusesWhatItCannotDraw) {
  EXPECT_EQ(Reply({"draw", "data"}, 2)["error"]["code"], "FAILED_PRECONDITION");
  Reply({"draw", "book", "--limit", "10000"});
  Reply({"draw", "book", "--limit", "10001"}, 2);
  Reply({"draw", "book", "--format", "png"}, 2);
  const Finished run = RunProgram(
      {"env", "PATH=" + folder_.Path(), ProgramPath("hedgerow"), "--server",
       server_.address(), "draw", "book", "--format", "svg"});
  EXPECT_EQ(run.status, 2);
  EXPECT_THAT(run.errors, HasSubstr("install the package graphviz"));
}

}  // namespace
}  // namespace hedgerow::testing
