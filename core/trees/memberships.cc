#include "core/trees/memberships.h"

namespace hedgerow::trees {
namespace {

bool IsGarbage(Processor& p, const Hierarchy& hierarchy, PartitionId id) {
  Anchor anchor = hierarchy[id].anchor.Get(p);
  while (anchor.role == Role::kFirst || anchor.role == Role::kSuccessor) {
    anchor = hierarchy[anchor.above].anchor.Get(p);
  }
  return anchor.role != Role::kRoot;
}

// A free handle's empty list names the next free handle.
Place FreeLink(Node next) { return {kNoPartition, static_cast<int32_t>(next)}; }

// Gives `chain` a length only if `place` is in the primary hierarchy.
void Climb(Processor& p, const Hierarchy& hierarchy, Place place,
           Chain& chain) {
  // The levels above are few records, which stay in the host's cache.
  constexpr int kColdLevels = 4;
  p.Loop([&](auto& q) {
    Place at = place;
    for (int length = 1;; ++length) {
      chain.places[length - 1] = at;
      const Partition& partition = hierarchy[at.partition];
      if (length <= kColdLevels && hierarchy.last_climbed != place.partition)
        hierarchy.Prefetch(partition, at.slot);
      const Anchor anchor = partition.anchor.Get(q);
      if (anchor.role == Role::kRoot) chain.length = length;
      if (anchor.role != Role::kFirst) return;
      at = {anchor.above, anchor.slot};
    }
  });
  hierarchy.last_climbed = place.partition;
}

}  // namespace

Chain ChainFrom(Processor& p, const Hierarchy& hierarchy, Place place) {
  Chain chain;
  Climb(p, hierarchy, place, chain);
  return chain;
}

Chain ChainOf(Processor& p, const Hierarchy& hierarchy, Node node) {
  Chain chain;
  for (Place place = hierarchy.memberships[node].Get(p); place.exists();
       place = hierarchy.MemberAt(p, place).Get(p).next) {
    Climb(p, hierarchy, place, chain);
    if (chain.length > 0) break;
  }
  return chain;
}

Place Enlist(Processor& p, Hierarchy& hierarchy, Node node, Place place) {
  // Garbage may wait long to be freed, and the list must stay within 2^h. The
  // first two places are rarely garbage and not worth the test.
  int seen = 0;
  for (Place at = hierarchy.memberships[node].Get(p); at.exists();) {
    const Place next = hierarchy.MemberAt(p, at).Get(p).next;
    if (++seen > 2 && IsGarbage(p, hierarchy, at.partition))
      Repoint(p, hierarchy, node, at, next);
    at = next;
  }
  const Place rest = hierarchy.memberships[node].Get(p);
  hierarchy.memberships[node].Set(p, place);
  return rest;
}

void Repoint(Processor& p, Hierarchy& hierarchy, Node node, Place from,
             Place to) {
  Place at = hierarchy.memberships[node].Get(p);
  if (at == from) return hierarchy.memberships[node].Set(p, to);
  while (at.exists()) {
    Cell<Member>& cell = hierarchy.MemberAt(p, at);
    Member member = cell.Get(p);
    at = member.next;
    if (at == from) {
      member.next = to;
      return cell.Set(p, member);
    }
  }
}

Node TakeHandle(Processor& p, Hierarchy& hierarchy) {
  Node node = hierarchy.free_handle.Get(p);
  if (node == kNoNode) {
    node = hierarchy.memberships.size();
    hierarchy.memberships.emplace_back();
  } else {
    hierarchy.free_handle.Set(p, hierarchy.memberships[node].Get(p).slot);
  }
  hierarchy.memberships[node].Set(p, kNowhere);
  return node;
}

void ReleaseHandles(Processor& p, Hierarchy& hierarchy, const Layout& zone,
                    int from, int to) {
  const Node rest = hierarchy.free_handle.Get(p);
  p.Step(Model::kCrew, to - from, [&](Processor& q, int offset) {
    const int slot = from + offset;
    const Node node = zone.member(slot).Get(q).node;
    hierarchy.memberships[node].Set(
        q, FreeLink(slot + 1 < to ? zone.member(slot + 1).Get(q).node : rest));
    if (hierarchy.on_release) hierarchy.on_release(node);
  });
  hierarchy.free_handle.Set(p, zone.member(from).Get(p).node);
}

void Delist(Processor& p, Hierarchy& hierarchy, PartitionId id,
            const Layout& zone, int from, int to) {
  p.Step(Model::kCrew, to - from, [&](Processor& q, int offset) {
    const Member member = zone.member(from + offset).Get(q);
    Repoint(q, hierarchy, member.node, {id, from + offset}, member.next);
  });
}

}  // namespace hedgerow::trees
