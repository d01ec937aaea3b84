#include "core/document/tree/tree_document.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/sorted.h"
#include "core/base/status.h"
#include "core/document/drawing/dot.h"
#include "core/document/tree/advice.h"
#include "core/document/tree/draft.h"
#include "core/document/tree/paths.h"
#include "core/document/tree/snapshot.h"
#include "core/document/tree/spelling.h"

namespace hedgerow::tree {
namespace {

absl::Status CheckText(std::string_view text) {
  if (xml::IsText(text)) return absl::OkStatus();
  return absl::InvalidArgumentError(xml::Quote(text) +
                                    " has a character that XML cannot hold");
}

// A schema judges values, and not the entities that they refer to.
void ExplainUndeclared(Processor& p, const ElementTree& tree, size_t limit,
                       std::vector<Finding>& findings) {
  Labeller& labeller = tree.labeller();
  if (!labeller.doctype().has_external_parts) return;
  tree.zones().Search(
      p, kRoot,
      [&](auto part, auto below) {
        return labeller.algebra().HasFault(part, below);
      },
      [&](Node node) {
        for (const auto& [name, value] :
             xml::Unpack(tree[node].text.attributes())) {
          const std::string_view entity = xml::FindUndeclared(value);
          if (entity.empty()) continue;
          findings.push_back(
              {node,
               {absl::StrFormat(
                   "the entity &%s; in the attribute %s of <%s> is "
                   "not declared",
                   entity, name, labeller.NameOf(tree[node]))}});
        }
        return --limit > 0;
      });
}

}  // namespace

absl::StatusOr<Algorithm> ChooseAlgorithm(const DocumentOptions& options) {
  using enum trees::ZoneAlgorithm;
  const bool is_auto = options.algorithm == "auto" || options.algorithm.empty();
  for (const auto& [name, kind] : {std::pair{"zones", kZones},
                                   {"fixed-zones", kFixedZones},
                                   {"all-pairs", kAllPairs}}) {
    if (is_auto || options.algorithm == name) {
      return Algorithm{
          name, {kind, options.epsilon, options.memory_budget}, options.mode};
    }
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      "the algorithm %s does not take trees; use zones, fixed-zones or "
      "all-pairs",
      xml::Quote(options.algorithm)));
}

TreeDocument::TreeDocument(std::unique_ptr<Labeller> labeller,
                           Surroundings surroundings,
                           const Algorithm& algorithm)
    : Document(algorithm.mode),
      algorithm_(algorithm.name),
      surroundings_(std::move(surroundings)),
      surrounding_bytes_(surroundings_.prolog.size() +
                         surroundings_.ending.epilog.size()),
      flaws_(surroundings_.flaws),
      tree_(std::move(labeller), algorithm.options) {
  if (const Schema* schema = tree_.labeller().schema()) {
    flaws_.insert(flaws_.begin(), schema->flaws().begin(),
                  schema->flaws().end());
  }
  for (const auto& [name, bytes] : surroundings_.dtd_files) {
    surrounding_bytes_ += bytes.size();
  }
}

absl::Status TreeDocument::Load(Draft draft, uint64_t next_number) {
  return Initialize([&](Processor& p) -> absl::StatusOr<Effect> {
    RETURN_IF_ERROR(tree_.Load(p, std::move(draft), next_number));
    return Effect{.valid = IsValid(p), .node = tree_[kRoot].number};
  });
}

const Language* TreeDocument::DoctypeLanguage() const {
  const Labeller& labeller = tree_.labeller();
  const Schema* schema = labeller.schema();
  return schema != nullptr && schema->dtd() == &labeller.doctype() ? schema
                                                                   : nullptr;
}

