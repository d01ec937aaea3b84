// What a tree document keeps of each node beside the hierarchy.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_H_

#include <cstdint>
#include <vector>

#include "core/base/steady_vector.h"
#include "core/document/tree/element_text.h"
#include "core/trees/types.h"
#include "core/xml/namespaces.h"

namespace hedgerow::tree {

using trees::kNoNode;
using trees::kRoot;
using trees::Node;

struct Element {
  uint64_t number = 0;  // 0 once the engine has released the node.
  trees::Symbol symbol{};
  const xml::Scope* scope = nullptr;
  ElementText text;
  uint32_t line = 0;  // 0 unless it came from a file.
  // What a schema sees of the head and the tail, so that no edit reads them
  // again.
  uint8_t head_letter = 0;
  uint8_t tail_letter = 0;
};

// A subtree that is not in a document yet, in document order. Its elements have
// names and scopes, but no labels.
struct Draft {
  SteadyVector<Element> elements;
  std::vector<uint32_t> parents;  // kNoNode for the first.
};

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_ELEMENT_H_
