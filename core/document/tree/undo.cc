// How an ElementTree takes back a batch, and its deletions above all.

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "core/base/cancellation.h"
#include "core/document/tree/element_tree.h"

namespace hedgerow::tree {
namespace {

using trees::Budget;

// Adding a node takes as long as loading so many. A subtree that is a larger
// share of the tree comes back sooner by a load, whose cost it still bounds.
constexpr size_t kLoadedPerAdded = 32;
constexpr size_t kFewNodes = 64;

}  // namespace

std::function<absl::Status(Processor&)> ElementTree::Reinsertion(Processor& p,
                                                                 Node node) {
  const auto draft = std::make_shared<Draft>();
  WalkWithParents(p, node, [&](Node inner, uint32_t parent) {
    draft->elements.emplace_back(elements_[inner]);
    draft->parents.push_back(parent);
  });
  const Node next = zones_->NextSibling(p, node);
  return [this, draft,
          parent_number = elements_[zones_->Parent(p, node)].number,
          before_number =
              next == kNoNode ? 0 : elements_[next].number](Processor& q) {
    const Node parent = Find(q, parent_number);
    const Node before = Find(q, before_number);
    const bool is_large =
        draft->parents.size() > kFewNodes + zones_->size() / kLoadedPerAdded;
    if (is_large && Reload(q, parent, before, *draft)) return absl::OkStatus();
    return Graft(q, parent, before, *draft).status();
  };
}

bool ElementTree::Reload(Processor& p, Node parent, Node before,
                         Draft& subtree) {
  const uint32_t parent_rank = zones_->PreorderRank(p, parent);
  const uint32_t first = before == kNoNode
                             ? parent_rank + zones_->SubtreeSize(p, parent)
                             : zones_->PreorderRank(p, before);
  const uint32_t added = subtree.parents.size();
  const auto new_rank = [&](uint32_t old) {
    return old < first || old == kNoNode ? old : old + added;
  };

  std::vector<Element*> order(zones_->size() + added);
  trees::PreorderTree tree;
  tree.symbols.resize(order.size());
  tree.parents.resize(order.size());
  const auto place = [&](uint32_t rank, Element& element, uint32_t above) {
    order[rank] = &element;
    tree.symbols[rank] = element.symbol;
    tree.parents[rank] = above;
  };
  uint32_t old_rank = 0;
  WalkWithParents(p, kRoot, [&](Node node, uint32_t above) {
    place(new_rank(old_rank++), elements_[node], new_rank(above));
  });
  for (uint32_t i = 0; i < added; ++i) {
    place(first + i, subtree.elements[i],
          i == 0 ? parent_rank : first + subtree.parents[i]);
  }

  // An undo must be finished, whatever has become of its caller.
  const CancellationScope never([] { return false; });
  auto zones = BuildZones(p, tree, budget() - std::min(budget(), bytes()));
  if (!zones.ok()) return false;
  zones_ = *std::move(zones);
  SteadyVector<Element> elements;
  for (Element* element : order) elements.emplace_back(std::move(*element));
  elements_ = std::move(elements);
  handles_ = {};
  ids_ = {};
  owned_bytes_ = 0;
  for (Node node = 0; node < elements_.size(); ++node) {
    Register(node);
    AddIds(p, node, labeller_->IdsOf(elements_[node]));
  }
  SetBudget(budget());
  return true;
}

absl::Status ElementTree::Undo(Processor& p) {
  auto steps = *std::exchange(undo_, std::nullopt);
  budget_ = Budget::kWaived;
  absl::Status status;
  for (; !steps.empty() && status.ok(); steps.pop_back())
    status = steps.back()(p);
  budget_ = Budget::kEnforced;
  return status;
}

}  // namespace hedgerow::tree
