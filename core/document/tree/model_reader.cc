#include "core/document/tree/model_reader.h"

#include <functional>
#include <set>
#include <utility>

namespace hedgerow::tree::advice {

Runs AfterLetter(Runs runs, Letter letter) {
  for (ModelRun& run : runs) run = run.After(letter);
  return runs;
}
bool IsAlive(const Runs& runs) {
  return std::any_of(runs.begin(), runs.end(), std::mem_fn(&ModelRun::IsAlive));
}
bool Accepts(const Runs& runs) {
  return std::any_of(runs.begin(), runs.end(), std::mem_fn(&ModelRun::Accepts));
}

std::vector<std::string> NamesOf(const Schema& schema, const Letters& letters,
                                 const xml::Scope& scope) {
  std::set<std::string> names;
  for (const Letter letter : letters) {
    for (std::string& name : schema.NamesOf(letter, scope)) {
      names.insert(std::move(name));
    }
  }
  return {names.begin(), names.end()};
}

std::vector<std::string> Expected(const Schema& schema, const Runs& runs,
                                  const xml::Scope& scope) {
  return NamesOf(
      schema, LettersThat(schema, runs, [](const ModelRun&) { return true; }),
      scope);
}

Runs ModelReader::After(Runs runs, Value forest) const {
  for (ModelRun& run : runs) run = algebra_.After(run, forest);
  return runs;
}

Runs ModelReader::Start(Node node, const std::vector<Case>& cases) const {
  Runs runs;
  runs.reserve(cases.size());
  for (const Case& each : cases) {
    runs.push_back(
        ModelRun(schema_.hedge(), each.model).After(tree_[node].head_letter));
  }
  return runs;
}

// The node's namesakes that may come next.
Letters ModelReader::Fitting(const Runs& before, Node node) const {
  Letters letters = Namesakes(node);
  std::erase_if(letters, [&](Letter letter) {
    return std::none_of(before.begin(), before.end(), [&](const ModelRun& run) {
      return run.After(letter).IsAlive();
    });
  });
  return letters;
}

// The first of the children from `first` to `last` after which no run is alive,
// by bisection. There must be one. `runs` moves up to it.
Node ModelReader::FindCulprit(Node first, Node last, Runs& runs) const {
  const Node parent = zones_.Parent(p_, first);
  const Runs start = runs;
  Node culprit = last;
  for (uint32_t low = zones_.SiblingIndex(p_, first),
                high = zones_.SiblingIndex(p_, last);
       low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    const Node child = zones_.Child(p_, parent, middle);
    if (Runs next = After(start, Between(first, child)); IsAlive(next)) {
      runs = std::move(next);
      low = middle + 1;
    } else {
      culprit = child;
      high = middle;
    }
  }
  return culprit;
}

// After a child that is taken for any of `letters`, whatever it holds.
Runs ModelReader::AfterAnyOf(Runs runs, const Letters& letters) const {
  HedgeAutomaton::Relation moves;
  for (const Letter letter : letters) {
    moves = Unite(moves, schema_.hedge().moves[letter]);
  }
  for (ModelRun& run : runs) run = run.After(moves);
  return runs;
}

// After the children from `first` to `last`, of which up to `pardons` need only
// have a name that fits. The algebra pardons a node that matches no pattern,
// but not one that matches some other, such as a wildcard.
Runs ModelReader::AfterChildren(Runs runs, Node first, Node last,
                                int pardons) const {
  for (;; --pardons) {
    Runs end = After(runs, Between(first, last));
    if (pardons == 0 || IsAlive(end) || !IsAlive(runs)) return end;
    const Node culprit = FindCulprit(first, last, runs);
    runs = AfterLetter(AfterAnyOf(runs, Namesakes(culprit)),
                       LabelOf(culprit).tail);
    first = NextUpTo(culprit, last);
  }
}

// `parent_letters` is what the node's parent is meant to be.
Runs ModelReader::RunsBefore(Node node, const Letters& parent_letters) const {
  if (node == kRoot) return RootRuns();
  const Node parent = zones_.Parent(p_, node);
  return AfterChildren(Start(parent, BestCases(parent, parent_letters)),
                       zones_.Child(p_, parent, 0),
                       zones_.PreviousSibling(p_, node), kMostPardons);
}

Letters ModelReader::ParentLetters(Node node, int ancestors) const {
  if (node == kRoot) return {};
  return LettersInPlace(zones_.Parent(p_, node), ancestors - 1);
}

// What a node is meant to be, judging by its place below so many ancestors.
Letters ModelReader::LettersInPlace(Node node, int ancestors) const {
  if (Namesakes(node).size() < 2 || ancestors == 0) return Namesakes(node);
  const Letters fitting =
      Fitting(RunsBefore(node, ParentLetters(node, ancestors)), node);
  return fitting.empty() ? Namesakes(node) : fitting;
}

std::vector<Case> ModelReader::CasesOf(Node node, const Letters& letters,
                                       Schema::Attributes attributes) const {
  const Schema::Reading reading =
      schema_.Read(labeller_.ViewOf(tree_[node]), attributes);
  std::vector<Case> cases;
  for (const Case& each : reading.label.cases) {
    if (std::count(letters.begin(), letters.end(), each.letter) > 0) {
      cases.push_back(each);
    }
  }
  return cases;
}

std::vector<Case> ModelReader::BestCases(Node node,
                                         const Letters& letters) const {
  std::vector<Case> cases = CasesOf(node, letters, Schema::Attributes::kJudge);
  return cases.empty() ? CasesOf(node, letters, Schema::Attributes::kIgnore)
                       : cases;
}

}  // namespace hedgerow::tree::advice
