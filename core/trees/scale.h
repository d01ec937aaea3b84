// The size limits of a hierarchy for one size bound n, and the pace of
// re-computation that keeps zones within them. docs/zones.md has the argument.

#ifndef HEDGEROW_CORE_TREES_SCALE_H_
#define HEDGEROW_CORE_TREES_SCALE_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/trees/extent.h"
#include "core/trees/types.h"

namespace hedgerow::trees {

// The fan-out is at least 4 and n at most 2^31, so no level is above this.
inline constexpr int kTopmostLevel = 16;
inline constexpr Rank kMostNodes = (Rank{1} << 30) - 1;

class Scale {
 public:
  Scale() = default;
  // For a tree of `size` nodes. Under kZones, n is the least power of two that
  // is over twice that.
  Scale(const ZoneOptions& options, Rank size);

  int lowest_level() const { return lowest_; }
  int top_level() const { return top_; }
  // No zone of this level ever holds more nodes: n^(level * theta).
  int64_t hard_limit(int level) const { return hard_limit_[level]; }
  // A zone of this size starts a re-computation of the zone around it.
  Rank warning_limit(int level) const { return hard_limit_[level] / 2; }
  // A new zone holds at most this many.
  Rank strong_limit(int level) const { return hard_limit_[level] / slack_; }

  // The edits within which a re-computation at this level must finish.
  Rank Window(int level) const {
    return strong_limit(level == lowest_ ? level : level - 1);
  }
  // Enough rounds per edit to partition a zone of `size` nodes, down to the
  // lowest level and with all values, within `window` edits.
  int RoundsPerEdit(int level, Rank size, Rank window) const;

  // Whether every zone's items can be numbered in 16 bits.
  bool FitsSlots() const;
  // About the most memory that a fresh hierarchy takes.
  double EstimateBytes(Rank size, size_t value_bytes) const;

 private:
  int lowest_ = 0;
  int top_ = 0;
  int slack_ = 1;
  std::array<int64_t, kTopmostLevel + 1> hard_limit_{};
};

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_SCALE_H_
