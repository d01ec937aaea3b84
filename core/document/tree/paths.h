// Paths as node addresses: /book/chapter[2]/*[3]. A step names an element as it
// is written, or is '*'. Positions count from 1, and a step without one takes
// the first. No step scans its siblings.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_PATHS_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_PATHS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/document/operation.h"
#include "core/document/tree/element_tree.h"

namespace hedgerow::tree {

struct PathStep {
  std::string_view name;
  uint64_t position = 1;
};

// INVALID_ARGUMENT if `path` is not one.
absl::StatusOr<std::vector<PathStep>> ParsePath(std::string_view path);

// NOT_FOUND if the tree has no such node.
absl::StatusOr<Node> Locate(Processor& p, const ElementTree& tree,
                            const NodeAddress& address);

// Empty for a node more than kLongestPath deep.
inline constexpr size_t kLongestPath = 10'000;
std::string PathOf(Processor& p, const ElementTree& tree, Node node);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_PATHS_H_
