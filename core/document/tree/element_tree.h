// A ZoneTree together with its nodes' numbers, attributes, text and IDs, kept
// in step under edits. A refused edit changes nothing.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_TREE_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_TREE_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/steady_map.h"
#include "core/document/tree/element.h"
#include "core/document/tree/labeller.h"
#include "core/trees/zone_tree.h"
#include "core/xml/id_index.h"

namespace hedgerow::tree {

using pram::Processor;

class ElementTree {
 public:
  ElementTree(std::unique_ptr<Labeller> labeller,
              const trees::ZoneOptions& options)
      : labeller_(std::move(labeller)), options_(options) {}

  // Comes first, once. The elements have distinct numbers below `next_number`.
  absl::Status Load(Processor& p, Draft draft, uint64_t next_number);

  const trees::ZoneTree& zones() const { return *zones_; }
  Labeller& labeller() const { return *labeller_; }
  const xml::IdIndex& ids() const { return ids_; }
  const Element& operator[](Node node) const { return elements_[node]; }
  uint64_t next_number() const { return next_number_; }
  size_t bytes() const { return zones_->bytes() + OwnBytes(); }
  size_t budget() const { return options_.memory_budget; }
  void SetBudget(size_t bytes);
  void Reclaim(Processor& p) { zones_->Reclaim(p); }

  // kNoNode if there is none.
  Node Find(Processor& p, uint64_t number) const;
  bool IsValid(Processor& p) const;
  bool IsValid(Processor& p, Node subtree) const;

  // A change of the scope also costs the size of the subtree.
  absl::Status Rename(Processor& p, Node node, trees::Name name);
  absl::Status SetAttributes(Processor& p, Node node, std::string packed);
  // Rename and SetAttributes at once. If that changes the default namespace,
  // the children declare the one that they had.
  absl::Status Retag(Processor& p, Node node, trees::Name name,
                     std::string packed);
  absl::Status SetStretch(Processor& p, Node node, Part side,
                          std::string stretch);
  // Numbers the draft's elements in document order, from next_number().
  absl::Status Insert(Processor& p, Node parent, Node before, Draft draft);
  // Leaves the text after the node. Costs the IDs in the subtree and, while
  // edits are recorded, a walk over it.
  absl::Status Remove(Processor& p, Node node);

  void StartRecording() { undo_.emplace(); }
  void StopRecording() { undo_.reset(); }
  // Takes back what was recorded, and stops.
  absl::Status Undo(Processor& p);

 private:
  using Rescoping = std::vector<std::pair<Node, const xml::Scope*>>;

  // Calls visit(node, index of its parent) for a subtree in document order.
  void WalkWithParents(Processor& p, Node subtree,
                       absl::FunctionRef<void(Node, uint32_t)> visit) const;
  absl::StatusOr<std::unique_ptr<trees::ZoneTree>> BuildZones(
      Processor& p, const trees::PreorderTree& tree, size_t room);
  size_t OwnBytes() const;
  absl::Status CheckRoom(size_t more) const;
  xml::IdIndex::User UserOf(Node node) const {
    return {static_cast<uint32_t>(elements_[node].number), node};
  }
  void AddIds(Processor& p, Node node, const Schema::IdUses& ids);
  void RemoveIds(Processor& p, xml::IdIndex::User user,
                 const Schema::IdUses& ids);
  void Register(Node node);
  void Release(Node node);

  // Calls change(element) and labels the node anew. If the engine refuses,
  // calls it again, which must take the change back.
  template <typename Change>
  absl::Status Update(Processor& p, Node node, trees::Budget budget,
                      const Change& change);
  // The subtree's scopes under this tag; empty if they stay.
  absl::StatusOr<Rescoping> PlanScopes(Processor& p, Node node,
                                       trees::Name name,
                                       std::string_view packed);
  // Swaps `packed`, unless it is null, with the node's attributes.
  absl::Status SetTag(Processor& p, Node node, trees::Name name,
                      std::string* packed, bool may_rescope);
  // SetTag, recorded.
  absl::Status ReplaceTag(Processor& p, Node node, trees::Name name,
                          std::string packed);
  absl::StatusOr<Node> Graft(Processor& p, Node parent, Node before,
                             Draft& draft);
  absl::Status Cut(Processor& p, Node node);
  absl::Status Append(Processor& p, Node node, Part side, std::string_view text,
                      uint8_t letter);

  // In undo.cc:
  // What puts a subtree back as it is now.
  std::function<absl::Status(Processor&)> Reinsertion(Processor& p, Node node);
  // Graft, by loading the tree anew with the subtree in it. Every handle
  // changes. False, with nothing changed, if a second hierarchy has no room.
  bool Reload(Processor& p, Node parent, Node before, Draft& subtree);

  // undo(p, node) will get the handle that the node has by then.
  template <typename Inverse>
  void Record(Node node, Inverse undo);

  std::unique_ptr<Labeller> labeller_;
  trees::ZoneOptions options_;
  std::unique_ptr<trees::ZoneTree> zones_;
  SteadyVector<Element> elements_;  // By handle.
  // The handles of the nodes whose number is not their handle plus one.
  SteadyMap<uint64_t, Node> handles_;
  uint64_t next_number_ = 1;
  xml::IdIndex ids_;
  size_t owned_bytes_ = 0;
  trees::Budget budget_ = trees::Budget::kEnforced;
  std::optional<std::deque<std::function<absl::Status(Processor&)>>> undo_;
};

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_TREE_H_