absl::StatusOr<TreeDocument::Gap> TreeDocument::LocateGap(
    Processor& p, const NodeAddress& parent,
    const std::optional<NodeAddress>& before) const {
  Gap gap{.before = kNoNode};
  ASSIGN_OR_RETURN(gap.parent, Locate(p, tree_, parent));
  if (!before) return gap;
  ASSIGN_OR_RETURN(gap.before, Locate(p, tree_, *before));
  if (tree_.zones().Parent(p, gap.before) == gap.parent) return gap;
  return absl::InvalidArgumentError(
      absl::StrFormat("node %d is not a child of node %d",
                      tree_[gap.before].number, tree_[gap.parent].number));
}

absl::Status TreeDocument::Edit(Processor& p, const op::RelabelNode& edit) {
  ASSIGN_OR_RETURN(const Node node, Locate(p, tree_, edit.node));
  Labeller& labeller = tree_.labeller();
  const std::optional<xml::ExpandedName> expanded =
      xml::ParseExpandedName(edit.label);
  if (!expanded || !labeller.sees_default_namespace()) {
    ASSIGN_OR_RETURN(const trees::Name name, labeller.Intern(edit.label));
    return tree_.Rename(p, node, name);
  }
  ASSIGN_OR_RETURN(SpelledTag tag, SpellTag(p, tree_, node, *expanded));
  return tree_.Retag(p, node, tag.name, std::move(tag.attributes));
}

absl::Status TreeDocument::Edit(Processor& p, const op::AddChild& edit) {
  if (edit.label.empty() == edit.xml.empty()) {
    return absl::InvalidArgumentError("addChild takes either a label or xml");
  }
  ASSIGN_OR_RETURN(const Gap gap, LocateGap(p, edit.parent, edit.before));
  Labeller& labeller = tree_.labeller();
  DraftBuilder builder(labeller, tree_[gap.parent].scope, tree_.budget());
  RETURN_IF_ERROR(
      edit.xml.empty()
          ? builder.AddLeaf(edit.label)
          : xml::ReadFragment(edit.xml, labeller.doctype(), builder));
  return tree_.Insert(p, gap.parent, gap.before, std::move(builder.draft()));
}

absl::Status TreeDocument::Edit(Processor& p, const op::DeleteNode& edit) {
  ASSIGN_OR_RETURN(const Node node, Locate(p, tree_, edit.node));
  return tree_.Remove(p, node);
}

absl::Status TreeDocument::Edit(Processor& p, const op::SetAttribute& edit) {
  ASSIGN_OR_RETURN(const Node node, Locate(p, tree_, edit.node));
  RETURN_IF_ERROR(CheckName(edit.name));
  RETURN_IF_ERROR(CheckText(edit.value));
  xml::Attributes attributes = xml::Unpack(tree_[node].text.attributes());
  xml::SetAttribute(attributes, {edit.name, edit.value});
  return tree_.SetAttributes(p, node, xml::Pack(attributes));
}

// As in the DOM, removing an attribute that is not there is no error.
absl::Status TreeDocument::Edit(Processor& p, const op::RemoveAttribute& edit) {
  ASSIGN_OR_RETURN(const Node node, Locate(p, tree_, edit.node));
  RETURN_IF_ERROR(CheckName(edit.name));
  xml::Attributes attributes = xml::Unpack(tree_[node].text.attributes());
  if (const auto* old = xml::FindAttribute(attributes, edit.name)) {
    attributes.erase(old);
  }
  return tree_.SetAttributes(p, node, xml::Pack(attributes));
}

absl::Status TreeDocument::Edit(Processor& p, const op::SetText& edit) {
  ASSIGN_OR_RETURN(const Node node, Locate(p, tree_, edit.node));
  RETURN_IF_ERROR(CheckText(edit.text));
  if (edit.after && node == kRoot) {
    return absl::InvalidArgumentError("no text can follow the root");
  }
  const Part side = edit.after ? Part::kTail : Part::kHead;
  return tree_.SetStretch(
      p, node, side, xml::ReplaceCharacters(tree_[node].text[side], edit.text));
}

