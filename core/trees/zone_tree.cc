#include "core/trees/zone_tree.h"

#include <climits>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/pram/memory.h"
#include "core/trees/census.h"
#include "core/trees/edits.h"
#include "core/trees/evaluator.h"
#include "core/trees/garbage.h"
#include "core/trees/load.h"
#include "core/trees/search.h"
#include "core/trees/survey.h"
#include "core/trees/tree_functions.h"

namespace hedgerow::trees {
namespace {

absl::Status OverBudget(const std::string& what, double needed,
                        const ZoneOptions& options) {
  return absl::ResourceExhaustedError(
      absl::StrFormat("%s would need %s, over the memory budget of %s; %s",
                      what, FormatBytes(needed),
                      FormatBytes(static_cast<double>(options.memory_budget)),
                      options.algorithm == ZoneAlgorithm::kAllPairs
                          ? "use the algorithm zones"
                          : "choose a smaller epsilon or a larger budget"));
}

absl::Status ValuesOverBudget(const ZoneOptions& options) {
  return absl::ResourceExhaustedError(
      absl::StrFormat("the automaton's distinct behaviours on this tree have "
                      "passed the memory budget of %s",
                      FormatBytes(static_cast<double>(options.memory_budget))));
}

// Whether a fresh hierarchy for `size` nodes fits beside `in_use` bytes.
absl::Status CheckRoom(const ZoneOptions& options, size_t size,
                       size_t value_bytes, size_t in_use) {
  if (size > kMostNodes) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("a tree holds at most %d nodes", kMostNodes));
  }
  const Scale scale(options, size);
  const double needed =
      static_cast<double>(in_use) + scale.EstimateBytes(size, value_bytes);
  const std::string what = absl::StrFormat("the tables for %d nodes", size);
  if (needed > static_cast<double>(options.memory_budget))
    return OverBudget(what, needed, options);
  if (!scale.FitsSlots()) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "%s would need %s in zones of over %d items; choose a smaller epsilon",
        what, FormatBytes(needed), kNoSlot - 1));
  }
  return absl::OkStatus();
}

absl::Status CheckRequest(const PreorderTree& tree,
                          const ZoneOptions& options) {
  if (!std::isfinite(options.epsilon) || options.epsilon <= 0) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "epsilon must be a number above 0, not %g", options.epsilon));
  }
  if (tree.parents.empty())
    return absl::InvalidArgumentError("a tree needs a root");
  return CheckRoom(options, tree.parents.size(), sizeof(ForestAlgebra::Value),
                   0);
}

}  // namespace

absl::StatusOr<std::unique_ptr<ZoneTree>> ZoneTree::Load(
    pram::Processor& p, const PreorderTree& tree, ForestAlgebra& algebra,
    const ZoneOptions& options) {
  RETURN_IF_ERROR(CheckRequest(tree, options));
  return Build(p, tree, MakeValues(algebra), &algebra, options);
}

absl::StatusOr<std::unique_ptr<ZoneTree>> ZoneTree::Load(
    pram::Processor& p, const PreorderTree& tree,
    const TreeAutomaton& automaton, const ZoneOptions& options) {
  RETURN_IF_ERROR(CheckRequest(tree, options));
  const Rank size = tree.parents.size();
  const Scale scale(options, size);
  const double without_values = scale.EstimateBytes(size, 0);
  const double most_value_bytes =
      (static_cast<double>(options.memory_budget) - without_values) /
      (scale.EstimateBytes(size, 1) - without_values);
  return Build(p, tree,
               MakeValues(automaton,
                          static_cast<size_t>(std::min(most_value_bytes, 1e6))),
               nullptr, options);
}

absl::StatusOr<std::unique_ptr<ZoneTree>> ZoneTree::Build(
    pram::Processor& p, const PreorderTree& tree,
    std::unique_ptr<Values> values, ForestAlgebra* algebra,
    const ZoneOptions& options) {
  auto hierarchy = std::make_unique<Hierarchy>(options, tree.parents.size(),
                                               std::move(values));
  if (!LoadHierarchy(p, *hierarchy, tree)) {
    RETURN_IF_ERROR(CheckCancelled());
    return ValuesOverBudget(options);
  }
  return std::unique_ptr<ZoneTree>(new ZoneTree(std::move(hierarchy), algebra));
}

ZoneTree::ZoneTree(std::unique_ptr<Hierarchy> hierarchy, ForestAlgebra* algebra)
    : hierarchy_(std::move(hierarchy)), algebra_(algebra) {}

ZoneTree::~ZoneTree() = default;

