// The zones agree with a plain run of the automaton.

#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/automata/tree_algebras.h"
#include "gmock/gmock.h"
#include "tests/core/trees/twin_trees.h"
#include "tests/support/environment.h"

namespace hedgerow::trees {
namespace {

using pram::Mode;
using testing::BaseSeed;
using testing::LongRun;
using testing::RandomTree;
using testing::RandomTreeAutomaton;
using testing::TreeShape;

// Every ordered tree of `size` nodes, all labelled 1.
std::vector<ReferenceTree> AllShapes(int size) {
  std::vector<ReferenceTree> trees = {ReferenceTree(1)};
  for (int last = 0; last + 1 < size; ++last) {
    for (const ReferenceTree& tree : std::exchange(trees, {})) {
      for (uint32_t parent = last; parent != kNone;
           parent = tree[parent].parent) {
        trees.push_back(tree);
        trees.back().AddChild(parent, kNone, 1);
      }
    }
  }
  return trees;
}

TEST(AgreementTest, AllTinyTreesWithAllLabellings) {
  std::mt19937_64 random(BaseSeed());
  const TreeAutomaton automaton = RandomTreeAutomaton(5, 2, true, random);
  // fixed-zones has zones of four nodes, so these trees have two levels.
  for (const ZoneAlgorithm algorithm :
       {ZoneAlgorithm::kZones, ZoneAlgorithm::kFixedZones,
        ZoneAlgorithm::kAllPairs}) {
    for (int size = 1; size <= 7; ++size) {
      for (const ReferenceTree& shape : AllShapes(size)) {
        TwinTrees twins(shape, automaton, {algorithm, 0.1}, Mode::kChecked);
        ASSERT_TRUE(twins.ShapeAgrees(random, 8)) << "seed " << BaseSeed();
        // A Gray code reaches each labelling by one Relabel.
        for (uint32_t step = 1; step < 1U << size; ++step) {
          const uint32_t node = std::countr_zero(step);
          twins.Relabel(node, 3 - twins.reference()[node].label);
          ASSERT_TRUE(twins.VerdictsAgree()) << "seed " << BaseSeed();
        }
      }
    }
  }
}

TEST(AgreementTest, EveryAddAndDeleteOnAllTinyTrees) {
  std::mt19937_64 random(BaseSeed());
  const TreeAutomaton automaton = RandomTreeAutomaton(5, 2, true, random);
  for (int size = 2; size <= 6; ++size) {
    for (const ReferenceTree& shape : AllShapes(size)) {
      for (int node = 1; node < size; ++node) {
        TwinTrees twins(shape, automaton, {}, Mode::kChecked);
        twins.AddChild(shape[node].parent, node, 2);
        ASSERT_TRUE(twins.VerdictsAgree() && twins.ShapeAgrees(random, 4))
            << "seed " << BaseSeed();
        twins.AddChild(node, kNone, 2);
        ASSERT_TRUE(twins.VerdictsAgree() && twins.ShapeAgrees(random, 4))
            << "seed " << BaseSeed();
        twins.Delete(node);
        ASSERT_TRUE(twins.VerdictsAgree() && twins.ShapeAgrees(random, 4))
            << "seed " << BaseSeed();
      }
    }
  }
}

class RandomEditsTest
    : public ::testing::TestWithParam<std::tuple<TreeShape, double, Mode>> {
 protected:
  TreeShape shape() const { return std::get<0>(GetParam()); }
  double epsilon() const { return std::get<1>(GetParam()); }
  Mode mode() const { return std::get<2>(GetParam()); }

  // Four kinds of algebra in turn: numbered and few, 16 bytes wide, 64
  // bytes wide, and numbered and many.
  TreeAutomaton Automaton(int run) {
    constexpr uint32_t kStates[] = {3, 7, 20, 70};
    return RandomTreeAutomaton(kStates[run % 4], 3,
                               run % 4 == 1 || run % 4 == 2, random_);
  }

  std::mt19937_64 random_{BaseSeed() + 7 * static_cast<int>(shape()) +
                          static_cast<int>(100 * epsilon())};
};

TEST_P(RandomEditsTest, EveryVerdictAfterEachEdit) {
  const int edits = LongRun() ? 2500 : mode() == Mode::kChecked ? 150 : 600;
  for (int run = 0; run < 4; ++run) {
    // At epsilon 3 the tree is one zone, and an edit costs its size squared.
    const uint32_t size = epsilon() > 2 ? 30 : run < 2 ? 400 : 100;
    TwinTrees twins(RandomTree(shape(), size, 3, random_), Automaton(run),
                    {.epsilon = epsilon()}, mode());
    for (int edit = 0; edit < edits; ++edit) {
      twins.EditAtRandom(random_, size);
      ASSERT_TRUE(twins.ShapeAgrees(random_, 2))
          << "seed " << BaseSeed() << ", run " << run << ", edit " << edit;
      ASSERT_TRUE(twins.VerdictsAgree())
          << "seed " << BaseSeed() << ", run " << run << ", edit " << edit;
    }
  }
}

TEST_P(RandomEditsTest, FixedAlgorithmsUnderRelabels) {
  for (const ZoneAlgorithm algorithm :
       {ZoneAlgorithm::kFixedZones, ZoneAlgorithm::kAllPairs}) {
    const uint32_t size = algorithm == ZoneAlgorithm::kAllPairs ? 80 : 500;
    TwinTrees twins(RandomTree(shape(), size, 3, random_), Automaton(1),
                    {algorithm, epsilon()}, mode());
    for (int edit = 0; edit < (LongRun() ? 1000 : 50); ++edit) {
      twins.Relabel(twins.RandomNode(random_), twins.RandomLabel(random_));
      ASSERT_TRUE(twins.VerdictsAgree())
          << "seed " << BaseSeed() << ", edit " << edit;
    }
    ASSERT_TRUE(twins.ShapeAgrees(random_, 200)) << "seed " << BaseSeed();
  }
}

INSTANTIATE_TEST_SUITE_P(
    Zones, RandomEditsTest,
    ::testing::Combine(::testing::Values(TreeShape::kWide, TreeShape::kDeep,
                                         TreeShape::kRandom),
                       ::testing::Values(0.3, 1.75, 3.0),
                       ::testing::Values(Mode::kMetered, Mode::kChecked)));

TEST(AgreementTest, BothModesCountAlike) {
  std::vector<pram::Cost> costs[2];
  for (const Mode mode : {Mode::kMetered, Mode::kChecked}) {
    std::mt19937_64 random(BaseSeed());
    const TreeAutomaton automaton = RandomTreeAutomaton(4, 3, false, random);
    TwinTrees twins(RandomTree(TreeShape::kRandom, 200, 3, random), automaton,
                    {}, mode);
    std::vector<pram::Cost>& seen = costs[mode == Mode::kChecked ? 1 : 0];
    seen.push_back(twins.load_cost());
    for (int edit = 0; edit < 1500; ++edit) {
      twins.EditAtRandom(random, 600);
      seen.push_back(twins.last_cost());
    }
    EXPECT_GT(twins.zones().rounds(), 0);
  }
  EXPECT_TRUE(costs[0] == costs[1]) << "seed " << BaseSeed();
}

TEST(AgreementTest, AnUnknownLabelRejectsEverySubtreeAboveIt) {
  std::mt19937_64 random(BaseSeed());
  TwinTrees twins(RandomTree(TreeShape::kDeep, 300, 3, random),
                  RandomTreeAutomaton(4, 3, true, random), {});
  twins.Relabel(250, TreeAutomaton::kUnknownLabel);
  EXPECT_TRUE(twins.VerdictsAgree()) << "seed " << BaseSeed();
}

// A value is the forest written out, so no two forests can be confused.
class SpellingAlgebra final : public ForestAlgebra {
 public:
  const std::string& Spelling(Value value) const { return spellings_[value]; }

