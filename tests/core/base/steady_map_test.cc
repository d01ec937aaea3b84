#include "core/base/steady_map.h"

#include <map>
#include <random>
#include <string>

#include "tests/support/environment.h"

namespace hedgerow {
namespace {

TEST(SteadyMapTest, AgreesWithAnOrderedMap) {
  std::mt19937_64 random(testing::BaseSeed());
  SteadyMap<std::string, int> map;
  std::map<std::string, int> model;
  for (int step = 0; step < 50'000; ++step) {
    const std::string key = std::to_string(random() % 5000);
    if (random() % 3 == 0) {
      ASSERT_EQ(map.Erase(key), model.erase(key) == 1)
          << "seed " << testing::BaseSeed();
      ASSERT_EQ(map.Find(key), nullptr);
    } else {
      ASSERT_EQ(++map.Insert(key).value, ++model[key])
          << "seed " << testing::BaseSeed();
    }
  }
  std::map<std::string, int> seen;
  map.ForEach([&](const std::string& key, int value) { seen[key] = value; });
  EXPECT_EQ(seen, model);
  EXPECT_EQ(map.size(), model.size());
}

TEST(SteadyVectorTest, GrowthMovesNoElement) {
  SteadyVector<int> vector;
  std::vector<const int*> addresses(10'000);
  for (int i = 0; i < 10'000; ++i) addresses[i] = &vector.emplace_back(i);
  for (int i = 0; i < 10'000; ++i) {
    ASSERT_EQ(&vector[i], addresses[i]);
    ASSERT_EQ(vector[i], i);
  }
}

}  // namespace
}  // namespace hedgerow
