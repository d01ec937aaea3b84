#include <atomic>
#include <string>
#include <thread>
#include <vector>

#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;

TEST(Watch, GivesEachRevisionOnceInOrderUntilTheDrop) {
  TestServer server;
  const Client& client = server.client();
  AddDigits(client);
  ASSERT_OK(Prepend(client, "x"));
  v1::ApplyRequest batch =
      BatchOf("text", {Op(R"({"delete": {"range": {"end": 1}}})"),
                       Op(R"({"query": {}})"), PrependOp("0")});
  std::vector<std::string> seen;
  const absl::Status end = WatchText(client, 1, [&](const auto& change) {
    seen.push_back(change.ShortDebugString());
    if (change.revision() == 2) {
      batch.set_dry_run(true);
      EXPECT_OK(client.Apply(batch));
      batch.set_dry_run(false);
      EXPECT_OK(client.Apply(batch));
      EXPECT_OK(client.Drop("text"));
    }
    return true;
  });
  EXPECT_REFUSED(end, kNotFound, "dropped");
  EXPECT_THAT(
      seen,
      ::testing::ElementsAre(
          "revision: 1 valid: true",
          R"(revision: 2 operations { insert { position: 0 text: "x" } })",
          "revision: 3 valid: true operations { delete { range { end: 1 } } } "
          R"(operations { insert { position: 0 text: "0" } })"));
}

TEST(Watch, ResumesAfterARestartAndASnapshot) {
  const TempFolder data;
  const Words flags = {"--data-dir", data.Path(), "--snapshot-after", "2"};
  {
    TestServer server(flags);
    AddDigits(server.client());
    for (int i = 0; i < 30; ++i) ASSERT_OK(Prepend(server.client(), "1"));
  }
  TestServer server(flags);
  const Finished run =
      server.Run({"watch", "text", "--from", "2", "--count", "30"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out,
              ::testing::StartsWith("valid at revision 2 {\"insert\""));
  EXPECT_THAT(run.out, HasSubstr("\nvalid at revision 31 "));
}

TEST(Watch, WithoutARevisionBeginsAtTheNext) {
  TestServer server;
  AddDigits(server.client());
  ASSERT_OK(Prepend(server.client(), "1"));
  std::atomic<uint64_t> first = 0;
  std::thread watcher([&] {
    EXPECT_OK(WatchText(server.client(), 0, [&](const auto& change) {
      first = change.revision();
      return false;
    }));
  });
  for (int i = 0; i < 1'000'000 && first == 0; ++i) {
    EXPECT_OK(Prepend(server.client(), "1"));
  }
  watcher.join();
  EXPECT_GT(first, 2);
}

TEST(Watch, TellsAWatcherThatIsTooFarBehind) {
  TestServer server({"--in-memory", "--watch-history", "3"});
  AddDigits(server.client());
  for (int i = 0; i < 4; ++i) ASSERT_OK(Prepend(server.client(), "1"));
  const auto stop = [](const v1::WatchResponse&) { return false; };
  EXPECT_OK(WatchText(server.client(), 3, stop));
  EXPECT_REFUSED(WatchText(server.client(), 2, stop), kOutOfRange,
                 "oldest kept is 3");
}

TEST(Watch, ASlowWatcherHoldsUpNoEdit) {
  TestServer server({"--in-memory", "--watch-history", "8"});
  const std::string text(100'000, '1');
  AddDigits(server.client(), text);
  const Client editor({server.address()});
  v1::Operation replace = Op(R"({"replace": {"range": {"end": 100000}}})");
  replace.mutable_replace()->set_text(text);
  uint64_t next = 1;
  // While it looks at the first change, more is edited than any buffer holds.
  const absl::Status end =
      WatchText(server.client(), 1, [&](const auto& change) {
        EXPECT_EQ(change.revision(), next++);
        for (int i = 0; change.revision() == 1 && i < 600; ++i) {
          EXPECT_OK(editor.Apply(BatchOf("text", {replace})));
        }
        return change.revision() < 601;
      });
  EXPECT_REFUSED(end, kOutOfRange, "too far behind");
}

}  // namespace
}  // namespace hedgerow::testing
