// Runs a schema's content models over a node's children, through the hierarchy,
// for `explain` and `suggest`.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_MODEL_READER_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_MODEL_READER_H_

#include <algorithm>
#include <string>
#include <vector>

#include "core/document/tree/element_tree.h"
#include "core/languages/schema.h"

namespace hedgerow::tree::advice {

using Case = HedgeLabel::Case;
using Letters = std::vector<Letter>;
// One run for each content model that the parent may have.
using Runs = std::vector<ModelRun>;
using Value = ForestAlgebra::Value;

// These keep the cost of advice independent of the document's depth and width.
inline constexpr int kMostAncestors = 32;
inline constexpr int kMostPardons = 16;

Runs AfterLetter(Runs runs, Letter letter);
bool IsAlive(const Runs& runs);
bool Accepts(const Runs& runs);

// The element letters after which some run passes `test`.
template <typename Test>
Letters LettersThat(const Schema& schema, const Runs& runs, const Test& test) {
  Letters letters;
  for (Letter letter = HedgeAutomaton::kFirstElement;
       letter < schema.hedge().moves.size(); ++letter) {
    if (std::any_of(runs.begin(), runs.end(), [&](const ModelRun& run) {
          const ModelRun next = run.After(letter);
          return next.IsAlive() && test(next);
        })) {
      letters.push_back(letter);
    }
  }
  return letters;
}

// Both are sorted.
std::vector<std::string> NamesOf(const Schema& schema, const Letters& letters,
                                 const xml::Scope& scope);
std::vector<std::string> Expected(const Schema& schema, const Runs& runs,
                                  const xml::Scope& scope);

class ModelReader {
 public:
  ModelReader(Processor& p, const ElementTree& tree)
      : p_(p),
        tree_(tree),
        zones_(tree.zones()),
        labeller_(tree.labeller()),
        schema_(*labeller_.schema()),
        algebra_(labeller_.algebra()) {}

 protected:
  const std::string& Name(Node node) const {
    return labeller_.NameOf(tree_[node]);
  }
  const HedgeLabel& LabelOf(Node node) const {
    return algebra_.label(tree_[node].symbol.label);
  }
  const Letters& Namesakes(Node node) const {
    return schema_.hedge().namesakes[LabelOf(node).namesakes];
  }
  Runs RootRuns() const { return {{schema_.hedge(), schema_.hedge().root}}; }
  // The value of the children from `first` to `last`; either may be kNoNode.
  Value Between(Node first, Node last) const {
    return first == kNoNode || last == kNoNode
               ? ForestAlgebra::kEmpty
               : zones_.ValueOf(p_, first, last, kNoNode);
  }
  Value ChildrenUpTo(Node parent, Node last) const {
    return Between(last == kNoNode ? kNoNode : zones_.Child(p_, parent, 0),
                   last);
  }
  // The next sibling; kNoNode after `last`.
  Node NextUpTo(Node node, Node last) const {
    return node == last ? kNoNode
                        : zones_.Child(p_, zones_.Parent(p_, node),
                                       zones_.SiblingIndex(p_, node) + 1);
  }

  Runs After(Runs runs, Value forest) const;
  Runs Start(Node node, const std::vector<Case>& cases) const;
  Letters Fitting(const Runs& before, Node node) const;
  Node FindCulprit(Node first, Node last, Runs& runs) const;
  Runs AfterAnyOf(Runs runs, const Letters& letters) const;
  Runs AfterChildren(Runs runs, Node first, Node last, int pardons) const;
  Runs RunsBefore(Node node, const Letters& parent_letters) const;
  Letters ParentLetters(Node node, int ancestors = kMostAncestors) const;
  Letters LettersInPlace(Node node, int ancestors = kMostAncestors) const;
  std::vector<Case> CasesOf(Node node, const Letters& letters,
                            Schema::Attributes attributes) const;
  std::vector<Case> BestCases(Node node, const Letters& letters) const;

  Processor& p_;
  const ElementTree& tree_;
  const trees::ZoneTree& zones_;
  Labeller& labeller_;
  const Schema& schema_;
  HedgeAlgebra& algebra_;
};

}  // namespace hedgerow::tree::advice

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_MODEL_READER_H_
