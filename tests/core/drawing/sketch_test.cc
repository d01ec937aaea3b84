// Sketches and their layout, held against the tree under random edits.

#include "core/trees/sketch.h"

#include <algorithm>
#include <memory>
#include <random>
#include <utility>
#include <vector>

#include "core/document/drawing/layout.h"
#include "core/trees/zone_tree.h"
#include "tests/support/environment.h"
#include "tests/support/reference_tree.h"

namespace hedgerow::testing {
namespace {

using drawing::Box;
using trees::Node;
using trees::Sketch;
constexpr int kNone = Sketch::kNone;

class Sketches : public ::testing::Test {
 protected:
  void Load(TreeShape shape, uint32_t size,
            const trees::ZoneOptions& options = {}) {
    const ReferenceTree plain = RandomTree(shape, size, 2, random_);
    trees::PreorderTree tree;
    for (uint32_t node = 0; node < size; ++node) {
      tree.symbols.push_back({plain[node].label, 0});
      tree.parents.push_back(plain[node].parent);
    }
    tree_ = trees::ZoneTree::Load(p_, tree, automaton_, options).value();
  }

  Node AnyNode() { return tree_->AtRank(p_, random_() % tree_->size()); }
  Sketch Take(size_t most) { return SketchOf(p_, tree_->hierarchy(), most); }

  // Each zone's items add up to it, and a node hangs below its parent.
  void ExpectTrue(const Sketch& sketch) {
    std::vector<uint32_t> sizes(sketch.zones.size());
    for (const Sketch::Item& item : sketch.items) {
      sizes[item.zone] += item.size;
      if (item.node == trees::kNoNode) continue;
      const Node parent = tree_->Parent(p_, item.node);
      ASSERT_EQ(item.parent == kNone, parent == trees::kNoNode);
      if (item.parent != kNone && sketch.items[item.parent].size == 1) {
        EXPECT_EQ(sketch.items[item.parent].node, parent);
      }
    }
    for (size_t i = sizes.size(); i-- > 0;) {
      const Sketch::Zone& zone = sketch.zones[i];
      if (zone.omitted == 0) {
        EXPECT_EQ(sizes[i], zone.size);
      }
      if (i > 0 && zone.replaces == kNone) sizes[zone.outer] += zone.size;
    }
    EXPECT_EQ(sketch.zones[0].size, tree_->size());
  }

