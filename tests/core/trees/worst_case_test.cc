// Theorem 3.7 in the worst case, under hostile edits. Long runs reach 2^20
// nodes.

#include <cmath>
#include <iostream>

#include "tests/core/trees/twin_trees.h"
#include "tests/support/environment.h"
#include "tests/support/growth.h"

namespace hedgerow::trees {
namespace {

using testing::BaseSeed;
using testing::LongRun;
using testing::NamedPattern;
using testing::RandomTree;
using testing::TreeShape;

// Few behaviours, yet a change to any leaf reaches the root.
TreeAutomaton SmallPermutingAutomaton(std::mt19937_64& random) {
  return testing::RandomTreeAutomaton(3, 3, true, random);
}

uint32_t LargeSize() { return LongRun() ? 1 << 20 : 1 << 15; }

// Far tighter than the proved bound, which TwinTrees asserts: these patterns
// never run more than a few threads per level.
uint64_t DepthBound(int levels) { return uint64_t{2000} * levels * levels; }

// A hostile sequence of edits, with its checks.
class Growth {
 public:
  Growth(double epsilon, pram::Mode mode, ReferenceTree tree = ReferenceTree(1))
      : twins_(std::move(tree), automaton_, {.epsilon = epsilon}, mode),
        epsilon_(epsilon) {}

  TwinTrees& twins() { return twins_; }
  std::mt19937_64& random() { return random_; }
  uint32_t size() { return twins_.zones().size(); }
  int most_levels_recomputing() const { return most_levels_recomputing_; }

  // Checks everything after each edit of a small tree, and at intervals later.
  void Check() {
    if (--edits_until_check_ > 0) return;
    edits_until_check_ = size() < 700 ? 1 : size() / 6;
    ASSERT_TRUE(twins_.ShapeAgrees(random_, 4))
        << "seed " << BaseSeed() << ", size " << size();
    ASSERT_TRUE(twins_.VerdictsAgree(size() < 700 ? 1 : 7))
        << "seed " << BaseSeed() << ", size " << size();
    most_levels_recomputing_ = std::max(most_levels_recomputing_,
                                        twins_.inspection().levels_recomputing);
  }

  void Add(testing::Spot spot) {
    twins_.AddChild(spot.parent, spot.before, twins_.RandomLabel(random_));
    Check();
  }

  // Returns the worst cost on the way.
  pram::Cost GrowTo(uint32_t wanted, testing::Pattern pattern) {
    while (size() < wanted && !::testing::Test::HasFailure())
      Add(NextSpot(pattern, twins_.reference(), random_));
    return twins_.TakeWorstCost();
  }

  // What it costs to load the tree as it now is.
  TwinTrees Reloaded() {
    return {twins_.reference(), automaton_, {.epsilon = epsilon_}};
  }

  void ExpectBoundedCost(const pram::Cost& worst) {
    EXPECT_LE(worst.depth,
              DepthBound(twins_.zones().Report().zones_per_level.size()))
        << "seed " << BaseSeed();
    if (size() >= 1 << 20) {
      const uint64_t load = Reloaded().load_cost().work;
      std::cout << "costliest call " << worst.work << ", deepest "
                << worst.depth << ", load " << load << "\n";
      EXPECT_LT(worst.work, load / 100) << "seed " << BaseSeed();
    }
  }

