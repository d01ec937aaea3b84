#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/document/tree/advice.h"

namespace hedgerow::tree {
namespace {

using Case = HedgeLabel::Case;
using Letters = std::vector<Letter>;
// One run for each content model that the parent may have.
using Runs = std::vector<ModelRun>;
using Value = ForestAlgebra::Value;

// These keep the cost of advice independent of the document's depth and width.
constexpr int kMostAncestors = 32;
constexpr int kMostPardons = 16;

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

class Adviser {
 public:
  Adviser(Processor& p, const ElementTree& tree)
      : p_(p),
        tree_(tree),
        zones_(tree.zones()),
        labeller_(tree.labeller()),
        schema_(*labeller_.schema()),
        algebra_(labeller_.algebra()) {}

  std::vector<Finding> Explain(size_t limit);
  std::vector<std::string> Suggest(Node parent, Node before);

 private:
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
  Letters LettersInGap(Node parent, const Runs& start, Node before,
                       int pardons) const;
  std::vector<Case> CasesOf(Node node, const Letters& letters,
                            Schema::Attributes attributes) const;
  std::vector<Case> BestCases(Node node, const Letters& letters) const;

  void Report(Node node, std::string message,
              std::vector<std::string> expected = {});
  void ReportText(Node node, Part side, Node parent, const Runs& before);
  void ReportMisplaced(Node node, Node parent, const Runs& before);
  void Diagnose(Node node, const Letters& letters);
  void DiagnoseLeaf(Node node, const std::vector<Case>& cases);
  void DiagnoseChildren(Node node, Runs runs, Node last);
  void ReportIncomplete(Node node, const Runs& runs);
  void ReportIds(size_t limit);