  pram::Machine machine_;
  pram::Processor p_ = machine_.Start();
  std::mt19937_64 random_{BaseSeed()};
  const TreeAutomaton automaton_ = RandomTreeAutomaton(2, 2, false, random_);
  std::unique_ptr<trees::ZoneTree> tree_;
};

bool Encloses(const Box& outer, const Box& inner) {
  return outer.x <= inner.x && inner.x + inner.width <= outer.x + outer.width &&
         outer.y <= inner.y && inner.y + inner.height <= outer.y + outer.height;
}

bool Overlap(const Box& a, const Box& b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height &&
         b.y < a.y + a.height;
}

// An item lies in its zones alone, after its parent and below its left
// siblings, and its line crosses no item.
void ExpectTidy(const Sketch& sketch) {
  drawing::Page page{std::vector<Box>(sketch.items.size(), Box{40, 18}),
                     std::vector<Box>(sketch.zones.size(), Box{70})};
  LayOut(sketch, page);
  for (size_t i = 0; i < sketch.items.size(); ++i) {
    const Sketch::Item& item = sketch.items[i];
    const Box& box = page.items[i];
    int zones = 0;
    for (int zone = item.zone; zone != kNone; zone = sketch.zones[zone].outer) {
      ASSERT_TRUE(Encloses(page.zones[zone], box));
      ++zones;
    }
    ASSERT_EQ(zones,
              std::count_if(page.zones.begin(), page.zones.end(),
                            [&](auto& zone) { return Overlap(zone, box); }));
    if (item.parent == kNone) continue;
    const Box& parent = page.items[item.parent];
    const int start = parent.x + parent.width;
    ASSERT_TRUE(start < box.turn && box.turn < box.x);
    const Box out = {box.turn - start, 1, start, parent.middle()};
    const Box in = {box.x - box.turn, 1, box.turn, box.middle()};
    for (size_t j = 0; j < sketch.items.size(); ++j) {
      const Box& other = page.items[j];
      ASSERT_FALSE(Overlap(other, out) || Overlap(other, in) ||
                   (i != j && Overlap(other, box)));
      if (j < i && sketch.items[j].parent == item.parent) {
        ASSERT_LT(other.y, box.y);
      }
    }
  }
}

TEST_F(Sketches, FollowRandomEdits) {
  SCOPED_TRACE(::testing::Message() << "seed " << BaseSeed());
  int successors = 0;
  for (const TreeShape shape :
       {TreeShape::kWide, TreeShape::kDeep, TreeShape::kRandom}) {
    Load(shape, 20);
    EXPECT_FALSE(Take(100).zones[0].touched);
    for (int edit = 0; edit < 600 && !HasFailure(); ++edit) {
      Node node = AnyNode();
      if (edit % 8 == 0 && node != trees::kRoot &&
          tree_->SubtreeSize(p_, node) < 20) {
        ASSERT_OK(tree_->Delete(p_, node));
        node = trees::kNoNode;
      } else if (edit % 8 == 1) {
        ASSERT_OK(tree_->Relabel(p_, node, {1, 0}));
      } else {
        node = tree_
                   ->AddChild(p_, edit % 2 == 0 ? node : trees::kRoot,
                              trees::kNoNode, {2, 0})
                   .value();
      }
      const size_t most = 1 + random_() % 120;
      const Sketch part = Take(most);
      EXPECT_LE(part.items.size(), most);
      ExpectTrue(part);
      ExpectTidy(part);

      const Sketch all = Take(10'000);
      ExpectTrue(all);
      EXPECT_TRUE(all.zones[0].touched);
      uint32_t nodes = 0;
      for (const Sketch::Item& item : all.items) {
        if (item.kind != Sketch::Kind::kNode) continue;
        ++nodes;
        EXPECT_EQ(item.touched, item.node == node);
        EXPECT_TRUE(!item.touched || all.zones[item.zone].touched);
      }
      EXPECT_EQ(nodes, tree_->size());
      // The touched zones lie in each other, one to a level.
      int inmost = kNone;
      bool has_successor = false;
      for (size_t i = 0; i < all.zones.size(); ++i) {
        if (all.zones[i].replaces != kNone) {
          has_successor = true;
        } else if (all.zones[i].touched && node != trees::kNoNode) {
          EXPECT_EQ(all.zones[i].outer, std::exchange(inmost, i));
        }
      }
      EXPECT_EQ(has_successor, tree_->Report().active_threads > 0);
      successors += has_successor ? 1 : 0;
    }
  }
  EXPECT_GT(successors, 10);
}

TEST_F(Sketches, CostWhatTheyShowAndReachTheLastEdit) {
  for (const uint32_t size : {1 << 10, 1 << 17}) {
    Load(TreeShape::kRandom, size);
    const Node node = AnyNode();
    ASSERT_OK(tree_->Relabel(p_, node, {1, 0}));
    const uint64_t before = p_.cost().work;
    const Sketch sketch = Take(200);
    EXPECT_LT(p_.cost().work - before, 200 * 50) << size;
    EXPECT_TRUE(std::any_of(
        sketch.items.begin(), sketch.items.end(), [&](const auto& item) {
          return item.kind == Sketch::Kind::kNode && item.node == node;
        }));
  }
}

TEST_F(Sketches, CutATopZoneThatIsTooLarge) {
  Load(TreeShape::kRandom, 300, {.algorithm = trees::ZoneAlgorithm::kAllPairs});
  const Sketch sketch = Take(100);
  EXPECT_EQ(sketch.items.size(), 100);
  EXPECT_EQ(sketch.zones[0].omitted, 200);
  ExpectTrue(sketch);
}

}  // namespace
}  // namespace hedgerow::testing
