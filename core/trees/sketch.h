// The upper levels of a hierarchy as plain data, for a picture. Its work is
// O(height) for each item of the sketch, whatever the size of the tree.

#ifndef HEDGEROW_CORE_TREES_SKETCH_H_
#define HEDGEROW_CORE_TREES_SKETCH_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/pram/machine.h"
#include "core/trees/types.h"

namespace hedgerow::trees {

class Hierarchy;

struct Sketch {
  static constexpr int kNone = -1;

  // A partition whose items are shown.
  struct Zone {
    int outer = kNone;   // The zone that it is drawn in.
    int parent = kNone;  // The item in whose hole it hangs.
    // For a partition under construction, the zone that it will replace.
    int replaces = kNone;
    int level = 0;
    uint32_t size = 0;
    // Items that did not fit. Only the whole tree's zone leaves any out.
    uint32_t omitted = 0;
    bool touched = false;
  };

  enum class Kind {
    kNode,
    kZone,      // An operable zone whose items are not shown.
    kBuilding,  // A zone whose thread has not finished.
    kUnsplit,   // A piece that is still too large for its level.
  };

  struct Item {
    Kind kind = Kind::kNode;
    int zone = 0;
    int parent = kNone;  // The item in whose hole it hangs.
    // The node, or a zone's first. kNoNode in a partition under construction.
    Node node = kNoNode;
    int level = 0;  // Of a zone.
    uint32_t size = 1;
    // The last edit that changed the hierarchy went through it.
    bool touched = false;
    bool has_successor = false;
  };

  // A zone comes after those that it names, and an item after its parent and
  // its left siblings.
  std::vector<Zone> zones;
  std::vector<Item> items;
};

// Opens the zones on the last edit's way, and then whole levels from the top,
// for as long as there are at most `most_items`, which must be above 0. A
// partition under construction comes beside the zone that it will replace.
Sketch SketchOf(pram::Processor& p, const Hierarchy& hierarchy,
                size_t most_items);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_SKETCH_H_
