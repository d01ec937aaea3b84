#include "tests/core/trees/twin_trees.h"

#include "tests/support/environment.h"

namespace hedgerow::trees {

using ::testing::AssertionFailure;
using ::testing::AssertionResult;
using ::testing::AssertionSuccess;

PreorderTree InPreorder(const ReferenceTree& tree) {
  PreorderTree result;
  std::vector<uint32_t> ranks(tree.numbered());
  for (const uint32_t node : tree.Preorder()) {
    ranks[node] = result.parents.size();
    result.symbols.push_back({tree[node].label, tree[node].label});
    result.parents.push_back(node == 0 ? kNoNode : ranks[tree[node].parent]);
  }
  return result;
}

TwinTrees::TwinTrees(ReferenceTree tree, TreeAutomaton automaton,
                     const ZoneOptions& options, pram::Mode mode)
    : reference_(std::move(tree)),
      automaton_(std::move(automaton)),
      machine_(mode),
      handles_(reference_.numbered()) {
  Processor lead = machine_.Start();
  zones_ =
      ZoneTree::Load(lead, InPreorder(reference_), automaton_, options).value();
  load_cost_ = lead.cost();
  Node next = 0;
  for (const uint32_t node : reference_.Preorder()) handles_[node] = next++;
}

void TwinTrees::Relabel(uint32_t node, uint32_t label) {
  Processor lead = machine_.Start();
  EXPECT_OK(zones_->Relabel(lead, handle(node), {label, label}));
  Record(lead);
  reference_.Relabel(node, label);
}

uint32_t TwinTrees::AddChild(uint32_t parent, uint32_t before, uint32_t label) {
  Processor lead = machine_.Start();
  handles_.push_back(
      zones_->AddChild(lead, handle(parent), handle(before), {label, label})
          .value());
  Record(lead);
  return reference_.AddChild(parent, before, label);
}

void TwinTrees::Delete(uint32_t node) {
  Processor lead = machine_.Start();
  EXPECT_OK(zones_->Delete(lead, handle(node)));
  Record(lead);
  const uint32_t child = reference_[node].last_child;
  EXPECT_FALSE(zones_->Contains(lead, handle(node)) ||
               zones_->Contains(lead, handle(child)));
  reference_.Delete(node);
}

void TwinTrees::EditAtRandom(std::mt19937_64& random, uint32_t size) {
  uint32_t node = RandomNode(random);
  // Edits near the newest node fill zones, which starts threads.
  if (random() % 2 == 0 && reference_.IsLiving(reference_.numbered() - 1))
    node = reference_.numbered() - 1;
  const uint32_t kind = random() % 8;
  if (kind < 2) return Relabel(node, RandomLabel(random));
  const uint32_t victim = RandomNode(random);
  // Deletions get likelier the further the size is above the wanted one.
  if (victim != 0 && kind < 2 + 2 * (zones_->size() / size))
    return Delete(victim);
  if (node == 0 || kind % 3 == 0) {
    AddChild(node, kNone, RandomLabel(random));
  } else {
    AddChild(reference_[node].parent,
             kind % 3 == 1 ? node : reference_[node].next, RandomLabel(random));
  }
}

void TwinTrees::Record(const Processor& lead) {
  last_cost_ = lead.cost();
  // The bound that docs/zones.md states, on every edit of every test.
  const uint64_t rounds =
      zones_->rounds() - std::exchange(rounds_, zones_->rounds());
  const Hierarchy& hierarchy = zones_->hierarchy();
  const Scale& scale =
      hierarchy.scale(hierarchy[hierarchy.root.Peek()].origin.Peek().scale);
  // A successor for a doubled n may have one level more.
  levels_ =
      std::max<uint64_t>(levels_, scale.top_level() - scale.lowest_level() + 2);
  EXPECT_LE(rounds, kMostRoundsPerEdit << levels_);
  EXPECT_LE(last_cost_.depth, (200U << levels_) + 100 * levels_ * rounds);
  worst_cost_.work = std::max(worst_cost_.work, last_cost_.work);
  worst_cost_.depth = std::max(worst_cost_.depth, last_cost_.depth);
}

AssertionResult TwinTrees::VerdictsAgree(uint32_t stride) {
  const std::vector<bool> verdicts = reference_.Verdicts(automaton_);
  Processor lead = machine_.Start();
  for (size_t i = 0; i < reference_.living().size(); i += stride) {
    const uint32_t node = reference_.living()[i];
    if (zones_->Accepts(lead, handle(node)) != verdicts[node])
      return AssertionFailure() << "wrong verdict at node " << node;
  }
  return machine_.breach().empty() ? AssertionSuccess()
                                   : AssertionFailure() << machine_.breach();
}

ExpectedTree TwinTrees::Expect() {
  preorder_ = reference_.Preorder();
  PreorderTree plain = InPreorder(reference_);
  const Rank size = preorder_.size();
  ExpectedTree tree = {.symbols = std::move(plain.symbols),
                       .parents = {plain.parents.begin(), plain.parents.end()}};
  std::vector<Rank> children(size);
  for (Rank rank = 0; rank < size; ++rank) {
    tree.handles.push_back(handle(preorder_[rank]));
    tree.stops.push_back(rank + 1);
    tree.left_siblings.push_back(rank == 0 ? 0
                                           : children[tree.parents[rank]]++);
  }
  for (Rank rank = size - 1; rank > 0; --rank) {
    tree.stops[tree.parents[rank]] =
        std::max(tree.stops[tree.parents[rank]], tree.stops[rank]);
  }
  return tree;
}

AssertionResult TwinTrees::ShapeAgrees(std::mt19937_64& random, int samples) {
  const ExpectedTree tree = Expect();
  inspection_ = Inspect(zones_->hierarchy(), tree);
  if (!inspection_.fault.empty())
    return AssertionFailure() << inspection_.fault;
  for (const Rank size = preorder_.size(); samples > 0; --samples) {
    const Rank a = random() % size;
    const Rank b =
        samples % 2 == 0 ? random() % size : (a + random() % 32) % size;
    if (AssertionResult result = FunctionsAgree(tree, a, b); !result)
      return result << " of ranks " << a << " and " << b;
  }
  return machine_.breach().empty() ? AssertionSuccess()
                                   : AssertionFailure() << machine_.breach();
}

AssertionResult TwinTrees::FunctionsAgree(const ExpectedTree& tree, Rank a,
                                          Rank b) {
  Processor p = machine_.Start();
  const ZoneTree& zones = *zones_;
  const Node x = tree.handles[a];
  const Node y = tree.handles[b];
  const ReferenceTree::Node& plain = reference_[preorder_[a]];
  Rank lca = b;
  Rank below_lca = b;
  while (a < lca || a >= tree.stops[lca])
    below_lca = std::exchange(lca, tree.parents[lca]);
  uint32_t named_index = 0;
  for (uint32_t left = plain.previous; left != kNone;
       left = reference_[left].previous) {
    named_index += reference_[left].label == plain.label ? 1 : 0;
  }
  uint32_t children = 0;
  uint32_t named_children = 0;
  for (uint32_t child = plain.first_child; child != kNone;
       child = reference_[child].next, ++children) {
    named_children += reference_[child].label == 1 ? 1 : 0;
  }
  const Node parent = handle(plain.parent);
  const std::pair<const char*, bool> checks[] = {
      {"Contains", zones.Contains(p, x)},
      {"SymbolOf", zones.SymbolOf(p, x) == tree.symbols[a]},
      {"Parent", zones.Parent(p, x) == parent},
      {"PreorderRank", zones.PreorderRank(p, x) == static_cast<uint32_t>(a)},
      {"AtRank", zones.AtRank(p, a) == x},
      {"SubtreeSize",
       zones.SubtreeSize(p, x) == static_cast<uint32_t>(tree.stops[a] - a)},
      {"SiblingIndex", zones.SiblingIndex(p, x) ==
                           static_cast<uint32_t>(tree.left_siblings[a])},
      {"IsAncestor", zones.IsAncestor(p, x, y) == (lca == a && a != b)},
      {"IsLeftSibling", zones.IsLeftSibling(p, x, y) ==
                            (tree.parents[a] == tree.parents[b] && a < b)},
      {"Lca", zones.Lca(p, x, y) == tree.handles[lca]},
      {"AncChild", lca == b || zones.AncChild(p, tree.handles[lca], y) ==
                                   tree.handles[below_lca]},
      {"Child", a == 0 || zones.Child(p, parent, tree.left_siblings[a]) == x},
      {"Child past the end", zones.Child(p, x, children) == kNoNode},
      {"LastChild", zones.LastChild(p, x) == handle(plain.last_child)},
      {"NextSibling", zones.NextSibling(p, x) == handle(plain.next)},
      {"PreviousSibling",
       zones.PreviousSibling(p, x) == handle(plain.previous)},
      {"NamedIndex", zones.NamedIndex(p, x) == named_index},
      {"NamedChild",
       a == 0 || zones.NamedChild(p, parent, plain.label, named_index) == x},
      {"NamedChild past the end",
       zones.NamedChild(p, x, 1, named_children) == kNoNode},
  };
  for (const auto& [name, right] : checks) {
    if (!right) return AssertionFailure() << "wrong " << name;
  }
  return AssertionSuccess();
}

}  // namespace hedgerow::trees