absl::StatusOr<Document::Effect> TreeDocument::Run(Processor& p,
                                                   const Operation& operation) {
  if (std::holds_alternative<op::QueryWhole>(operation)) {
    return Effect{.valid = IsValid(p)};
  }
  if (const auto* query = std::get_if<op::QueryNode>(&operation)) {
    ASSIGN_OR_RETURN(const Node node, Locate(p, tree_, query->node));
    return Effect{.valid = tree_.IsValid(p, node)};
  }
  const uint64_t rounds = tree_.zones().rounds();
  const uint64_t number = tree_.next_number();
  RETURN_IF_ERROR(std::visit(
      [&](const auto& edit) {
        if constexpr (requires { this->Edit(p, edit); }) {
          return Edit(p, edit);
        } else {
          return absl::InvalidArgumentError(
              "the document is a tree, which has nodes and no positions");
        }
      },
      operation));
  return Effect{
      .valid = IsValid(p),
      .node = tree_.next_number() == number ? 0 : number,
      .rounds = static_cast<uint32_t>(tree_.zones().rounds() - rounds)};
}

Footprint TreeDocument::footprint() const {
  return {tree_.zones().size(), tree_.bytes() + surrounding_bytes_};
}

void TreeDocument::Reclaim() {
  Processor p = machine().Start();
  tree_.Reclaim(p);
}

void TreeDocument::DescribeStorage(Description& description) const {
  trees::HierarchyReport report = tree_.zones().Report();
  description.size = footprint().size;
  description.height = report.height;
  description.zones_per_level = std::move(report.zones_per_level);
  description.active_threads = report.active_threads;
  description.memory_bytes = footprint().memory_bytes;
}

absl::Status TreeDocument::OnBegin() {
  tree_.StartRecording();
  return absl::OkStatus();
}

absl::Status TreeDocument::OnCommit(Processor& /*p*/) {
  tree_.StopRecording();
  return absl::OkStatus();
}

absl::Status TreeDocument::OnRollback(Processor& p) { return tree_.Undo(p); }

void TreeDocument::Export(absl::FunctionRef<bool(std::string_view)> write) {
  constexpr size_t kPiece = size_t{1} << 16;
  std::string out = surroundings_.prolog;
  bool wanted = true;
  const auto flush = [&] {
    wanted = wanted && write(out);
    out.clear();
  };
  const Labeller& labeller = tree_.labeller();
  std::vector<std::pair<Node, uint32_t>> open;  // With its last index.
  uint32_t index = 0;
  Processor p = machine().Start();
  tree_.zones().Walk(p, kRoot, [&](Node node, trees::Symbol, uint32_t size) {
    if (!wanted) return;
    const Element& element = tree_[node];
    out.append("<").append(labeller.NameOf(element));
    xml::WriteAttributes(element.text.attributes(), out);
    if (size == 1 && element.text.head().empty()) {
      out += "/>";
      xml::WriteStretch(element.text.tail(), out);
    } else {
      out += '>';
      xml::WriteStretch(element.text.head(), out);
      open.emplace_back(node, index + size - 1);
    }
    for (; !open.empty() && open.back().second == index; open.pop_back()) {
      const Element& closed = tree_[open.back().first];
      out.append("</").append(labeller.NameOf(closed)).append(">");
      xml::WriteStretch(closed.text.tail(), out);
      if (out.size() >= kPiece) flush();
    }
    if (out.size() >= kPiece) flush();
    ++index;
  });
  out.append("\n").append(surroundings_.ending.epilog);
  flush();
}

