#include "core/automata/compiler/twins.h"

#include <algorithm>

namespace hedgerow {

Twins::Spot Twins::Within(Spot outer, uint32_t way) {
  if (outer.shape == 0) return {};
  uint32_t& shape = shapes_[{outer.shape, way}];
  if (shape == 0) shape = ++last_shape_;
  return {shape, outer.rank};
}

Twins::Spot Twins::RoundsWithin(Spot outer, uint32_t way) {
  return outer.shape == 0 ? Spot{++last_shape_} : Within(outer, way);
}

Twins::Spot Twins::Ranked(Spot rounds, uint32_t number) {
  ranks_.push_back({number, rounds.rank});
  return {rounds.shape, static_cast<uint32_t>(ranks_.size() - 1)};
}

void Twins::Place(uint32_t node, Spot spot) {
  if (spot.shape == 0) return;
  if (node >= spots_.size()) spots_.resize(node + 1);
  spots_[node] = spot;
}

bool Twins::Outdoes(uint32_t node, uint32_t twin, size_t& steps) const {
  // Twins lie in equally many repeats, so the two walks meet.
  for (uint32_t ours = spots_[node].rank, theirs = spots_[twin].rank;
       ours != theirs;
       ours = ranks_[ours].outer, theirs = ranks_[theirs].outer) {
    ++steps;
    if (ranks_[ours].number > ranks_[theirs].number) return false;
  }
  return true;
}

size_t Twins::Prune(std::vector<uint32_t>& nodes, size_t most_steps) const {
  const auto has_no_twin = [&](uint32_t node) {
    return SpotOf(node).shape == 0;
  };
  const auto first = std::partition(nodes.begin(), nodes.end(), has_no_twin);
  std::sort(first, nodes.end(), [&](uint32_t a, uint32_t b) {
    return std::pair(spots_[a].shape, a) < std::pair(spots_[b].shape, b);
  });
  size_t steps = 0;
  // The twins of the present shape that are kept so far lie in [kin, kept).
  auto kin = first;
  auto kept = first;
  for (auto next = first; next != nodes.end(); ++next) {
    const uint32_t node = *next;
    if (steps >= most_steps || spots_[*kin].shape != spots_[node].shape) {
      kin = kept;
    }
    if (std::any_of(kin, kept, [&](uint32_t twin) {
          return Outdoes(twin, node, steps);
        })) {
      continue;
    }
    kept = std::remove_if(
        kin, kept, [&](uint32_t twin) { return Outdoes(node, twin, steps); });
    *kept++ = node;
  }
  nodes.erase(kept, nodes.end());
  return steps;
}

}  // namespace hedgerow
