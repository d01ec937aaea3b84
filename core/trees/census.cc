#include "core/trees/census.h"

#include <memory>

#include "core/pram/primitives.h"

namespace hedgerow::trees {
namespace {

// How many of an item's top nodes bear the name.
Rank CountNamed(Processor& p, const Hierarchy& hierarchy, const Layout& zone,
                int slot, Name name) {
  if (zone.is_lowest)
    return zone.member(slot).Get(p).symbol.name == name ? 1 : 0;
  const PartitionId id = zone.sub_zone(slot).Get(p).partition;
  const Layout inner = hierarchy.LayoutOf(p, id);
  if (inner.is_lowest) {
    Rank count = 0;
    for (int top = 0; top < inner.count; top = inner.EndOf(p, top)) {
      count += CountNamed(p, hierarchy, inner, top, name);
    }
    return count;
  }
  p.CountOperation();
  return hierarchy[id].census->CountOf(name);
}

// The least of some names, how often it occurs, and whether there are others.
struct LeastName {
  Name name;
  Rank count;
  bool has_more;

  static LeastName Of(const LeastName& a, const LeastName& b) {
    if (a.count == 0 || b.count == 0) return a.count == 0 ? b : a;
    if (a.name == b.name)
      return {a.name, a.count + b.count, a.has_more || b.has_more};
    return a.name < b.name ? LeastName{a.name, a.count, true}
                           : LeastName{b.name, b.count, true};
  }
};

}  // namespace

void AdjustCensus(Processor& p, Hierarchy& hierarchy, PartitionId id, Name name,
                  Rank change) {
  p.CountOperation();
  std::unique_ptr<NameCensus>& census = hierarchy[id].census;
  if (census == nullptr) {
    census = std::make_unique<NameCensus>();
  } else {
    hierarchy.census_bytes -= census->bytes();
  }
  census->Adjust(name, change);
  hierarchy.census_bytes += census->bytes();
}

void AddToCensus(Processor& p, Hierarchy& hierarchy, Place item) {
  const Layout zone = hierarchy.LayoutOf(p, item.partition);
  if (!zone.link(item.slot).Get(p).is_top()) return;
  const PartitionId id = zone.sub_zone(item.slot).Get(p).partition;
  const Layout inner = hierarchy.LayoutOf(p, id);
  if (!inner.is_lowest) {
    hierarchy[id].census->ForEach([&](Name name, Rank count) {
      p.CountOperation();
      AdjustCensus(p, hierarchy, item.partition, name, count);
    });
    return;
  }
  for (Name from = 0;;) {
    const LeastName least = pram::Reduce(
        p, inner.count,
        [&](Processor& q, int slot) {
          if (!inner.link(slot).Get(q).is_top()) return LeastName{};
          const Name name = inner.member(slot).Get(q).symbol.name;
          return LeastName{name, name >= from ? 1 : 0, false};
        },
        LeastName::Of);
    AdjustCensus(p, hierarchy, item.partition, least.name, least.count);
    if (!least.has_more) return;
    from = least.name + 1;
  }
}

void DropCensus(Hierarchy& hierarchy, PartitionId id) {
  std::unique_ptr<NameCensus>& census = hierarchy[id].census;
  if (census != nullptr) hierarchy.census_bytes -= census->bytes();
  census.reset();
}

Place FindNamedChild(Processor& p, const Hierarchy& hierarchy,
                     const Chain& parent, Name name, Rank index) {
  // The children are items where the parent's item no longer has the zone's
  // hole.
  int rise = 0;
  while (hierarchy.LayoutOf(p, parent.places[rise].partition).hole ==
         parent.places[rise].slot)
    ++rise;
  for (Place above = parent.places[rise];;) {
    const Layout zone = hierarchy.LayoutOf(p, above.partition);
    const int end = zone.EndOf(p, above.slot);
    int slot = above.slot + 1;
    for (; slot < end; slot = zone.EndOf(p, slot)) {
      const Rank count = CountNamed(p, hierarchy, zone, slot, name);
      if (index < count) break;
      index -= count;
    }
    if (slot == end) return kNowhere;
    if (zone.is_lowest) return {above.partition, slot};
    above = {zone.sub_zone(slot).Get(p).partition, kAboveTops};
  }
}

Rank NamedIndexOf(Processor& p, const Hierarchy& hierarchy, const Chain& node) {
  const Name name = hierarchy.MemberAt(p, node.places[0]).Get(p).symbol.name;
  Rank index = 0;
  for (int rise = 0; rise < node.length; ++rise) {
    const Place place = node.places[rise];
    const Layout zone = hierarchy.LayoutOf(p, place.partition);
    const Link link = zone.link(place.slot).Get(p);
    for (int slot = link.parent() + 1; slot < place.slot;
         slot = zone.EndOf(p, slot)) {
      index += CountNamed(p, hierarchy, zone, slot, name);
    }
    if (!link.is_top()) break;
  }
  return index;
}

}  // namespace hedgerow::trees
