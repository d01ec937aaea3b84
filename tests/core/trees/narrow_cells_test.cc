// The compact forms of tables, on both sides of where each stops fitting.

#include <map>

#include "absl/container/flat_hash_set.h"
#include "core/automata/tree_algebras.h"
#include "core/trees/name_census.h"
#include "tests/core/trees/twin_trees.h"
#include "tests/support/environment.h"

namespace hedgerow::trees {
namespace {

// Every behaviour, by combining all that are known until none is new.
size_t CountBehaviours(const TreeAutomaton& automaton) {
  using Value = Behaviour<StateMap>;
  const VectorAlgebra<StateMap> algebra(automaton);
  std::vector<Value> known;
  absl::flat_hash_set<Value> seen;
  const auto add = [&](const Value& value) {
    if (seen.insert(value).second) known.push_back(value);
  };
  const auto combine = [&](const Value& a, const Value& b) {
    if (!a.has_hole || !b.has_hole) add(algebra.Concat(a, b));
    if (a.has_hole) add(algebra.Plug(a, b));
  };
  add(algebra.Empty());
  for (Label label = 0; label < automaton.labels.size(); ++label)
    add(algebra.Node(label));
  for (size_t newer = 0; newer < known.size(); ++newer) {
    for (size_t older = 0; older <= newer; ++older) {
      const Value a = known[newer];
      const Value b = known[older];
      combine(a, b);
      combine(b, a);
    }
  }
  return known.size();
}

TreeAutomaton AutomatonWithBehaviours(size_t least, size_t most,
                                      std::mt19937_64& random) {
  for (;;) {
    TreeAutomaton automaton = testing::RandomTreeAutomaton(
        2 + random() % 2, 3, random() % 2 == 0, random);
    const size_t bound = MostBehaviours(automaton);
    if (least <= bound && bound <= most) return automaton;
  }
}

TEST(NarrowCellsTest, NoAutomatonHasMoreBehavioursThanItsBound) {
  std::mt19937_64 random(testing::BaseSeed());
  for (int run = 0; run < (testing::LongRun() ? 300 : 30); ++run) {
    const TreeAutomaton automaton = AutomatonWithBehaviours(0, 400, random);
    EXPECT_LE(CountBehaviours(automaton), MostBehaviours(automaton))
        << "seed " << testing::BaseSeed() << ", run " << run;
  }
}

TEST(NarrowCellsTest, ValuesAreBytesIfTheyAllFit) {
  std::mt19937_64 random(testing::BaseSeed());
  for (int run = 0; run < 8; ++run) {
    const bool fits = run % 2 == 0;
    TwinTrees twins(
        testing::RandomTree(static_cast<testing::TreeShape>(run % 3), 300, 3,
                            random),
        fits ? AutomatonWithBehaviours(100, 255, random)
             : AutomatonWithBehaviours(256, 5000, random),
        {}, run < 4 ? pram::Mode::kMetered : pram::Mode::kChecked);
    EXPECT_EQ(twins.zones().hierarchy().values().value_bytes(), fits ? 1 : 4);
    for (int edit = 0; edit < 300; ++edit) {
      twins.EditAtRandom(random, 300);
      ASSERT_TRUE(twins.VerdictsAgree())
          << "seed " << testing::BaseSeed() << ", run " << run;
    }
  }
}

TEST(NarrowCellsTest, AZoneGrowsPastTheSlotsThatFitAByte) {
  std::mt19937_64 random(testing::BaseSeed());
  // At this epsilon the tree is one zone.
  TwinTrees twins(
      testing::RandomTree(testing::TreeShape::kDeep, 250, 3, random),
      testing::RandomTreeAutomaton(5, 3, true, random), {.epsilon = 7});
  while (twins.zones().size() < 265) {
    twins.AddChild(twins.RandomNode(random), kNone, twins.RandomLabel(random));
    twins.Relabel(twins.RandomNode(random), twins.RandomLabel(random));
    ASSERT_TRUE(twins.VerdictsAgree() && twins.ShapeAgrees(random, 100))
        << "seed " << testing::BaseSeed();
  }
  EXPECT_EQ(twins.zones().Report().zones_per_level.size(), 1);
}

TEST(NarrowCellsTest, ACensusOfManyNamesAgreesWithAMap) {
  std::mt19937_64 random(testing::BaseSeed());
  NameCensus census;
  std::map<Name, Rank> expected;
  for (int step = 0; step < 5000; ++step) {
    const Name name = random() % 14;
    const Rank change = expected.contains(name) && random() % 4 != 0 ? -1 : 1;
    census.Adjust(name, change);
    expected[name] += change;
    ASSERT_EQ(census.CountOf(name), expected[name])
        << "seed " << testing::BaseSeed();
    if (expected[name] == 0) expected.erase(name);
    std::map<Name, Rank> listed;
    census.ForEach([&](Name each, Rank count) { listed[each] = count; });
    ASSERT_EQ(listed, expected) << "seed " << testing::BaseSeed();
  }
}

}  // namespace
}  // namespace hedgerow::trees
