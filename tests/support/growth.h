// Hostile ways to grow a tree, for tests and benchmarks.

#ifndef HEDGEROW_TESTS_SUPPORT_GROWTH_H_
#define HEDGEROW_TESTS_SUPPORT_GROWTH_H_

#include <array>
#include <cstdint>
#include <random>

#include "tests/support/reference_tree.h"

namespace hedgerow::testing {

enum class Pattern { kChain, kStar, kHotSpot, kFirstChild, kRandom };

struct NamedPattern {
  Pattern pattern;
  const char* name;
};
inline constexpr std::array<NamedPattern, 5> kPatterns = {
    {{Pattern::kChain, "chain"},
     {Pattern::kStar, "star"},
     {Pattern::kHotSpot, "hot_spot"},
     {Pattern::kFirstChild, "first_child"},
     {Pattern::kRandom, "random"}}};

struct Spot {
  uint32_t parent;
  uint32_t before;
};

// Where the pattern adds its next leaf to a tree that has seen no deletion.
inline Spot NextSpot(Pattern pattern, const ReferenceTree& tree,
                     std::mt19937_64& random) {
  const uint32_t newest = tree.numbered() - 1;
  switch (pattern) {
    case Pattern::kChain:
      return {newest, ReferenceTree::kNone};
    case Pattern::kStar:
      return {0, ReferenceTree::kNone};
    case Pattern::kFirstChild:
      return {0, tree[0].first_child};
    case Pattern::kRandom:
      return {static_cast<uint32_t>(random() % tree.numbered()),
              ReferenceTree::kNone};
    case Pattern::kHotSpot:
      break;
  }
  // Under or beside one of the newest few nodes.
  const uint32_t near = newest - random() % std::min(newest + 1, 4U);
  if (near == 0 || random() % 3 == 0) return {near, tree[near].first_child};
  return {tree[near].parent, random() % 2 == 0 ? near : tree[near].next};
}

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_SUPPORT_GROWTH_H_