  Processor& p_;
  const ElementTree& tree_;
  const trees::ZoneTree& zones_;
  Labeller& labeller_;
  const Schema& schema_;
  HedgeAlgebra& algebra_;
  // Nodes to diagnose, each with the letters that its place asks for.
  std::vector<std::pair<Node, Letters>> pending_;
  std::set<std::pair<Node, std::string>> reported_;
  std::vector<Finding> findings_;
  size_t limit_ = 0;  // Of the findings that are wanted.
};

Runs Adviser::After(Runs runs, Value forest) const {
  for (ModelRun& run : runs) run = algebra_.After(run, forest);
  return runs;
}

Runs Adviser::Start(Node node, const std::vector<Case>& cases) const {
  Runs runs;
  runs.reserve(cases.size());
  for (const Case& each : cases) {
    runs.push_back(
        ModelRun(schema_.hedge(), each.model).After(tree_[node].head_letter));
  }
  return runs;
}

// The node's namesakes that may come next.
Letters Adviser::Fitting(const Runs& before, Node node) const {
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
Node Adviser::FindCulprit(Node first, Node last, Runs& runs) const {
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
Runs Adviser::AfterAnyOf(Runs runs, const Letters& letters) const {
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
Runs Adviser::AfterChildren(Runs runs, Node first, Node last,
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
Runs Adviser::RunsBefore(Node node, const Letters& parent_letters) const {
  if (node == kRoot) return RootRuns();
  const Node parent = zones_.Parent(p_, node);
  return AfterChildren(Start(parent, BestCases(parent, parent_letters)),
                       zones_.Child(p_, parent, 0),
                       zones_.PreviousSibling(p_, node), kMostPardons);
}

Letters Adviser::ParentLetters(Node node, int ancestors) const {
  if (node == kRoot) return {};
  return LettersInPlace(zones_.Parent(p_, node), ancestors - 1);
}

// What a node is meant to be, judging by its place below so many ancestors.
Letters Adviser::LettersInPlace(Node node, int ancestors) const {
  if (Namesakes(node).size() < 2 || ancestors == 0) return Namesakes(node);
  const Letters fitting =
      Fitting(RunsBefore(node, ParentLetters(node, ancestors)), node);
  return fitting.empty() ? Namesakes(node) : fitting;
}

std::vector<Case> Adviser::CasesOf(Node node, const Letters& letters,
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

std::vector<Case> Adviser::BestCases(Node node, const Letters& letters) const {
  std::vector<Case> cases = CasesOf(node, letters, Schema::Attributes::kJudge);
  return cases.empty() ? CasesOf(node, letters, Schema::Attributes::kIgnore)
                       : cases;
}

void Adviser::Report(Node node, std::string message,
                     std::vector<std::string> expected) {
  if (reported_.emplace(node, message).second) {
    findings_.push_back({node, {std::move(message), std::move(expected)}});
  }
}

void Adviser::ReportText(Node node, Part side, Node parent,
                         const Runs& before) {
  const std::string_view stretch = tree_[node].text[side];
  const std::string place =
      side == Part::kHead
          ? absl::StrFormat("in <%s>", Name(parent))
          : absl::StrFormat("after <%s> in <%s>", Name(node), Name(parent));
  const xml::Traits traits = xml::TraitsOf(stretch);
  if (!traits.undeclared_entity.empty()) {
    return Report(node, absl::StrFormat("the entity %s %s is not declared",
                                        traits.undeclared_entity, place));
  }
  const std::string what =
      traits.characters
          ? "the text " + xml::Quote(xml::Collapse(xml::CharactersOf(stretch)))
      : traits.escapes ? "a CDATA section or character reference"
                       : "white space, in a standalone document,";
  Report(node, absl::StrFormat("%s is not allowed %s", what, place),
         Expected(schema_, before, *tree_[parent].scope));
}

void Adviser::ReportMisplaced(Node node, Node parent, const Runs& before) {
  std::string message = "<" + Name(node) + "> ";
  const xml::Scope& scope = *tree_[node].scope;
  if (!Namesakes(node).empty()) {
    message += parent == kNoNode
                   ? "cannot be the root"
                   : "is not allowed here in <" + Name(parent) + ">";
  } else if (const auto uri = xml::Resolve(scope, xml::PrefixOf(Name(node)));
             schema_.dtd() == nullptr) {
    message += absl::StrFormat(
        "in %s is not in the schema",
        uri->empty() ? "no namespace" : "the namespace " + std::string(*uri));
  } else {
    message += "is not declared";
  }
  Report(node, std::move(message), Expected(schema_, before, scope));
}

void Adviser::ReportIncomplete(Node node, const Runs& runs) {
  constexpr size_t kFew = 5;
  const xml::Scope& scope = *tree_[node].scope;
  std::string message = absl::StrFormat("<%s> is incomplete", Name(node));
  std::vector<std::string> expected = Expected(schema_, runs, scope);
  // Many optional children would hide the one that is missing.
  if (expected.size() > kFew) {
    const std::vector<std::string> enough = NamesOf(
        schema_, LettersThat(schema_, runs, std::mem_fn(&ModelRun::Accepts)),
        scope);
    if (!enough.empty() && enough.size() <= kFew) {
      message += " without <" + absl::StrJoin(enough, "> or <") + ">";
    }
  }
  Report(node, std::move(message), std::move(expected));
}

void Adviser::DiagnoseLeaf(Node node, const std::vector<Case>& cases) {
  std::set<std::string> values;
  for (const Case& each : cases) {
    if (each.fits_as_leaf) return;
    for (std::string& value : schema_.ValuesOf(each.letter)) {
      values.insert(std::move(value));
    }
  }
  const Runs runs = Start(node, cases);
  if (!values.empty() && tree_[node].head_letter != HedgeAutomaton::kBadText) {
    Report(
        node,
        absl::StrFormat("the text of <%s> cannot be %s", Name(node),
                        xml::Quote(xml::CharactersOf(tree_[node].text.head()))),
        {values.begin(), values.end()});
  } else if (Accepts(runs)) {
    Report(node, absl::StrFormat("<%s> is declared EMPTY, so it cannot hold "
                                 "even white space or a comment",
                                 Name(node)));
  } else {
    ReportIncomplete(node, runs);
  }
}

// Goes on past a child whose name fits, and stops at any other fault.
void Adviser::DiagnoseChildren(Node node, Runs runs, Node last) {
  Node first = zones_.Child(p_, node, 0);
  do {
    const Runs end = After(runs, Between(first, last));
    if (Accepts(end)) return;
    if (IsAlive(end)) return ReportIncomplete(node, end);
    const Node culprit = FindCulprit(first, last, runs);
    HedgeLabel bare = LabelOf(culprit);
    const Letter tail = std::exchange(bare.tail, HedgeAutomaton::kNoText);
    Runs after = After(
        runs,
        algebra_.Plug(algebra_.Node(algebra_.Intern(bare)),
                      ChildrenUpTo(culprit, zones_.LastChild(p_, culprit))));
    if (!IsAlive(after)) {
      // The name may fit, though the element matches only another pattern.
      Letters fitting = Fitting(runs, culprit);
      if (fitting.empty()) return ReportMisplaced(culprit, node, runs);
      after = AfterAnyOf(runs, fitting);
      pending_.emplace_back(culprit, std::move(fitting));
    }
    runs = AfterLetter(after, tail);
    if (!IsAlive(runs)) return ReportText(culprit, Part::kTail, node, after);
    first = NextUpTo(culprit, last);
  } while (findings_.size() + pending_.size() < limit_);
}

void Adviser::Diagnose(Node node, const Letters& letters) {
  if (letters.empty()) {
    return ReportMisplaced(node, zones_.Parent(p_, node),
                           RunsBefore(node, ParentLetters(node)));
  }
  if (NamesOf(schema_, letters, *tree_[node].scope).empty()) {
    return Report(node, absl::StrFormat("<%s> can never be valid here: the "
                                        "schema makes its content notAllowed",
                                        Name(node)));
  }
  if (CasesOf(node, letters, Schema::Attributes::kJudge).empty()) {
    for (Complaint& complaint :
         schema_.ExplainAttributes(labeller_.ViewOf(tree_[node]), letters)) {
      Report(node, std::move(complaint.message), std::move(complaint.expected));
    }
  }
  const std::vector<Case> cases = BestCases(node, letters);
  if (cases.empty()) return;
  const Runs start = Start(node, cases);
  const Node last = zones_.LastChild(p_, node);
  const bool may_be_value =
      last == kNoNode && tree_[node].head_letter != HedgeAutomaton::kBadText &&
      std::any_of(cases.begin(), cases.end(), [&](const Case& each) {
        return !schema_.ValuesOf(each.letter).empty();
      });
  if (!IsAlive(start) && !may_be_value) {
    Runs fresh;
    for (const Case& each : cases)
      fresh.emplace_back(schema_.hedge(), each.model);
    ReportText(node, Part::kHead, node, fresh);
  } else if (last == kNoNode) {
    DiagnoseLeaf(node, cases);
  } else {
    DiagnoseChildren(node, start, last);
  }
}

void Adviser::ReportIds(size_t limit) {
  for (const auto& [node, use, first] : tree_.ids().Breaches(limit)) {
    const std::string value = xml::Quote(use.value);
    if (use.is_reference) {
      Report(node,
             absl::StrFormat("<%s> refers to the ID %s, which no element has",
                             Name(node), value));
      continue;
    }
    const uint32_t line = tree_[first].line;
    Report(node, absl::StrFormat(
                     "<%s> repeats the ID %s of node %d%s", Name(node), value,
                     tree_[first].number,
                     line == 0 ? "" : absl::StrFormat(", on line %d", line)));
  }
}

std::vector<Finding> Adviser::Explain(size_t limit) {
  limit_ = limit;
  std::vector<Node> faulty;
  zones_.Search(
      p_, kRoot,
      [&](Value part, Value below) { return algebra_.HasFault(part, below); },
      [&](Node node) {
        faulty.push_back(node);
        return faulty.size() < limit;
      });
  if (!IsAlive(After(RootRuns(), Between(kRoot, kRoot)))) {
    Letters fitting = Fitting(RootRuns(), kRoot);
    if (fitting.empty()) {
      ReportMisplaced(kRoot, kNoNode, RootRuns());
    } else {
      pending_.emplace_back(kRoot, std::move(fitting));
    }
  }
  for (const Node node : faulty)
    pending_.emplace_back(node, LettersInPlace(node));
  while (!pending_.empty()) {
    const auto [node, letters] = std::move(pending_.back());
    pending_.pop_back();
    Diagnose(node, letters);
  }
  ReportIds(limit);
  return std::move(findings_);
}

// The letters that may stand before the child `before`, or last.
Letters Adviser::LettersInGap(Node parent, const Runs& start, Node before,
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

std::vector<std::string> Adviser::Suggest(Node parent, Node before) {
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

std::vector<Finding> ExplainSchema(Processor& p, const ElementTree& tree,
                                   size_t limit) {
  return Adviser(p, tree).Explain(limit);
}

std::vector<std::string> SuggestSchema(Processor& p, const ElementTree& tree,
                                       Node parent, Node before) {
  return Adviser(p, tree).Suggest(parent, before);
}

std::vector<std::string> RootLabels(const Schema& schema,
                                    const xml::Scope& scope) {
  return Expected(schema, {{schema.hedge(), schema.hedge().root}}, scope);
}

}  // namespace hedgerow::tree
