#include "core/document/tree/element_tree.h"

#include <algorithm>

#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/document/tree/draft.h"

namespace hedgerow::tree {
namespace {

using trees::Budget;

// How often a load asks whether it is still wanted.
constexpr Node kNodesPerQuestion = 4096;

uint8_t& LetterOf(Element& element, Part side) {
  return side == Part::kHead ? element.head_letter : element.tail_letter;
}

}  // namespace

void ElementTree::WalkWithParents(
    Processor& p, Node subtree,
    absl::FunctionRef<void(Node, uint32_t)> visit) const {
  std::vector<std::pair<uint32_t, uint32_t>> open;  // First and last index.
  uint32_t index = 0;
  zones_->Walk(p, subtree, [&](Node node, trees::Symbol, uint32_t size) {
    while (!open.empty() && open.back().second < index) open.pop_back();
    visit(node, open.empty() ? kNoNode : open.back().first);
    open.emplace_back(index, index + size - 1);
    ++index;
  });
}

size_t ElementTree::OwnBytes() const {
  return elements_.bytes() + owned_bytes_ + handles_.bytes() + ids_.bytes() +
         labeller_->bytes();
}

absl::Status ElementTree::CheckRoom(size_t more) const {
  if (more == 0 || budget_ == Budget::kWaived || bytes() + more <= budget()) {
    return absl::OkStatus();
  }
  return OverBudget(budget());
}

void ElementTree::AddIds(Processor& p, Node node, const Schema::IdUses& ids) {
  for (const xml::IdUse& use : ids) {
    p.CountOperation();
    ids_.Add(use, UserOf(node));
  }
}

void ElementTree::RemoveIds(Processor& p, xml::IdIndex::User user,
                            const Schema::IdUses& ids) {
  for (const xml::IdUse& use : ids) {
    p.CountOperation();
    ids_.Remove(use, user);
  }
}

void ElementTree::Register(Node node) {
  const Element& element = elements_[node];
  owned_bytes_ += element.text.owned_bytes();
  if (element.number != node + uint64_t{1}) {
    handles_.Insert(element.number).value = node;
  }
}

void ElementTree::Release(Node node) {
  const Element released = std::move(elements_[node]);
  elements_[node].number = 0;
  owned_bytes_ -= released.text.owned_bytes();
  // After an undo, the number may belong to another handle.
  if (const Node* handle = handles_.Find(released.number);
      handle != nullptr && *handle == node) {
    handles_.Erase(released.number);
  }
}

absl::Status ElementTree::Load(Processor& p, Draft draft,
                               uint64_t next_number) {
  next_number_ = next_number;
  elements_ = std::move(draft.elements);
  trees::PreorderTree tree{.parents = std::move(draft.parents)};
  tree.symbols.resize(elements_.size());
  absl::Status wanted;
  p.Step(pram::Model::kErew, elements_.size(), [&](Processor& q, Node node) {
    if (wanted.ok() && node % kNodesPerQuestion == 0) wanted = CheckCancelled();
    if (!wanted.ok()) return;
    Element& element = elements_[node];
    const Labeller::Labelled labelled = labeller_->Read(element);
    q.CountOperation();
    element.symbol.label = labelled.label;
    tree.symbols[node] = element.symbol;
    AddIds(q, node, labelled.ids);
    Register(node);
  });
  RETURN_IF_ERROR(wanted);
  if (OwnBytes() > budget()) return OverBudget(budget());
  ASSIGN_OR_RETURN(zones_, BuildZones(p, tree, budget() - OwnBytes()));
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<trees::ZoneTree>> ElementTree::BuildZones(
    Processor& p, const trees::PreorderTree& tree, size_t room) {
  trees::ZoneOptions options = options_;
  options.memory_budget = room;
  const TreeAutomaton* automaton = labeller_->language().automaton();
  ASSIGN_OR_RETURN(
      auto zones,
      automaton != nullptr
          ? trees::ZoneTree::Load(p, tree, *automaton, options)
          : trees::ZoneTree::Load(p, tree, labeller_->algebra(), options));
  zones->OnRelease([this](Node node) { Release(node); });
  return zones;
}

void ElementTree::SetBudget(size_t bytes) {
  options_.memory_budget = bytes;
  zones_->SetMemoryBudget(bytes - std::min(bytes, OwnBytes()));
}

Node ElementTree::Find(Processor& p, uint64_t number) const {
  p.CountOperation();
  if (number - 1 < elements_.size() && elements_[number - 1].number == number) {
    // Most callers read the text next; its cache miss overlaps the engine's.
    elements_[number - 1].text.Prefetch();
    if (zones_->Contains(p, number - 1)) return number - 1;
  }
  const Node* handle = handles_.Find(number);
  return handle != nullptr && zones_->Contains(p, *handle) ? *handle : kNoNode;
}

bool ElementTree::IsValid(Processor& p) const {
  if (labeller_->schema() == nullptr) return zones_->Accepts(p, kRoot);
  return ids_.ok() && labeller_->algebra().IsDocument(
                          zones_->ValueOf(p, kRoot, kRoot, kNoNode));
}

bool ElementTree::IsValid(Processor& p, Node subtree) const {
  if (labeller_->schema() == nullptr) return zones_->Accepts(p, subtree);
  return !labeller_->algebra().HasFault(
      zones_->ValueOf(p, subtree, subtree, kNoNode));
}

template <typename Inverse>
void ElementTree::Record(Node node, Inverse undo) {
  if (!undo_) return;
  undo_->push_back([this, number = elements_[node].number,
                    undo = std::move(undo)](Processor& p) mutable {
    return undo(p, Find(p, number));
  });
}

template <typename Change>
absl::Status ElementTree::Update(Processor& p, Node node, Budget budget,
                                 const Change& change) {
  Element& element = elements_[node];
  const Schema::IdUses old_ids = labeller_->IdsOf(element);
  const trees::Symbol old_symbol = element.symbol;
  const size_t old_bytes = element.text.owned_bytes();
  change(element);
  const Labeller::Labelled labelled = labeller_->Read(element);
  p.CountOperation();
  const trees::Symbol symbol = {labelled.label, element.symbol.name};
  const absl::Status status = symbol == old_symbol
                                  ? absl::OkStatus()
                                  : zones_->Relabel(p, node, symbol, budget);
  if (!status.ok()) change(element);
  owned_bytes_ += element.text.owned_bytes() - old_bytes;
  RETURN_IF_ERROR(status);
  element.symbol = symbol;
  if (labelled.ids != old_ids) {
    AddIds(p, node, labelled.ids);
    RemoveIds(p, UserOf(node), old_ids);
  }
  return absl::OkStatus();
}

absl::StatusOr<ElementTree::Rescoping> ElementTree::PlanScopes(
    Processor& p, Node node, trees::Name name, std::string_view packed) {
  const xml::Scope* outer = node == kRoot
                                ? labeller_->outermost()
                                : elements_[zones_->Parent(p, node)].scope;
  ASSIGN_OR_RETURN(const xml::Scope* scope,
                   labeller_->Enter(outer, name, xml::Unpack(packed)));
  Rescoping plan;
  if (scope == elements_[node].scope) return plan;
  absl::Status status;
  WalkWithParents(p, node, [&](Node inner, uint32_t parent) {
    if (!status.ok()) return;
    const Element& element = elements_[inner];
    const absl::StatusOr<const xml::Scope*> entered =
        parent == kNoNode
            ? scope
            : labeller_->Enter(plan[parent].second, element.symbol.name,
                               xml::Unpack(element.text.attributes()));
    status = entered.status();
    if (status.ok()) plan.emplace_back(inner, *entered);
  });
  RETURN_IF_ERROR(status);
  return plan;
}

absl::Status ElementTree::SetTag(Processor& p, Node node, trees::Name name,
                                 std::string* packed, bool may_rescope) {
  Rescoping plan;
  if (may_rescope) {
    ASSIGN_OR_RETURN(plan, PlanScopes(p, node, name,
                                      packed != nullptr
                                          ? *packed
                                          : elements_[node].text.attributes()));
  }
  // Each call of `swap` exchanges the old and the new.
  const auto swap = [&](Element& element) {
    std::swap(element.symbol.name, name);
    if (packed != nullptr) element.text.Edit(Part::kAttributes).swap(*packed);
    if (!plan.empty()) std::swap(element.scope, plan[0].second);
  };
  RETURN_IF_ERROR(Update(p, node, budget_, swap));
  for (size_t i = 1; i < plan.size(); ++i) {
    RETURN_IF_ERROR(Update(p, plan[i].first, Budget::kWaived,
                           [&](Element& e) { e.scope = plan[i].second; }));
  }
  return absl::OkStatus();
}

absl::Status ElementTree::Rename(Processor& p, Node node, trees::Name name) {
  const trees::Name old = elements_[node].symbol.name;
  RETURN_IF_ERROR(SetTag(
      p, node, name, nullptr,
      labeller_->TouchesNamespaces(name) || labeller_->TouchesNamespaces(old)));
  Record(node,
         [this, old](Processor& q, Node now) { return Rename(q, now, old); });
  return absl::OkStatus();
}

absl::Status ElementTree::ReplaceTag(Processor& p, Node node, trees::Name name,
                                     std::string packed) {
  const Element& element = elements_[node];
  const trees::Name old_name = element.symbol.name;
  RETURN_IF_ERROR(
      CheckRoom(packed.size() -
                std::min(packed.size(), element.text.attributes().size())));
  RETURN_IF_ERROR(SetTag(p, node, name, &packed, /*may_rescope=*/true));
  Record(node,
         [this, old_name, old = std::move(packed)](Processor& q, Node now) {
           return ReplaceTag(q, now, old_name, old);
         });
  return absl::OkStatus();
}

absl::Status ElementTree::SetAttributes(Processor& p, Node node,
                                        std::string packed) {
  return ReplaceTag(p, node, elements_[node].symbol.name, std::move(packed));
}

absl::Status ElementTree::Retag(Processor& p, Node node, trees::Name name,
                                std::string packed) {
  const auto default_of = [](const xml::Scope* scope) {
    return *xml::Resolve(*scope, "");
  };
  const std::string_view old_default = default_of(elements_[node].scope);
  ASSIGN_OR_RETURN(const Rescoping plan, PlanScopes(p, node, name, packed));
  std::vector<Node> heirs;
  for (const auto& [inner, scope] : plan) {
    if (zones_->Parent(p, inner) == node &&
        default_of(scope) != default_of(elements_[inner].scope)) {
      heirs.push_back(inner);
    }
  }
  const std::string declaration = xml::Pack({{"xmlns", old_default}});
  RETURN_IF_ERROR(CheckRoom(heirs.size() * declaration.size()));
  RETURN_IF_ERROR(ReplaceTag(p, node, name, std::move(packed)));
  // From here on the edit must be finished.
  const Budget budget = std::exchange(budget_, Budget::kWaived);
  absl::Status status;
  for (const Node heir : heirs) {
    status.Update(SetAttributes(
        p, heir, std::string(elements_[heir].text.attributes()) + declaration));
  }
  budget_ = budget;
  return status;
}

absl::Status ElementTree::SetStretch(Processor& p, Node node, Part side,
                                     std::string stretch) {
  const size_t old_size = elements_[node].text[side].size();
  RETURN_IF_ERROR(
      CheckRoom(stretch.size() - std::min(stretch.size(), old_size)));
  uint8_t letter = labeller_->LetterOf(stretch);
  RETURN_IF_ERROR(Update(p, node, budget_, [&](Element& element) {
    element.text.Edit(side).swap(stretch);
    std::swap(LetterOf(element, side), letter);
  }));
  Record(node, [this, side, old = std::move(stretch)](Processor& q, Node now) {
    return SetStretch(q, now, side, old);
  });
  return absl::OkStatus();
}

// The letters of text are ordered so that the greater one stands for both.
absl::Status ElementTree::Append(Processor& p, Node node, Part side,
                                 std::string_view text, uint8_t letter) {
  Record(node, [this, side, size = elements_[node].text[side].size(),
                old = LetterOf(elements_[node], side)](Processor& q, Node now) {
    return Update(q, now, Budget::kWaived, [&](Element& element) {
      element.text.Edit(side).resize(size);
      LetterOf(element, side) = old;
    });
  });
  return Update(p, node, Budget::kWaived, [&](Element& element) {
    element.text.Edit(side) += text;
    LetterOf(element, side) = std::max(LetterOf(element, side), letter);
  });
}

absl::StatusOr<Node> ElementTree::Graft(Processor& p, Node parent, Node before,
                                        Draft& draft) {
  absl::InlinedVector<Node, 8> nodes;
  for (size_t i = 0; i < draft.parents.size(); ++i) {
    Element& element = draft.elements[i];
    const Labeller::Labelled labelled = labeller_->Read(element);
    p.CountOperation();
    element.symbol.label = labelled.label;
    const absl::StatusOr<Node> node =
        zones_->AddChild(p, i == 0 ? parent : nodes[draft.parents[i]],
                         i == 0 ? before : kNoNode, element.symbol, budget_);
    if (!node.ok()) {
      if (i > 0) RETURN_IF_ERROR(Cut(p, nodes[0]));
      return node.status();
    }
    nodes.push_back(*node);
    while (elements_.size() <= *node) elements_.emplace_back();
    std::swap(elements_[*node], element);
    Register(*node);
    AddIds(p, *node, labelled.ids);
  }
  return nodes[0];
}

absl::Status ElementTree::Insert(Processor& p, Node parent, Node before,
                                 Draft draft) {
  size_t more = draft.elements.bytes();
  for (size_t i = 0; i < draft.elements.size(); ++i) {
    draft.elements[i].number = next_number_ + i;
    draft.elements[i].line = 0;
    more += draft.elements[i].text.owned_bytes();
  }
  RETURN_IF_ERROR(CheckRoom(more));
  ASSIGN_OR_RETURN(const Node added, Graft(p, parent, before, draft));
  Record(added, [this, first = next_number_](Processor& q, Node now) {
    next_number_ = first;
    return Cut(q, now);
  });
  next_number_ += draft.elements.size();
  return absl::OkStatus();
}

absl::Status ElementTree::Cut(Processor& p, Node node) {
  std::vector<std::pair<xml::IdIndex::User, Schema::IdUses>> holders;
  if (!ids_.empty() &&
      labeller_->algebra().HasMark(zones_->ValueOf(p, node, node, kNoNode))) {
    zones_->Search(
        p, node,
        [&](auto part, auto) { return labeller_->algebra().HasMark(part); },
        [&](Node holder) {
          holders.emplace_back(UserOf(holder),
                               labeller_->IdsOf(elements_[holder]));
          return true;
        });
  }
  RETURN_IF_ERROR(zones_->Delete(p, node));
  for (const auto& [holder, ids] : holders) RemoveIds(p, holder, ids);
  return absl::OkStatus();
}

absl::Status ElementTree::Remove(Processor& p, Node node) {
  if (node == kRoot) return zones_->Delete(p, node);  // Which refuses.
  // The engine may release the element before Cut returns.
  const std::string tail(elements_[node].text.tail());
  const uint8_t letter = elements_[node].tail_letter;
  Node heir = tail.empty() ? kNoNode : zones_->PreviousSibling(p, node);
  const Part side = heir == kNoNode ? Part::kHead : Part::kTail;
  if (!tail.empty() && heir == kNoNode) heir = zones_->Parent(p, node);
  auto reinsertion = undo_ ? Reinsertion(p, node) : nullptr;
  RETURN_IF_ERROR(Cut(p, node));
  if (undo_) undo_->push_back(std::move(reinsertion));
  return tail.empty() ? absl::OkStatus() : Append(p, heir, side, tail, letter);
}

}  // namespace hedgerow::tree
