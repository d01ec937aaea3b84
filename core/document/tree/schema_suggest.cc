// Which elements a schema allows at a place.

#include <string>
#include <vector>

#include "core/document/tree/advice.h"
#include "core/document/tree/model_reader.h"

namespace hedgerow::tree {
namespace advice {
namespace {

class Suggester : ModelReader {
 public:
  using ModelReader::ModelReader;

  std::vector<std::string> Suggest(Node parent, Node before);

 private:
  Letters LettersInGap(Node parent, const Runs& start, Node before,
                       int pardons) const;
};

// The letters that may stand before the child `before`, or last.
Letters Suggester::LettersInGap(Node parent, const Runs& start, Node before,
                                int pardons) const {
  const Node last = zones_.LastChild(p_, parent);
  const Runs left = AfterChildren(
      start, last == kNoNode ? kNoNode : zones_.Child(p_, parent, 0),
      before == kNoNode ? last : zones_.PreviousSibling(p_, before), pardons);
  const Value right = Between(before, last);
  const auto finish = [&](const Runs& runs) {
    return pardons == 0 ? After(runs, right)
                        : AfterChildren(runs, before, last, pardons);
  };
  Letters letters = LettersThat(schema_, left, [&](const ModelRun& run) {
    return Accepts(finish({run}));
  });
  if (!letters.empty() || Accepts(finish(left))) return letters;
  return LettersThat(schema_, left, [&](const ModelRun& run) {
    return IsAlive(finish({run.AfterAnything()}));
  });
}

std::vector<std::string> Suggester::Suggest(Node parent, Node before) {
  const Runs start = Start(parent, BestCases(parent, LettersInPlace(parent)));
  Letters letters = LettersInGap(parent, start, before, 0);
  if (letters.empty() &&
      !IsAlive(
          After(start, ChildrenUpTo(parent, zones_.LastChild(p_, parent))))) {
    letters = LettersInGap(parent, start, before, kMostPardons);
  }
  std::vector<std::string> names =
      NamesOf(schema_, letters, *tree_[parent].scope);
  std::erase_if(names,
                [](const std::string& name) { return name.ends_with('*'); });
  return names;
}

}  // namespace
}  // namespace advice

std::vector<std::string> SuggestSchema(Processor& p, const ElementTree& tree,
                                       Node parent, Node before) {
  return advice::Suggester(p, tree).Suggest(parent, before);
}

std::vector<std::string> RootLabels(const Schema& schema,
                                    const xml::Scope& scope) {
  return advice::Expected(schema, {{schema.hedge(), schema.hedge().root}},
                          scope);
}

}  // namespace hedgerow::tree
