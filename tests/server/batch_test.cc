#include <random>
#include <string>

#include "server/history.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;

TEST(Apply, MakesOneRevisionOrNone) {
  SCOPED_TRACE(::testing::Message() << "seed " << BaseSeed());
  std::mt19937_64 random(BaseSeed());
  TestServer server;
  TreeModel model(TreeShape::kRandom, 60, true, random);
  ASSERT_OK(model.Install(server.client(), "tree"));
  for (int round = 0; round < 300; ++round) {
    TreeModel after = model;
    v1::ApplyRequest request = BatchOf(
        "tree",
        after.MakeRandomChange(1 + static_cast<int>(random() % 9), random));
    const int size = request.operations_size();
    const bool spoilt = random() % 4 == 0;
    if (spoilt) *request.add_operations() = Op(R"({"delete": {"node": 1}})");
    request.set_dry_run(random() % 4 == 0);
    request.set_require_valid(random() % 4 == 0);
    request.set_expect_revision(model.revision());

    const auto response = server.client().Apply(request);
    if (spoilt) {
      EXPECT_THAT(response.status().ToString(),
                  HasSubstr("operation " + std::to_string(size + 1)));
    } else if (request.require_valid() && !after.IsValid()) {
      EXPECT_REFUSED(response, kFailedPrecondition, "invalid");
    } else {
      ASSERT_OK(response);
      EXPECT_EQ(response->valid(), after.IsValid());
      EXPECT_EQ(response->node(), after.added());
      EXPECT_EQ(response->steps_size(), size);
      if (!request.dry_run()) model = after;
      ASSERT_EQ(response->revision(), model.revision());
    }
  }
  EXPECT_EQ(StateOf(server.client(), "tree"), model.State());
}

TEST(Apply, RefusesAMovedRevision) {
  TestServer server;
  AddDigits(server.client());
  const std::string edit = R"({"insert": {"position": 0, "text": "0"}})";
  const Words apply = {"apply", "text", "--expect-revision", "1"};
  EXPECT_THAT(server.Run(apply, edit + "\n" + edit).out,
              ::testing::StartsWith(R"({"revision":"2","valid":true)"));
  const Finished late = server.Run(apply, edit);
  EXPECT_EQ(late.status, 2);
  EXPECT_THAT(late.out, HasSubstr(R"("code":"ABORTED")"));
  EXPECT_EQ(server.Run({"apply", "text", "--atomic"}, edit + "\n?").status, 2);
  EXPECT_EQ(Exported(server.client(), "text"), "00123");
}

TEST(Apply, WithoutAnEditLeavesTheRevision) {
  TestServer server;
  AddDigits(server.client(), "1x");
  const auto response = server.client().Apply(
      BatchOf("text", {Op(R"({"query": {"range": {"end": 1}}})")}));
  ASSERT_OK(response);
  EXPECT_EQ(response->revision(), 1);
  EXPECT_TRUE(response->steps(0).valid());
  EXPECT_FALSE(response->valid());
}

TEST(Apply, TriesTextInAnIntegerFieldOfALargeDocument) {
  TestServer server;
  ASSERT_OK(AddLanguageText(server.client(), "counts", ".rng", R"(
    <element name="counts" xmlns="http://relaxng.org/ns/structure/1.0"
             datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes">
      <zeroOrMore><element name="n"><data type="integer"/></element></zeroOrMore>
    </element>)"));
  std::string xml = "<counts>";
  for (int i = 0; i < 200'000; ++i) xml += "<n>" + std::to_string(i) + "</n>";
  const auto loaded =
      LoadText(server.client(), "large", "counts", xml + "</counts>");
  ASSERT_OK(loaded);
  const std::string before = Exported(server.client(), "large");

  const std::string edit = R"({"setText": {"node": 150000, "text": "many"}})";
  const Finished dry = server.Run({"apply", "large", "--dry-run"}, edit);
  EXPECT_EQ(dry.status, 0);
  EXPECT_THAT(dry.out,
              ::testing::StartsWith(R"({"revision":"1","valid":false)"));
  const Finished strict =
      server.Run({"apply", "large", "--require-valid"}, edit);
  EXPECT_EQ(strict.status, 2);
  EXPECT_THAT(strict.out, HasSubstr("FAILED_PRECONDITION"));

  EXPECT_TRUE(Exported(server.client(), "large") == before);
  const auto after = server.client().Describe("large");
  ASSERT_OK(after);
  EXPECT_EQ(after->revision(), 1);
  EXPECT_TRUE(after->valid());
}

TEST(Apply, GivesItsReasonOnlyIfThatIsQuick) {
  TestServer server;
  AddDigits(server.client(), std::string(20'000, '1'));
  const auto refusal = [&](const std::string& name) {
    v1::ApplyRequest request = BatchOf(name, {PrependOp("x")});
    request.set_require_valid(true);
    return std::string{server.client().Apply(request).status().message()};
  };
  const std::string bare = "the batch would leave the document invalid";
  EXPECT_EQ(refusal("text"),
            bare + R"(: unexpected "x"; expected 0-9 or end of text)");
  for (const int size : {9'000, 11'000}) {
    const std::string name = std::to_string(size);
    ASSERT_EQ(server
                  .Run({"load", name, "-", "--language", "digits",
                        "--algorithm", "zones"},
                       std::string(size, '1'))
                  .status,
              0);
    EXPECT_EQ(refusal(name), size < 10'000 ? refusal("text") : bare);
  }
}

TEST(Apply, AppliesARequestIdOnceEvenAcrossARestart) {
  const TempFolder data;
  v1::ApplyRequest request = BatchOf("text", {PrependOp("7")});
  request.set_request_id("first");
  request.set_expect_revision(1);
  std::string answer;
  {
    TestServer server({"--data-dir", data.Path()});
    AddDigits(server.client());
    answer = server.client().Apply(request).value().DebugString();
    ASSERT_OK(Prepend(server.client(), "8"));
    EXPECT_EQ(server.client().Apply(request).value().DebugString(), answer);
    server.Stop(SIGKILL);
  }
  TestServer server({"--data-dir", data.Path()});
  EXPECT_EQ(server.client().Apply(request).value().DebugString(), answer);
  *request.mutable_operations(0) = PrependOp("9");
  EXPECT_REFUSED(server.client().Apply(request), kInvalidArgument,
                 "request id");
  EXPECT_EQ(Exported(server.client(), "text"), "87123");
}

TEST(Apply, RemembersTheLatestRequestIds) {
  TestServer server;
  AddDigits(server.client());
  const auto send = [&](size_t id) {
    v1::ApplyRequest request = BatchOf("text", {PrependOp("7")});
    request.set_request_id(std::to_string(id));
    return server.client().Apply(request).value().revision();
  };
  constexpr size_t kKept = server::History::kMaxReceipts;
  for (size_t id = 0; id <= kKept; ++id) send(id);
  EXPECT_EQ(send(1), 3);
  EXPECT_EQ(send(0), kKept + 3);
}

}  // namespace
}  // namespace hedgerow::testing
