// Where and why a tree is invalid under a schema.

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/document/tree/advice.h"
#include "core/document/tree/model_reader.h"

namespace hedgerow::tree {
namespace advice {
namespace {

class Explainer : ModelReader {
 public:
  using ModelReader::ModelReader;

  std::vector<Finding> Explain(size_t limit);

 private:
  void Report(Node node, std::string message,
              std::vector<std::string> expected = {});
  void ReportText(Node node, Part side, Node parent, const Runs& before);
  void ReportMisplaced(Node node, Node parent, const Runs& before);
  void Diagnose(Node node, const Letters& letters);
  void DiagnoseLeaf(Node node, const std::vector<Case>& cases);
  void DiagnoseChildren(Node node, Runs runs, Node last);
  void ReportIncomplete(Node node, const Runs& runs);
  void ReportIds(size_t limit);

  // Nodes to diagnose, each with the letters that its place asks for.
  std::vector<std::pair<Node, Letters>> pending_;
  std::set<std::pair<Node, std::string>> reported_;
  std::vector<Finding> findings_;
  size_t limit_ = 0;  // Of the findings that are wanted.
};

void Explainer::Report(Node node, std::string message,
                       std::vector<std::string> expected) {
  if (reported_.emplace(node, message).second) {
    findings_.push_back({node, {std::move(message), std::move(expected)}});
  }
}

void Explainer::ReportText(Node node, Part side, Node parent,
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

void Explainer::ReportMisplaced(Node node, Node parent, const Runs& before) {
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

void Explainer::ReportIncomplete(Node node, const Runs& runs) {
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

void Explainer::DiagnoseLeaf(Node node, const std::vector<Case>& cases) {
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
void Explainer::DiagnoseChildren(Node node, Runs runs, Node last) {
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

void Explainer::Diagnose(Node node, const Letters& letters) {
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

void Explainer::ReportIds(size_t limit) {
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

std::vector<Finding> Explainer::Explain(size_t limit) {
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

}  // namespace
}  // namespace advice

std::vector<Finding> ExplainSchema(Processor& p, const ElementTree& tree,
                                   size_t limit) {
  return advice::Explainer(p, tree).Explain(limit);
}

}  // namespace hedgerow::tree
