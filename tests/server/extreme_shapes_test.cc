// A path and a star of a million nodes through a real, durable server.

#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

// Either shape has the nodes 1 to `size` + 1, all named a, and the last is a
// leaf.
void EditAndRestart(uint64_t size, const std::string& elements) {
  const TempFolder data;
  const Words flags = {"--data-dir", data.Path()};
  const uint64_t leaf = size + 1;
  const uint64_t middle = size / 2;
  std::string before_restart;
  {
    const TestServer server(flags);
    const Client& client = server.client();
    const auto loaded = LoadText(
        client, "tree", "",
        "<!DOCTYPE a [<!ELEMENT a (a|b)*><!ELEMENT b EMPTY>]>" + elements);
    ASSERT_OK(loaded);
    EXPECT_TRUE(loaded->valid());
    EXPECT_EQ(client.Describe("tree").value().size(), size + 1);

    const auto is_valid_after = [&](const std::string& json) {
      const auto reply = client.Apply(BatchOf("tree", {Op(json)})).value();
      EXPECT_LT(reply.metrics().work(), loaded->metrics().work() / 20) << json;
      return reply.valid();
    };
    const auto relabel = [](uint64_t node, const char* label) {
      return absl::StrFormat(R"({"relabel": {"node": %d, "label": "%s"}})",
                             node, label);
    };
    const auto add_to = [](uint64_t parent) {
      return absl::StrFormat(R"({"addChild": {"parent": %d, "label": "b"}})",
                             parent);
    };
    const auto erase = [](uint64_t node) {
      return absl::StrFormat(R"({"delete": {"node": %d}})", node);
    };
    for (const uint64_t node : {uint64_t{1}, middle, leaf}) {
      EXPECT_FALSE(is_valid_after(relabel(node, "c")));
      EXPECT_TRUE(is_valid_after(relabel(node, "a")));
    }
    EXPECT_TRUE(is_valid_after(add_to(leaf)));
    EXPECT_FALSE(is_valid_after(add_to(leaf + 1)));

    v1::ExplainRequest why;
    why.set_document("tree");
    EXPECT_THAT(client.Explain(why).value().problems(0).node(),
                ::testing::AnyOf(leaf + 1, leaf + 2));
    v1::DrawRequest picture;
    picture.set_document("tree");
    EXPECT_LT(client.Draw(picture).value().dot().size(), 100'000);

    EXPECT_TRUE(is_valid_after(erase(leaf + 2)));
    for (int i = 0; i < 200; ++i) EXPECT_TRUE(is_valid_after(add_to(1)));
    // On the path this takes a large subtree, and gives it back node by node.
    v1::ApplyRequest trial = BatchOf("tree", {Op(erase(leaf - size / 50))});
    trial.set_dry_run(true);
    EXPECT_TRUE(client.Apply(trial).value().valid());
    EXPECT_EQ(client.Describe("tree").value().size(), size + 202);
    EXPECT_TRUE(is_valid_after(erase(leaf - 10)));
    EXPECT_FALSE(is_valid_after(relabel(middle, "c")));
    before_restart = Exported(client, "tree");
  }
  const TestServer server(flags);
  EXPECT_FALSE(server.client().Describe("tree").value().valid());
  EXPECT_TRUE(Exported(server.client(), "tree") == before_restart);
  EXPECT_OK(server.client().Drop("tree"));
}

uint64_t ExtremeSize() { return LongRun() ? 1'000'000 : 20'000; }

std::string Repeated(const char* text, uint64_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

TEST(ExtremeShapes, AMillionDeep) {
  const uint64_t size = ExtremeSize();
  EditAndRestart(size, absl::StrCat(Repeated("<a>", size), "<a/>",
                                    Repeated("</a>", size)));
}

TEST(ExtremeShapes, AMillionChildren) {
  const uint64_t size = ExtremeSize();
  EditAndRestart(size, absl::StrCat("<a>", Repeated("<a/>", size), "</a>"));
}

}  // namespace
}  // namespace hedgerow::testing