 private:
  Value MakeNode(Label label) override {
    return Add(absl::StrCat(label, "(_)"));
  }
  Value MakeConcat(Value left, Value right) override {
    return Add(spellings_[left] + spellings_[right]);
  }
  Value MakePlug(Value outer, Value inner) override {
    std::string spelling = spellings_[outer];
    return Add(spelling.replace(spelling.find('_'), 1, spellings_[inner]));
  }
  size_t ValueBytes() const override { return 0; }
  Value Add(std::string spelling) {
    spellings_.push_back(std::move(spelling));
    return spellings_.size() - 1;
  }

  std::vector<std::string> spellings_ = {""};
};

std::string Spell(const ReferenceTree& tree, uint32_t first, uint32_t last,
                  uint32_t cut) {
  std::string spelling;
  for (uint32_t node = first; node != kNone;
       node = node == last ? kNone : tree[node].next) {
    absl::StrAppend(
        &spelling, tree[node].label, "(",
        node == cut ? "_" : Spell(tree, tree[node].first_child, kNone, cut),
        ")");
  }
  return spelling;
}

TEST(AgreementTest, AnyZonesValueWalkAndSearch) {
  std::mt19937_64 random(BaseSeed());
  for (const TreeShape shape :
       {TreeShape::kWide, TreeShape::kDeep, TreeShape::kRandom}) {
    const ReferenceTree tree = RandomTree(shape, 600, 9, random);
    SpellingAlgebra algebra;
    pram::Machine machine(Mode::kChecked);
    Processor p = machine.Start();
    const auto zones = ZoneTree::Load(p, InPreorder(tree), algebra, {}).value();
    for (int sample = 0; sample < 300; ++sample) {
      const uint32_t first = random() % 600;
      uint32_t last = first;
      for (int more = random() % 200; more > 0 && tree[last].next != kNone;
           --more)
        last = tree[last].next;
      const uint32_t cut =
          sample % 4 == 0
              ? kNone
              : first + random() % (tree.Preorder(last).back() + 1 - first);
      ASSERT_EQ(algebra.Spelling(zones->ValueOf(p, first, last, cut)),
                Spell(tree, first, last, cut))
          << "seed " << BaseSeed();

      std::vector<uint32_t> walked;
      std::vector<uint32_t> sevens;
      zones->Walk(p, first, [&](Node node, Symbol symbol, uint32_t size) {
        walked.push_back(node);
        if (symbol.label == 7) sevens.push_back(node);
        EXPECT_EQ(size, zones->SubtreeSize(p, node));
      });
      ASSERT_EQ(walked, tree.Preorder(first)) << "seed " << BaseSeed();
      std::vector<uint32_t> found;
      zones->Search(
          p, first,
          [&](uint32_t part, uint32_t) {
            return algebra.Spelling(part).find('7') != std::string::npos;
          },
          [&](Node node) { return found.emplace_back(node) != kNoNode; });
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, sevens) << "seed " << BaseSeed();
    }
    EXPECT_EQ(machine.breach(), "");
  }
}

TEST(RefusalTest, FixedAlgorithmsRefuseStructuralEdits) {
  std::mt19937_64 random(BaseSeed());
  for (const ZoneAlgorithm algorithm :
       {ZoneAlgorithm::kFixedZones, ZoneAlgorithm::kAllPairs}) {
    TwinTrees twins(RandomTree(TreeShape::kRandom, 50, 3, random),
                    RandomTreeAutomaton(4, 3, true, random), {algorithm});
    pram::Machine machine;
    Processor p = machine.Start();
    EXPECT_TRUE(absl::IsFailedPrecondition(
        twins.zones().AddChild(p, kRoot, kNoNode, {1, 1}).status()));
    EXPECT_TRUE(absl::IsFailedPrecondition(twins.zones().Delete(p, 1)));
    EXPECT_TRUE(twins.ShapeAgrees(random, 10));
  }
}

TEST(RefusalTest, TablesPastTheBudgetAreRefusedWithTheirSize) {
  std::mt19937_64 random(BaseSeed());
  const TreeAutomaton automaton = RandomTreeAutomaton(2, 2, false, random);
  const PreorderTree tree =
      InPreorder(RandomTree(TreeShape::kRandom, 100'000, 2, random));
  pram::Machine machine;
  Processor p = machine.Start();
  for (const ZoneOptions& options :
       {ZoneOptions{ZoneAlgorithm::kAllPairs}, ZoneOptions{.epsilon = 3},
        ZoneOptions{.memory_budget = 1 << 20}}) {
    const absl::Status status =
        ZoneTree::Load(p, tree, automaton, options).status();
    EXPECT_TRUE(absl::IsResourceExhausted(status)) << status;
    EXPECT_THAT(status.ToString(),
                ::testing::ContainsRegex("would need [0-9.]+ [MG]iB"));
  }
  EXPECT_EQ(p.cost().work, 0);
  for (const double epsilon : {0.0, -1.0, std::nan("")}) {
    EXPECT_TRUE(absl::IsInvalidArgument(
        ZoneTree::Load(p, tree, automaton, {.epsilon = epsilon}).status()));
  }
}

TEST(RefusalTest, GrowthStopsAtTheBudgetAndDeletionGoesOn) {
  std::mt19937_64 random(BaseSeed());
  constexpr size_t kBudget = 1 << 19;
  const TreeAutomaton automaton = RandomTreeAutomaton(2, 2, false, random);
  pram::Machine machine;
  Processor p = machine.Start();
  const auto zones = ZoneTree::Load(p, InPreorder(ReferenceTree(1)), automaton,
                                    {.memory_budget = kBudget})
                         .value();
  absl::Status status;
  while (status.ok() && zones->size() < 100'000)
    status = zones->AddChild(p, kRoot, kNoNode, {1, 1}).status();
  EXPECT_TRUE(absl::IsResourceExhausted(status)) << status;
  EXPECT_GT(zones->size(), 1000);
  EXPECT_LT(zones->bytes(), kBudget * 1.1);
  EXPECT_OK(zones->Delete(p, 1));
}

}  // namespace
}  // namespace hedgerow::trees
