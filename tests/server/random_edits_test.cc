// A real server against a plain evaluator.

#include <random>
#include <tuple>

#include "tests/server/programs/programs.h"
#include "tests/server/programs/tree_model.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {
namespace {

class RandomEdits
    : public ::testing::TestWithParam<std::tuple<TreeShape, bool>> {};

TEST_P(RandomEdits, GiveThePlainEvaluatorsVerdicts) {
  const auto [shape, checked] = GetParam();
  const int variant = static_cast<int>(shape) + (checked ? 1 : 0);
  const uint64_t seed = BaseSeed() + variant;
  SCOPED_TRACE(::testing::Message() << "seed " << seed);
  std::mt19937_64 random(seed);
  TestServer server(checked ? Words{"--in-memory", "--check-pram"}
                            : Words{"--in-memory"});
  TreeModel model(shape, LongRun() ? 2000 : 200, variant % 2 == 0, random);
  constexpr std::array kEpsilons = {0.4, 0.7, 1.0};
  ASSERT_OK(model.Install(server.client(), "tree", kEpsilons[variant % 3]));

  const auto stream = server.client().Edit("tree");
  for (int round = 1; round <= 100; ++round) {
    v1::EditRequest request;
    std::vector<std::tuple<uint64_t, bool, uint64_t>> expected;
    for (int i = 0; i < 100; ++i) {
      *request.add_operations() = model.MakeRandomChange(1, random).front();
      expected.emplace_back(model.revision(), model.IsValid(), model.added());
      const uint64_t node = model.RandomNode(random);
      request.add_operations()->mutable_query()->set_node(node);
      expected.emplace_back(model.revision(), model.IsValid(node), 0);
    }
    v1::EditResponse response;
    ASSERT_TRUE(stream->Send(request) && stream->Receive(response));
    ASSERT_EQ(response.results_size(), expected.size());
    for (int i = 0; i < response.results_size(); ++i) {
      const v1::Result& result = response.results(i);
      ASSERT_EQ(std::tuple(result.revision(), result.valid(), result.node()),
                expected[i])
          << request.operations(i).DebugString() << result.DebugString();
    }
  }
  EXPECT_EQ(model.revision(), 10'001);
  EXPECT_EQ(StateOf(server.client(), "tree"), model.State());
}

INSTANTIATE_TEST_SUITE_P(
    Shapes, RandomEdits,
    ::testing::Combine(::testing::Values(TreeShape::kWide, TreeShape::kDeep,
                                         TreeShape::kRandom),
                       ::testing::Bool()));

}  // namespace
}  // namespace hedgerow::testing
