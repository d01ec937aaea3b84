// A tree with its zones nested around it, in Graphviz's language DOT.

#ifndef HEDGEROW_CORE_DOCUMENT_DRAWING_DOT_H_
#define HEDGEROW_CORE_DOCUMENT_DRAWING_DOT_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "core/document/document.h"
#include "core/trees/zone_tree.h"

namespace hedgerow::drawing {

// What stands in a node's box. The label may be any UTF-8.
struct Caption {
  std::string label;
  std::string address;  // Its number or position.
};

std::string DrawZones(pram::Processor& p, const trees::ZoneTree& tree,
                      const DrawOptions& options,
                      absl::FunctionRef<Caption(trees::Node)> caption_of);

}  // namespace hedgerow::drawing

#endif  // HEDGEROW_CORE_DOCUMENT_DRAWING_DOT_H_
