#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/document/tree/advice.h"

namespace hedgerow::tree {
namespace {

using Case = HedgeLabel::Case;
using Letters = std::vector<Letter>;
// One run for each content model that the parent may have.
using Runs = std::vector<ModelRun>;
using Value = ForestAlgebra::Value;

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

  Runs After(Runs runs, Value forest) const;
  Runs Start(Node node, const std::vector<Case>& cases) const;
  Letters Fitting(const Runs& before, Node node) const;
  Runs RunsBefore(Node node) const;
  Letters LettersInPlace(Node node) const;
  std::vector<Case> CasesOf(Node node, const Letters& letters,
                            Schema::Attributes attributes) const;
  std::vector<Case> BestCases(Node node, const Letters& letters) const;

  void Report(Node node, std::string message,
              std::vector<std::string> expected = {});
  void ReportText(Node node, Part side, Node parent, const Runs& before);
  void ReportMisplaced(Node node, Node parent, const Runs& before);
  void Diagnose(Node node, const Letters& letters);
  void DiagnoseLeaf(Node node, const std::vector<Case>& cases);
  void DiagnoseChildren(Node node, const Runs& start, Node last);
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

Runs Adviser::RunsBefore(Node node) const {
  if (node == kRoot) return RootRuns();
  const Node parent = zones_.Parent(p_, node);
  return After(Start(parent, BestCases(parent, Namesakes(parent))),
               ChildrenUpTo(parent, zones_.PreviousSibling(p_, node)));
}

// What a node is meant to be, judging by its place.
Letters Adviser::LettersInPlace(Node node) const {
  if (Namesakes(node).size() < 2) return Namesakes(node);
  const Letters fitting = Fitting(RunsBefore(node), node);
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
  Report(node, absl::StrFormat("<%s> is incomplete", Name(node)),
         Expected(schema_, runs, *tree_[node].scope));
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

// Finds the first child that the content model cannot take, by bisection.
void Adviser::DiagnoseChildren(Node node, const Runs& start, Node last) {
  const Node first = zones_.Child(p_, node, 0);
  const Runs end = After(start, Between(first, last));
  if (Accepts(end)) return;
  if (IsAlive(end)) return ReportIncomplete(node, end);
  Runs before = start;
  Node culprit = last;
  for (uint32_t low = 0, high = zones_.SiblingIndex(p_, last); low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    const Node child = zones_.Child(p_, node, middle);
    if (Runs runs = After(start, Between(first, child)); IsAlive(runs)) {
      before = std::move(runs);
      low = middle + 1;
    } else {
      culprit = child;
      high = middle;
    }
  }
  HedgeLabel bare = LabelOf(culprit);
  bare.tail = HedgeAutomaton::kNoText;
  const Runs after = After(
      before,
      algebra_.Plug(algebra_.Node(algebra_.Intern(bare)),
                    ChildrenUpTo(culprit, zones_.LastChild(p_, culprit))));
  if (IsAlive(after)) return ReportText(culprit, Part::kTail, node, after);
  // The name may fit, though the element matches only another of its patterns.
  Letters fitting = Fitting(before, culprit);
  if (fitting.empty()) return ReportMisplaced(culprit, node, before);
  pending_.emplace_back(culprit, std::move(fitting));
}

void Adviser::Diagnose(Node node, const Letters& letters) {
  if (letters.empty()) {
    return ReportMisplaced(node, zones_.Parent(p_, node), RunsBefore(node));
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

std::vector<std::string> Adviser::Suggest(Node parent, Node before) {
  const Node last = zones_.LastChild(p_, parent);
  const Runs left =
      After(Start(parent, BestCases(parent, LettersInPlace(parent))),
            ChildrenUpTo(parent, before == kNoNode
                                     ? last
                                     : zones_.PreviousSibling(p_, before)));
  const Value right = Between(before, last);
  Letters letters = LettersThat(schema_, left, [&](const ModelRun& run) {
    return algebra_.After(run, right).Accepts();
  });
  if (letters.empty() && !Accepts(After(left, right))) {
    letters = LettersThat(schema_, left, [&](const ModelRun& run) {
      return algebra_.After(run.AfterAnything(), right).IsAlive();
    });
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
