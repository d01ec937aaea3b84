// Places a sketch on the page, from left to right. Graphviz's own layouts keep
// no order among clusters, and these trees are ordered.
//
// A zone is a box around a forest of smaller boxes. Each leaf of that forest
// has its rows to itself, so the line from a hole leaves the zone without a
// crossing.

#ifndef HEDGEROW_CORE_DOCUMENT_DRAWING_LAYOUT_H_
#define HEDGEROW_CORE_DOCUMENT_DRAWING_LAYOUT_H_

#include <vector>

#include "core/trees/sketch.h"

namespace hedgerow::drawing {

// In points, from the top left corner.
struct Box {
  int width = 0;
  int height = 0;
  int x = 0;
  int y = 0;
  int turn = 0;  // The x at which the line from its parent turns toward it.

  int middle() const { return y + height / 2; }
};

// Above a zone's contents, for its title.
inline constexpr int kZoneHeader = 18;
inline constexpr int kZonePadding = 6;

// By the sketch's indices.
struct Page {
  std::vector<Box> items;
  std::vector<Box> zones;
  Box whole;
};

// `page` comes with each item's size and each zone's least width. Linear time
// for a given height.
void LayOut(const trees::Sketch& sketch, Page& page);

}  // namespace hedgerow::drawing

#endif  // HEDGEROW_CORE_DOCUMENT_DRAWING_LAYOUT_H_
