#include "core/strings/nested_zones/nested_zones.h"

#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/base/steady_vector.h"
#include "core/base/utf8.h"
#include "core/strings/nested_zones/nesting_algebra.h"
#include "core/trees/zone_tree.h"

namespace hedgerow::strings {
namespace {

using pram::Processor;
using trees::kNoNode;
using trees::kRoot;
using trees::Node;
using Role = VisiblyPushdownAutomaton::Role;

absl::Status NotTaken(const std::string& why) {
  return absl::FailedPreconditionError(
      why +
      "; zones keeps a visibly pushdown string well-matched, while rope and "
      "vpl take any text and any edit");
}

class NestedZones final : public StringEngine {
 public:
  explicit NestedZones(const VisiblyPushdownAutomaton& automaton)
      : automaton_(automaton), algebra_(automaton) {}

  absl::Status Load(Processor& p, std::string_view text,
                    const EngineOptions& options) {
    const std::u32string code_points = utf8::Decode(text);
    ASSIGN_OR_RETURN(const trees::PreorderTree tree, Parse(p, code_points));
    ASSIGN_OR_RETURN(
        tree_, trees::ZoneTree::Load(p, tree, algebra_,
                                     {.epsilon = options.epsilon,
                                      .memory_budget = options.memory_budget}));
    for (Node node = 1; node <= code_points.size(); ++node) {
      SetCodePoint(p, node, code_points[node - 1]);
    }
    return absl::OkStatus();
  }

  absl::Status Replace(Processor& p, uint64_t begin, uint64_t end,
                       std::string_view text) override {
    const std::u32string code_points = utf8::Decode(text);
    if (code_points.size() == end - begin) {
      const std::vector<Letter> letters = Retyped(p, begin, code_points);
      if (letters.size() == end - begin) return RelabelAll(p, letters);
    }
    const Gap from = GapAt(p, begin);
    const Gap to = begin == end ? from : GapAt(p, end);
    if (from.parent != to.parent) {
      return NotTaken(absl::StrFormat(
          "the range %d:%d is not well-matched, and the new text is not of the "
          "same types",
          begin, end));
    }
    ASSIGN_OR_RETURN(const trees::PreorderTree forest, Parse(p, code_points));
    ASSIGN_OR_RETURN(const Node first_new, Insert(p, forest, code_points, to));
    return DeleteSiblings(p, begin == end ? first_new : from.next, first_new);
  }

  absl::Status Undo(Processor& p, uint64_t begin, uint64_t end,
                    std::string_view text) override {
    budget_ = trees::Budget::kWaived;
    absl::Status status = Replace(p, begin, end, text);
    budget_ = trees::Budget::kEnforced;
    return status;
  }

  absl::StatusOr<bool> Accepts(Processor& p, uint64_t begin,
                               uint64_t end) override {
    uint32_t state = automaton_.start;
    if (end - begin == size()) {
      state = Through(p, state, kRoot, kRoot);
    } else if (begin < end) {
      state = RunBetween(p, state, GapAt(p, begin), GapAt(p, end));
    }
    p.CountOperation();
    return static_cast<bool>(automaton_.accepting[state]);
  }

  std::string Read(Processor& p, uint64_t begin, uint64_t end) const override {
    std::string text;
    while (begin < end)
      utf8::Append(CodePointOf(p, tree_->AtRank(p, ++begin)), text);
    return text;
  }
  void Export(absl::FunctionRef<bool(std::string_view)> write) const override {
    constexpr size_t kPieceBytes = 1 << 16;
    std::string piece;
    bool wanted = true;
    pram::Machine machine;
    Processor p = machine.Start();
    tree_->Walk(p, kRoot, [&](Node node, trees::Symbol, uint32_t) {
      if (node == kRoot || !wanted) return;
      utf8::Append(CodePointOf(p, node), piece);
      if (piece.size() >= kPieceBytes) wanted = write(std::exchange(piece, {}));
    });
    if (wanted && !piece.empty()) write(piece);
  }

  uint64_t size() const override { return tree_->size() - 1; }
  void SetMemoryBudget(size_t bytes) override { tree_->SetMemoryBudget(bytes); }
  void Reclaim(Processor& p) override { tree_->Reclaim(p); }
  uint64_t rounds() const override { return tree_->rounds(); }
  const trees::ZoneTree* zones() const override { return tree_.get(); }
  uint64_t memory_bytes() const override {
    return tree_->bytes() + code_points_.bytes();
  }