Chain ZoneTree::Locate(pram::Processor& p, Node node) const {
  const Chain chain = ChainOf(p, *hierarchy_, node);
  HEDGEROW_CHECK(chain.length > 0);
  return chain;
}

Extent ZoneTree::Measure(pram::Processor& p, Node node) const {
  return ExtentOf(p, *hierarchy_, Locate(p, node));
}

Node ZoneTree::NodeAt(pram::Processor& p, const Place& place) const {
  return place.exists() ? hierarchy_->MemberAt(p, place).Get(p).node : kNoNode;
}

bool ZoneTree::Contains(pram::Processor& p, Node node) const {
  return node < hierarchy_->memberships.size() &&
         ChainOf(p, *hierarchy_, node).length > 0;
}

absl::Status ZoneTree::CheckShapeMayChange() const {
  const ZoneAlgorithm algorithm = hierarchy_->options().algorithm;
  if (algorithm == ZoneAlgorithm::kZones) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrFormat(
      "the algorithm %s takes label changes only; use zones to add or delete "
      "nodes",
      algorithm == ZoneAlgorithm::kAllPairs ? "all-pairs" : "fixed-zones"));
}

absl::Status ZoneTree::Relabel(pram::Processor& p, Node node, Symbol symbol,
                               Budget budget) {
  const ZoneOptions& options = hierarchy_->options();
  if (budget == Budget::kEnforced &&
      hierarchy_->values().algebra_bytes() > options.memory_budget)
    return ValuesOverBudget(options);
  hierarchy_->last_edit.node = node;
  rounds_ += RelabelNode(p, *hierarchy_, Locate(p, node), symbol);
  return absl::OkStatus();
}

absl::StatusOr<Node> ZoneTree::AddChild(pram::Processor& p, Node parent,
                                        Node before, Symbol symbol,
                                        Budget budget) {
  RETURN_IF_ERROR(CheckShapeMayChange());
  const ZoneOptions& options = hierarchy_->options();
  const size_t new_size = size() + size_t{1};
  // At a power of two, n doubles: a second hierarchy grows beside this one.
  if (budget == Budget::kEnforced && std::has_single_bit(new_size)) {
    RETURN_IF_ERROR(CheckRoom(options, new_size,
                              hierarchy_->values().value_bytes(), bytes()));
  } else if (budget == Budget::kEnforced && bytes() > options.memory_budget) {
    return OverBudget("one more node", static_cast<double>(bytes()), options);
  }
  const Node added = TakeHandle(p, *hierarchy_);
  hierarchy_->last_edit.node = added;
  rounds_ += before == kNoNode
                 ? AppendLeaf(p, *hierarchy_, Locate(p, parent), added, symbol)
                 : InsertLeaf(p, *hierarchy_, Locate(p, before), added, symbol);
  return added;
}

absl::Status ZoneTree::Delete(pram::Processor& p, Node node) {
  RETURN_IF_ERROR(CheckShapeMayChange());
  if (node == kRoot)
    return absl::InvalidArgumentError("the root cannot be deleted");
  const Chain chain = Locate(p, node);
  hierarchy_->last_edit = {kNoNode, chain.length, chain.places};
  rounds_ += DeleteSubtree(p, *hierarchy_, chain);
  return absl::OkStatus();
}

void ZoneTree::OnRelease(std::function<void(Node)> release) {
  hierarchy_->on_release = std::move(release);
}

void ZoneTree::SetMemoryBudget(size_t bytes) {
  hierarchy_->set_memory_budget(bytes);
}

void ZoneTree::Reclaim(pram::Processor& p) {
  CollectGarbage(p, *hierarchy_, INT_MAX);
}

bool ZoneTree::Accepts(pram::Processor& p, Node node) const {
  return hierarchy_->values().Accepts(
      p, *hierarchy_, node == kRoot ? kNowhere : Locate(p, node).places[0]);
}

ForestAlgebra::Value ZoneTree::ValueOf(pram::Processor& p, Node first,
                                       Node last, Node cut) const {
  if (first == kRoot && cut == kNoNode) {
    return ZoneTable(*algebra_, *hierarchy_,
                     hierarchy_->LayoutOf(p, hierarchy_->root.Get(p)))
        .Whole(p);
  }
  const Place left = Locate(p, first).places[0];
  const Corners corners = {
      left, last == first ? left : Locate(p, last).places[0],
      cut == kNoNode ? kNowhere : Locate(p, cut).places[0]};
  return Evaluator<ForestAlgebra>::ValueOf(p, *algebra_, *hierarchy_, corners);
}