absl::Status TreeDocument::Snapshot(std::string& bytes) {
  SnapshotHeader header{.file_name = surroundings_.file_name,
                        .dtd_files = surroundings_.dtd_files,
                        .flaws = surroundings_.flaws,
                        .next_number = tree_.next_number()};
  header.nodes.reserve(tree_.zones().size());
  Processor p = machine().Start();
  tree_.zones().Walk(p, kRoot, [&](Node node, trees::Symbol, uint32_t) {
    header.nodes.push_back({tree_[node].number, tree_[node].line});
  });
  // Pages that stay unused cost nothing, while growing would copy.
  bytes.reserve(bytes.size() + footprint().memory_bytes -
                tree_.zones().bytes());
  WriteSnapshotHeader(header, bytes);
  Export([&](std::string_view piece) {
    bytes += piece;
    return true;
  });
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Problem>> TreeDocument::Explain(size_t limit) {
  std::vector<Problem> problems;
  for (const auto& [place, cause] : flaws_) {
    const bool is_here = place.file.name() == surroundings_.file_name;
    problems.push_back({.message = is_here ? cause : place.Say(cause),
                        .line = is_here ? place.line : 0});
  }
  Processor p = machine().Start();
  const Schema* schema = tree_.labeller().schema();
  // Without a DOCTYPE or a language, every element would be undeclared.
  const bool has_no_language = schema != nullptr && !schema->flaws().empty() &&
                               schema->dtd()->root.empty();
  if (problems.size() < limit && !has_no_language && !tree_.IsValid(p)) {
    std::vector<Finding> findings;
    if (schema != nullptr) ExplainUndeclared(p, tree_, limit, findings);
    for (Finding& finding : schema == nullptr
                                ? ExplainAutomaton(p, tree_, limit)
                                : ExplainSchema(p, tree_, limit)) {
      findings.push_back(std::move(finding));
    }
    std::vector<std::pair<uint32_t, size_t>> order;
    order.reserve(findings.size());
    for (const Finding& finding : findings) {
      order.emplace_back(tree_.zones().PreorderRank(p, finding.node),
                         order.size());
    }
    std::sort(order.begin(), order.end());
    for (const auto& [rank, index] : order) {
      if (problems.size() == limit) break;
      auto& [node, complaint] = findings[index];
      problems.push_back({.message = std::move(complaint.message),
                          .expected = std::move(complaint.expected),
                          .node = tree_[node].number,
                          .path = PathOf(p, tree_, node),
                          .line = tree_[node].line});
    }
  }
  if (problems.size() > limit) problems.resize(limit);
  return problems;
}

std::string TreeDocument::QuickReason() {
  return tree_.labeller().schema() != nullptr ? FirstReason()
                                              : Document::QuickReason();
}

absl::StatusOr<std::vector<std::string>> TreeDocument::Suggest(
    const NodeAddress& parent, const std::optional<NodeAddress>& before) {
  Processor p = machine().Start();
  ASSIGN_OR_RETURN(const Gap gap, LocateGap(p, parent, before));
  return tree_.labeller().schema() == nullptr
             ? SuggestAutomaton(p, tree_, gap.parent, gap.before)
             : SuggestSchema(p, tree_, gap.parent, gap.before);
}

std::vector<std::string> TreeDocument::Labels() {
  std::vector<std::string> labels;
  if (const Schema* schema = tree_.labeller().schema()) {
    std::vector<Letter> letters;
    for (const std::vector<Letter>& namesakes : schema->hedge().namesakes) {
      letters.insert(letters.end(), namesakes.begin(), namesakes.end());
    }
    SortAndDeduplicate(letters);
    for (const Letter letter : letters) {
      for (std::string& name : schema->NamesOf(letter, *tree_[kRoot].scope)) {
        if (!name.ends_with('*')) labels.push_back(std::move(name));
      }
    }
  } else {
    const auto& known = tree_.labeller().language().automaton()->labels;
    labels.assign(known.begin() + TreeAutomaton::kUnknownLabel + 1,
                  known.end());
  }
  SortAndDeduplicate(labels);
  return labels;
}

absl::StatusOr<std::string> TreeDocument::Draw(const DrawOptions& options) {
  Processor p = machine().Start();
  return drawing::DrawZones(p, tree_.zones(), options, [&](Node node) {
    return drawing::Caption{std::string(tree_.labeller().NameOf(tree_[node])),
                            std::to_string(tree_[node].number)};
  });
}

}  // namespace hedgerow::tree
