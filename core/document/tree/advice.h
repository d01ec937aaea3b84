// Where a tree is at fault, and what would fit. Under a schema both go through
// the hierarchy. The paper's automata keep no such values, so for them both
// walk the subtree concerned.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_ADVICE_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_ADVICE_H_

#include <cstddef>
#include <string>
#include <vector>

#include "core/document/tree/element_tree.h"
#include "core/languages/schema.h"

namespace hedgerow::tree {

struct Finding {
  Node node;
  Complaint complaint;
};

// For an invalid tree: at least one, and not many more than `limit`.
std::vector<Finding> ExplainSchema(Processor& p, const ElementTree& tree,
                                   size_t limit);
std::vector<Finding> ExplainAutomaton(Processor& p, const ElementTree& tree,
                                      size_t limit);

// The labels whose element, put before `before` or last, makes the parent's
// children a valid sequence. If there are none and the children are not valid
// now: those after which more additions would. Sorted.
std::vector<std::string> SuggestSchema(Processor& p, const ElementTree& tree,
                                       Node parent, Node before);
// The labels whose leaf leaves the parent a state other than the sink. Sorted.
std::vector<std::string> SuggestAutomaton(Processor& p, const ElementTree& tree,
                                          Node parent, Node before);

// The labels that a schema allows at the root, sorted.
std::vector<std::string> RootLabels(const Schema& schema,
                                    const xml::Scope& scope);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_ADVICE_H_