void ZoneTree::Search(
    pram::Processor& p, Node subtree,
    absl::FunctionRef<bool(ForestAlgebra::Value, ForestAlgebra::Value)> holds,
    absl::FunctionRef<bool(Node)> visit) const {
  const Extent extent = Measure(p, subtree);
  SearchByValue(p, *hierarchy_, *algebra_,
                {extent.start, extent.stop, kNoHole, kNoHole}, holds, visit);
}

Symbol ZoneTree::SymbolOf(pram::Processor& p, Node node) const {
  return hierarchy_->MemberAt(p, Locate(p, node).places[0]).Get(p).symbol;
}

Node ZoneTree::Parent(pram::Processor& p, Node node) const {
  return NodeAt(p, ParentOf(p, *hierarchy_, Locate(p, node)));
}

uint32_t ZoneTree::PreorderRank(pram::Processor& p, Node node) const {
  return Measure(p, node).start;
}

uint32_t ZoneTree::SubtreeSize(pram::Processor& p, Node node) const {
  const Extent extent = Measure(p, node);
  return extent.stop - extent.start;
}

uint32_t ZoneTree::SiblingIndex(pram::Processor& p, Node node) const {
  return Measure(p, node).left_siblings;
}

bool ZoneTree::IsAncestor(pram::Processor& p, Node upper, Node lower) const {
  return Measure(p, upper).InHole(Measure(p, lower).start);
}

bool ZoneTree::IsLeftSibling(pram::Processor& p, Node left, Node right) const {
  const Extent a = Measure(p, left);
  const Extent b = Measure(p, right);
  return a.parent == b.parent && a.start < b.start;
}

Node ZoneTree::Lca(pram::Processor& p, Node a, Node b) const {
  return NodeAt(p, LcaOf(p, *hierarchy_, Locate(p, a), Locate(p, b)));
}

Node ZoneTree::AncChild(pram::Processor& p, Node upper, Node lower) const {
  return NodeAt(p,
                AncChildOf(p, *hierarchy_, Locate(p, upper), Locate(p, lower)));
}

Node ZoneTree::AtRank(pram::Processor& p, uint32_t rank) const {
  return rank < size() ? NodeAt(p, FindRank(p, *hierarchy_, rank).place)
                       : kNoNode;
}

Node ZoneTree::Child(pram::Processor& p, Node parent, uint32_t index) const {
  if (index >= size()) return kNoNode;
  const std::optional<Located> child =
      FindChild(p, *hierarchy_, Measure(p, parent), index);
  return child ? NodeAt(p, child->place) : kNoNode;
}

Node ZoneTree::LastChild(pram::Processor& p, Node parent) const {
  const Extent extent = Measure(p, parent);
  return extent.has_hole() ? NodeAt(p, FindToward(p, *hierarchy_, extent.start,
                                                  extent.stop - 1)
                                           .place)
                           : kNoNode;
}

Node ZoneTree::NextSibling(pram::Processor& p, Node node) const {
  const Extent extent = Measure(p, node);
  if (extent.stop == hierarchy_->size.Get(p)) return kNoNode;
  const Located next = FindRank(p, *hierarchy_, extent.stop);
  return next.extent.parent == extent.parent ? NodeAt(p, next.place) : kNoNode;
}

Node ZoneTree::PreviousSibling(pram::Processor& p, Node node) const {
  const Extent extent = Measure(p, node);
  if (extent.left_siblings == 0) return kNoNode;
  return NodeAt(
      p, FindToward(p, *hierarchy_, extent.parent, extent.start - 1).place);
}

Node ZoneTree::NamedChild(pram::Processor& p, Node parent, Name name,
                          uint32_t index) const {
  return index < size()
             ? NodeAt(p, FindNamedChild(p, *hierarchy_, Locate(p, parent), name,
                                        index))
             : kNoNode;
}

uint32_t ZoneTree::NamedIndex(pram::Processor& p, Node node) const {
  return NamedIndexOf(p, *hierarchy_, Locate(p, node));
}

void ZoneTree::Walk(
    pram::Processor& p, Node subtree,
    absl::FunctionRef<void(Node, Symbol, uint32_t)> visit) const {
  const Extent extent = Measure(p, subtree);
  WalkInPreorder(p, *hierarchy_, extent.start, extent.stop, visit);
}

uint32_t ZoneTree::size() const { return hierarchy_->size.Peek(); }

size_t ZoneTree::bytes() const { return hierarchy_->bytes(); }

HierarchyReport ZoneTree::Report() const { return ReportOn(*hierarchy_); }

}  // namespace hedgerow::trees