 private:
  std::mt19937_64 random_{BaseSeed()};
  TreeAutomaton automaton_ = SmallPermutingAutomaton(random_);
  TwinTrees twins_;
  double epsilon_;
  int edits_until_check_ = 0;
  int most_levels_recomputing_ = 0;
};

// The worst cost at epsilon 1 while a loaded tree grows past `size`, a power of
// two, where n doubles.
pram::Cost CostAround(uint32_t size, testing::Pattern pattern) {
  std::mt19937_64 random(BaseSeed());
  const uint32_t margin = std::max(size / 16, 1U << 13);
  ReferenceTree tree(1);
  while (tree.numbered() < size - margin) {
    const testing::Spot spot = NextSpot(pattern, tree, random);
    tree.AddChild(spot.parent, spot.before, 1 + random() % 3);
  }
  return Growth(1.0, pram::Mode::kMetered, std::move(tree))
      .GrowTo(size + margin, pattern);
}

class PatternTest : public ::testing::TestWithParam<NamedPattern> {};

TEST_P(PatternTest, CostliestCallGrowsNoFasterThanTheTheorem) {
  Growth growth(0.7, pram::Mode::kMetered);
  const pram::Cost small = growth.GrowTo(LargeSize() / 64, GetParam().pattern);
  const pram::Cost large = growth.GrowTo(LargeSize(), GetParam().pattern);
  if (LongRun())
    std::cout << "costliest call up to 2^14 nodes " << small.work << "\n";
  EXPECT_LE(large.work, small.work * std::pow(64, 0.7))
      << "seed " << BaseSeed();
  growth.ExpectBoundedCost(large);
}

TEST_P(PatternTest, DepthStaysLevelAtEpsilonOne) {
  // From 2^14 nodes on, the hierarchy has all five of its levels.
  const pram::Cost small = CostAround(1 << 14, GetParam().pattern);
  const pram::Cost large =
      CostAround(LargeSize() * (LongRun() ? 1 : 2), GetParam().pattern);
  if (LongRun())
    std::cout << "deepest call " << small.depth << ", then " << large.depth
              << "\n";
  EXPECT_LE(large.depth, small.depth * 1.25) << "seed " << BaseSeed();
  EXPECT_LE(large.depth, DepthBound(5)) << "seed " << BaseSeed();
}

TEST_P(PatternTest, CheckedModeAtSmallAndLargeEpsilon) {
  for (const double epsilon : {0.2, 1.4}) {
    Growth growth(epsilon, pram::Mode::kChecked);
    growth.GrowTo(LongRun() ? 6000 : 1200, GetParam().pattern);
    EXPECT_GT(growth.twins().zones().rounds(), 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Growth, PatternTest,
                         ::testing::ValuesIn(testing::kPatterns),
                         [](const auto& info) { return info.param.name; });

// Edits of every kind at zones under construction, while there are any.
void AimAtConstruction(Growth& growth, uint32_t wanted) {
  TwinTrees& twins = growth.twins();
  const ReferenceTree& tree = twins.reference();
  pram::Machine machine;
  Processor p = machine.Start();
  std::vector<uint32_t> node_of_handle(2 * wanted);
  for (const uint32_t node : tree.living())
    node_of_handle[twins.handle(node)] = node;
  for (uint32_t node = 0;
       growth.size() < wanted && !::testing::Test::HasFailure();) {
    if (const std::optional<Rank> rank = RankUnderConstruction(
            twins.zones().hierarchy(), twins.handle(node), growth.random())) {
      node = node_of_handle[twins.zones().AtRank(p, *rank)];
    }
    const uint32_t kind = growth.random()() % 16;
    const uint32_t child = tree[node].first_child;
    if (kind == 0) {
      twins.Relabel(node, twins.RandomLabel(growth.random()));
      growth.Check();
    } else if (kind < 4 && child != kNone &&
               twins.zones().SubtreeSize(p, twins.handle(child)) < 12) {
      twins.Delete(child);
      growth.Check();
    } else {
      growth.Add(node == 0 || kind % 2 == 0
                     ? testing::Spot{node, kNone}
                     : testing::Spot{tree[node].parent, node});
      node_of_handle.at(twins.handle(tree.numbered() - 1)) =
          tree.numbered() - 1;
    }
  }
}

TEST(WorstCaseTest, EditsAimedAtZonesUnderConstruction) {
  Growth growth(0.7, pram::Mode::kMetered);
  AimAtConstruction(growth, LargeSize() / 64);
  const pram::Cost small = growth.twins().TakeWorstCost();
  AimAtConstruction(growth, LargeSize());
  const pram::Cost large = growth.twins().TakeWorstCost();
  EXPECT_LE(large.work, small.work * std::pow(64, 0.7))
      << "seed " << BaseSeed();
  growth.ExpectBoundedCost(large);
}

TEST(WorstCaseTest, SeveralLevelsRecomputeAtOnceInCheckedMode) {
  for (const double epsilon : {0.2, 1.2}) {
    Growth growth(epsilon, pram::Mode::kChecked);
    AimAtConstruction(growth, LongRun() ? 8000 : 2000);
    EXPECT_GE(growth.most_levels_recomputing(), 2) << "seed " << BaseSeed();
  }
}

// Deleted subtrees take holes, whole sub-zones and running threads with them.
TEST(WorstCaseTest, SubtreesDeletedUnderRunningThreads) {
  Growth growth(0.2, pram::Mode::kChecked);
  TwinTrees& twins = growth.twins();
  std::mt19937_64& random = growth.random();
  int under_threads = 0;
  for (int edit = 0, newest = 0; edit < (LongRun() ? 100'000 : 8000); ++edit) {
    const ReferenceTree& tree = twins.reference();
    const bool threads_run = twins.inspection().levels_recomputing > 0;
    if (newest != 0 &&
        (threads_run ? random() % 4 == 0 : growth.size() > 700)) {
      uint32_t victim = random() % 2 == 0 ? newest : twins.RandomNode(random);
      while (victim != 0 && tree[victim].parent != 0 && random() % 2 == 0)
        victim = tree[victim].parent;
      if (victim == 0) continue;
      under_threads += threads_run ? 1 : 0;
      twins.Delete(victim);
      while (!tree.IsLiving(newest)) newest = tree[newest].parent;
    } else {
      if (random() % 50 == 0) newest = twins.RandomNode(random);
      const bool below = newest == 0 || random() % 3 == 0;
      newest =
          twins.AddChild(below ? newest : tree[newest].parent,
                         below ? kNone : newest, twins.RandomLabel(random));
    }
    ASSERT_TRUE(twins.ShapeAgrees(random, 1))
        << "seed " << BaseSeed() << ", edit " << edit;
    ASSERT_TRUE(twins.VerdictsAgree(5))
        << "seed " << BaseSeed() << ", edit " << edit;
  }
  EXPECT_GT(under_threads, 100);
}

TEST(WorstCaseTest, GrowThenDelete) {
  Growth growth(0.7, pram::Mode::kMetered);
  TwinTrees& twins = growth.twins();
  growth.GrowTo(LargeSize(), testing::Pattern::kRandom);
  const size_t large_bytes = twins.zones().bytes();
  const uint64_t load = growth.Reloaded().load_cost().work;
  while (growth.size() > 1 && !HasFailure()) {
    const uint32_t node = twins.RandomNode(growth.random());
    if (node == 0) continue;
    twins.Delete(node);
    growth.Check();
  }
  // Edits pay for freeing what was deleted.
  for (uint32_t edit = 0; edit < LargeSize() / 16; ++edit)
    twins.Relabel(0, twins.RandomLabel(growth.random()));
  const pram::Cost worst = twins.TakeWorstCost();
  if (LongRun()) {
    EXPECT_LT(worst.work, load / 100) << "seed " << BaseSeed();
  }
  EXPECT_TRUE(twins.ShapeAgrees(growth.random(), 1));
  EXPECT_EQ(twins.zones().Report().height, 3);
  EXPECT_LT(twins.zones().bytes(), large_bytes / 4);
}

TEST(WorstCaseTest, DeletingASubtreeCostsNoMoreForItsSize) {
  std::mt19937_64 random(BaseSeed());
  TwinTrees twins(RandomTree(TreeShape::kDeep, 1 << 18, 3, random),
                  SmallPermutingAutomaton(random), {});
  uint32_t released = 0;
  twins.zones().OnRelease([&](Node) { ++released; });
  uint32_t node = 1 << 17;
  while (twins.reference()[node].parent > 50)
    node = twins.reference()[node].parent;
  twins.Delete(node);
  EXPECT_LT(twins.zones().size(), 100);
  EXPECT_LT(twins.last_cost().work, twins.load_cost().work / 1000);
  // Later edits reclaim all of it, a little each.
  for (int edit = 0; edit < 1 << 13; ++edit)
    twins.Relabel(0, twins.RandomLabel(random));
  EXPECT_EQ(released + twins.zones().size(), 1 << 18);
  EXPECT_LT(twins.TakeWorstCost().work, twins.load_cost().work / 1000);
  EXPECT_TRUE(twins.ShapeAgrees(random, 10) && twins.VerdictsAgree())
      << "seed " << BaseSeed();
}

TEST(WorstCaseTest, MemoryStaysLevelUnderAlternatingAddsAndDeletes) {
  const uint32_t size = LongRun() ? 100'000 : 5000;
  const int pairs = LongRun() ? 5'000'000 : 50'000;
  for (const bool as_queue : {false, true}) {
    std::mt19937_64 random(BaseSeed());
    const TreeAutomaton automaton = SmallPermutingAutomaton(random);
    TwinTrees twins(RandomTree(as_queue ? TreeShape::kWide : TreeShape::kRandom,
                               size, 3, random),
                    automaton, {});
    const ReferenceTree& tree = twins.reference();
    // A queue moves every node through the hierarchy, which costs more per
    // edit.
    for (int pair = 0; pair < (as_queue ? pairs / 10 : pairs); ++pair) {
      twins.AddChild(as_queue ? 0 : twins.RandomNode(random), kNone,
                     twins.RandomLabel(random));
      uint32_t leaf = as_queue ? 0 : twins.RandomNode(random);
      while (tree[leaf].first_child != kNone) leaf = tree[leaf].first_child;
      twins.Delete(leaf);
    }
    ASSERT_TRUE(twins.ShapeAgrees(random, 10) && twins.VerdictsAgree())
        << "seed " << BaseSeed();
    const size_t fresh = TwinTrees(tree, automaton, {}).zones().bytes();
    if (LongRun())
      std::cout << twins.zones().bytes() << " bytes, fresh " << fresh << "\n";
    EXPECT_LE(twins.zones().bytes(), 2 * fresh) << "seed " << BaseSeed();
  }
}

TEST(WorstCaseTest, AMillionNodesDeepWideOrRandom) {
  std::mt19937_64 random(BaseSeed());
  for (const testing::Pattern pattern :
       {testing::Pattern::kChain, testing::Pattern::kStar,
        testing::Pattern::kRandom}) {
    ReferenceTree tree(1);
    while (tree.numbered() < 1 << 20)
      tree.AddChild(NextSpot(pattern, tree, random).parent, kNone,
                    1 + random() % 3);
    TwinTrees twins(std::move(tree), SmallPermutingAutomaton(random), {});
    const uint64_t levels = twins.zones().Report().zones_per_level.size();
    pram::Machine machine;
    for (int edit = 0; edit < 5000; ++edit) {
      const uint32_t node = std::max(twins.RandomNode(random), 1U);
      twins.Relabel(node, twins.RandomLabel(random));
      Processor query = machine.Start();
      twins.zones().Accepts(query, twins.handle(node));
      ASSERT_LE(query.cost().work, 10 * levels) << "seed " << BaseSeed();
      Processor step = machine.Start();
      twins.zones().NamedChild(step, kRoot, 1, edit * 50);
      ASSERT_LT(step.cost().work, 2000) << "seed " << BaseSeed();
    }
    EXPECT_LT(twins.TakeWorstCost().work, twins.load_cost().work / 1000)
        << "seed " << BaseSeed();
    for (int edit = 0; edit < 200; ++edit)
      twins.AddChild(twins.RandomNode(random), kNone, 1);
    twins.Delete((1 << 20) - 1000);
    EXPECT_TRUE(twins.VerdictsAgree(101)) << "seed " << BaseSeed();
  }
}

TEST(ScaleTest, AConstantNumberOfRoundsIsEnoughAtEverySize) {
  for (const double epsilon : {0.01, 0.3, 0.5, 0.7, 1.0, 1.4, 1.75, 3.0}) {
    for (Rank size = 1; size <= kMostNodes; size *= 2) {
      const Scale scale({.epsilon = epsilon}, size);
      const Scale halved({.epsilon = epsilon}, std::max(size / 2, 1));
      for (int level = scale.lowest_level() + 1; level <= scale.top_level();
           ++level) {
        const Rank fullest = scale.hard_limit(level) / 4 * 3;
        EXPECT_LE(scale.RoundsPerEdit(level, fullest, scale.Window(level)),
                  kMostRoundsPerEdit)
            << size;
      }
      // When n doubles, the old hierarchy's window counts too.
      const Rank window = std::min(halved.Window(halved.top_level()),
                                   scale.Window(scale.top_level()));
      EXPECT_LE(scale.RoundsPerEdit(scale.top_level(), size + size / 2, window),
                kMostRoundsPerEdit)
          << size;
    }
  }
}

TEST(InspectTest, FindsAWrongTree) {
  std::mt19937_64 random(BaseSeed());
  TwinTrees twins(RandomTree(TreeShape::kRandom, 300, 3, random),
                  SmallPermutingAutomaton(random), {});
  pram::Machine machine;
  Processor p = machine.Start();
  ASSERT_OK(twins.zones().Delete(p, 299));
  ASSERT_OK(twins.zones().AddChild(p, kRoot, 1, {1, 1}));
  EXPECT_FALSE(twins.ShapeAgrees(random, 0));
}

}  // namespace
}  // namespace hedgerow::trees
