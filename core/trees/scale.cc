#include "core/trees/scale.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/trees/partition.h"

namespace hedgerow::trees {
namespace {

// For small n, n^theta falls below 2. Small trees get fewer levels instead.
constexpr double kLeastFanOut = 4;
constexpr uint64_t kLeastBound = 64;
// Keeps 7 / 0.7 and 4^3 from rounding the wrong way.
constexpr double kTolerance = 1e-9;

int64_t DivideUp(int64_t a, int64_t b) { return (a + b - 1) / b; }

}  // namespace

Scale::Scale(const ZoneOptions& options, Rank size) {
  int64_t bound = size;
  double height = 1;
  lowest_ = 1;
  if (options.algorithm == ZoneAlgorithm::kZones) {
    bound = std::max(kLeastBound,
                     std::bit_ceil(2 * static_cast<uint64_t>(size) + 1));
    height = std::ceil(7 / options.epsilon - kTolerance);
    lowest_ = 3;
    slack_ = 4;
  } else if (options.algorithm == ZoneAlgorithm::kFixedZones) {
    height = std::ceil(2 / options.epsilon - kTolerance);
  }
  const double fan_out =
      std::max(kLeastFanOut, std::pow(bound, 1 / std::max(height, 1.0)));
  for (top_ = lowest_;; ++top_) {
    const double limit = std::pow(fan_out, top_) * (1 + kTolerance);
    if (limit >= static_cast<double>(bound)) break;
    hard_limit_[top_] = static_cast<int64_t>(limit);
  }
  hard_limit_[top_] = bound;
}

int Scale::RoundsPerEdit(int level, Rank size, Rank window) const {
  // Each edit in the window adds at most one node, or shrinks one piece so that
  // it is sealed in a round without a split.
  const int64_t nodes = int64_t{size} + window;
  int64_t rounds = window + 1;
  int64_t zones = 1;
  for (int below = level - 1; below >= lowest_; --below) {
    // A split seals half a strong zone or more, and adds at most four zones,
    // each of which takes one round for its values.
    const int64_t splits = DivideUp(2 * nodes, strong_limit(below));
    zones += 4 * splits;
    rounds += splits + zones;
  }
  return DivideUp(rounds, window);
}

bool Scale::FitsSlots() const {
  if (hard_limit_[lowest_] >= kNoSlot) return false;
  for (int level = lowest_ + 1; level <= top_; ++level) {
    if (8 * DivideUp(hard_limit_[level], strong_limit(level - 1)) + 1 >=
        kNoSlot)
      return false;
  }
  return true;
}

double Scale::EstimateBytes(Rank size, size_t value_bytes) const {
  const double items =
      lowest_ == top_ ? size : std::min(size, strong_limit(lowest_));
  const double per_node =
      sizeof(Place) + sizeof(Link) + sizeof(Member) +
      (items + 1) / 2 * static_cast<double>(value_bytes + sizeof(Slot));
  // The upper levels hold far fewer items.
  return size * per_node * (lowest_ == top_ ? 1 : 1.25);
}

}  // namespace hedgerow::trees