  EngineReport Report() const override {
    trees::HierarchyReport report = tree_->Report();
    return {.bytes = memory_bytes(),
            .height = report.height,
            .zones_per_level = std::move(report.zones_per_level),
            .active_threads = report.active_threads};
  }

 private:
  // A position, as a place among a node's children.
  struct Gap {
    Node parent;
    Node next;  // kNoNode at the string's end.
  };
  struct Letter {
    Node node;
    char32_t before;
    char32_t after;
  };

  uint32_t ClassOf(char32_t code_point) const {
    return automaton_.alphabet.ClassOf(code_point);
  }
  Role RoleOf(char32_t code_point) const {
    return automaton_.symbols[ClassOf(code_point)].role;
  }
  char32_t CodePointOf(Processor& p, Node node) const {
    return code_points_[node].Get(p);
  }
  void SetCodePoint(Processor& p, Node node, char32_t code_point) {
    while (code_points_.size() <= node) code_points_.emplace_back();
    code_points_[node].Set(p, code_point);
  }
  trees::Symbol CallSymbol(char32_t call, char32_t matching_return) {
    return {algebra_.LabelOf(ClassOf(call), ClassOf(matching_return))};
  }
  // A call is silent until its return is known.
  trees::Symbol LeafSymbol(char32_t code_point) {
    return {RoleOf(code_point) == Role::kInternal
                ? algebra_.LabelOf(ClassOf(code_point))
                : NestingAlgebra::kSilent};
  }

  absl::StatusOr<trees::PreorderTree> Parse(Processor& p,
                                            std::u32string_view text) {
    trees::PreorderTree tree{{{NestingAlgebra::kSilent}}, {kNoNode}};
    Node open = kRoot;
    for (const char32_t code_point : text) {
      p.CountOperation();
      const Node node = tree.symbols.size();
      tree.symbols.push_back(LeafSymbol(code_point));
      tree.parents.push_back(open);
      if (RoleOf(code_point) == Role::kCall) open = node;
      if (RoleOf(code_point) != Role::kReturn) continue;
      if (open == kRoot) return Unmatched("return", node);
      tree.symbols[open] = CallSymbol(text[open - 1], code_point);
      open = tree.parents[open];
    }
    if (open != kRoot) return Unmatched("call", open);
    return tree;
  }
  static absl::Status Unmatched(const char* what, Node node) {
    return NotTaken(absl::StrFormat(
        "the %s at position %d of the text is unmatched", what, node - 1));
  }

  Gap GapAt(Processor& p, uint64_t position) const {
    if (position == size()) return {kRoot, kNoNode};
    const Node next = tree_->AtRank(p, position + 1);
    return {tree_->Parent(p, next), next};
  }

  // Queries.

  uint32_t Through(Processor& p, uint32_t state, Node first, Node last,
                   Node cut = kNoNode) const {
    p.CountOperation();
    return algebra_.Enter(tree_->ValueOf(p, first, last, cut), state);
  }
  // Reads the siblings between two gaps of one parent.
  uint32_t Along(Processor& p, uint32_t state, Gap from, Gap to) const {
    if (from.next == to.next) return state;
    return Through(p, state, from.next,
                   to.next == kNoNode ? tree_->LastChild(p, to.parent)
                                      : tree_->PreviousSibling(p, to.next));
  }

  uint32_t RunBetween(Processor& p, uint32_t state, Gap from, Gap to) const {
    const Node top = from.parent == to.parent
                         ? from.parent
                         : tree_->Lca(p, from.parent, to.parent);
    if (from.parent != top) {
      const Node left = tree_->AncChild(p, top, from.parent);
      state = Along(p, state, from, {from.parent, kNoNode});
      p.CountOperation();
      state = algebra_.LeaveUnmatched(
          tree_->ValueOf(p, left, left, from.parent), state);
      from = {top, tree_->NextSibling(p, left)};
    }
    if (to.parent == top) return Along(p, state, from, to);
    const Node right = tree_->AncChild(p, top, to.parent);
    state = Through(p, state, from.next, right, to.parent);
    return Along(p, state, {to.parent, tree_->Child(p, to.parent, 0)}, to);
  }

