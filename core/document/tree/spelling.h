// Writes a label {uri}name as the tag of an element that is already there.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_SPELLING_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_SPELLING_H_

#include <string>

#include "absl/status/statusor.h"
#include "core/document/tree/element_tree.h"
#include "core/xml/namespaces.h"

namespace hedgerow::tree {

struct SpelledTag {
  trees::Name name;
  std::string attributes;  // Packed: the node's, and any new declaration.
};

// Rebinds no prefix, and changes the default namespace only for a name in no
// namespace. Logged edits replay through this, so its choices must not change.
absl::StatusOr<SpelledTag> SpellTag(Processor& p, const ElementTree& tree,
                                    Node node, xml::ExpandedName label);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_SPELLING_H_