  // Edits.

  // The letters that `text` would replace, for as long as their types agree.
  std::vector<Letter> Retyped(Processor& p, uint64_t begin,
                              std::u32string_view text) const {
    std::vector<Letter> letters;
    for (const char32_t after : text) {
      const Node node = tree_->AtRank(p, begin + letters.size() + 1);
      const char32_t before = CodePointOf(p, node);
      if (RoleOf(before) != RoleOf(after)) break;
      letters.push_back({node, before, after});
    }
    return letters;
  }

  absl::Status Relabel(Processor& p, Node node, char32_t code_point) {
    SetCodePoint(p, node, code_point);
    switch (RoleOf(code_point)) {
      case Role::kInternal:
        return tree_->Relabel(p, node, LeafSymbol(code_point), budget_);
      case Role::kCall:
        return RelabelPair(p, node, tree_->LastChild(p, node));
      case Role::kReturn:
        break;
    }
    return RelabelPair(p, tree_->Parent(p, node), node);
  }
  absl::Status RelabelPair(Processor& p, Node call, Node matching_return) {
    return tree_->Relabel(
        p, call,
        CallSymbol(CodePointOf(p, call), CodePointOf(p, matching_return)),
        budget_);
  }

  absl::Status RelabelAll(Processor& p, const std::vector<Letter>& letters) {
    for (size_t done = 0; done < letters.size(); ++done) {
      absl::Status status = Relabel(p, letters[done].node, letters[done].after);
      if (status.ok()) continue;
      SetCodePoint(p, letters[done].node, letters[done].before);
      budget_ = trees::Budget::kWaived;
      while (done-- > 0) {
        status.Update(Relabel(p, letters[done].node, letters[done].before));
      }
      budget_ = trees::Budget::kEnforced;
      return status;
    }
    return absl::OkStatus();
  }

  // Adds the children of a tree's root at a gap. Returns the node that then
  // comes first after the gap.
  absl::StatusOr<Node> Insert(Processor& p, const trees::PreorderTree& forest,
                              std::u32string_view text, Gap gap) {
    std::vector<Node> nodes = {gap.parent};
    const auto first = [&] { return nodes.size() > 1 ? nodes[1] : gap.next; };
    for (size_t i = 1; i < forest.symbols.size(); ++i) {
      const uint32_t parent = forest.parents[i];
      const absl::StatusOr<Node> node = tree_->AddChild(
          p, nodes[parent], parent == kRoot ? gap.next : kNoNode,
          forest.symbols[i], budget_);
      if (!node.ok()) {
        RETURN_IF_ERROR(DeleteSiblings(p, first(), gap.next));
        return node.status();
      }
      SetCodePoint(p, *node, text[i - 1]);
      nodes.push_back(*node);
    }
    return first();
  }

  absl::Status DeleteSiblings(Processor& p, Node first, Node end) {
    while (first != end) {
      RETURN_IF_ERROR(
          tree_->Delete(p, std::exchange(first, tree_->NextSibling(p, first))));
    }
    return absl::OkStatus();
  }

  const VisiblyPushdownAutomaton& automaton_;
  NestingAlgebra algebra_;
  trees::Budget budget_ = trees::Budget::kEnforced;
  std::unique_ptr<trees::ZoneTree> tree_;
  SteadyVector<pram::Cell<char32_t>> code_points_;  // [node]
};

}  // namespace

absl::StatusOr<std::unique_ptr<StringEngine>> LoadNestedZones(
    Processor& p, const VisiblyPushdownAutomaton& automaton,
    std::string_view text, const EngineOptions& options) {
  // The tree charges values to the budget only once they exist.
  constexpr int kValuesOfOneEdit = 256;
  const double needed =
      kValuesOfOneEdit * NestingAlgebra::ContextBytes(automaton);
  if (needed > static_cast<double>(options.memory_budget)) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "zones needs %s for an automaton of %d states and the memory budget is "
        "%s; rope needs less",
        FormatBytes(needed), automaton.states,
        FormatBytes(static_cast<double>(options.memory_budget))));
  }
  auto engine = std::make_unique<NestedZones>(automaton);
  RETURN_IF_ERROR(engine->Load(p, text, options));
  return engine;
}

}  // namespace hedgerow::strings
