#include "core/document/tree/paths.h"

#include <charconv>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"

namespace hedgerow::tree {
namespace {

bool ParseStep(std::string_view text, PathStep& step) {
  const size_t open = text.find('[');
  step.name = text.substr(0, open);
  if (step.name != "*" && !xml::IsQualifiedName(step.name)) return false;
  if (open == std::string_view::npos) return true;
  if (!text.ends_with(']')) return false;
  const auto [end, error] =
      std::from_chars(text.data() + open + 1, &text.back(), step.position);
  return error == std::errc() && end == &text.back() && step.position > 0;
}

Node Follow(Processor& p, const ElementTree& tree, Node parent,
            const PathStep& step) {
  if (step.position > tree.zones().size()) return kNoNode;
  const uint32_t index = step.position - 1;
  if (parent == kNoNode) {
    const bool fits =
        step.name == "*" || step.name == tree.labeller().NameOf(tree[kRoot]);
    return fits && index == 0 ? kRoot : kNoNode;
  }
  if (step.name == "*") return tree.zones().Child(p, parent, index);
  const std::optional<trees::Name> name = tree.labeller().Find(step.name);
  return name ? tree.zones().NamedChild(p, parent, *name, index) : kNoNode;
}

}  // namespace

absl::StatusOr<std::vector<PathStep>> ParsePath(std::string_view path) {
  std::vector<PathStep> steps;
  size_t at = 0;
  do {
    const size_t end = path.find('/', at + 1);
    if (!path.starts_with('/') ||
        !ParseStep(path.substr(at + 1, end - at - 1), steps.emplace_back())) {
      return absl::InvalidArgumentError(
          xml::Quote(path) +
          " is not a path like /book/chapter[2], with positions from 1");
    }
    at = end;
  } while (at != std::string_view::npos);
  return steps;
}

absl::StatusOr<Node> Locate(Processor& p, const ElementTree& tree,
                            const NodeAddress& address) {
  if (const uint64_t* number = std::get_if<uint64_t>(&address)) {
    const Node node = tree.Find(p, *number);
    if (node != kNoNode) return node;
    return absl::NotFoundError(
        absl::StrFormat("the document has no node %d", *number));
  }
  const std::string& path = std::get<std::string>(address);
  ASSIGN_OR_RETURN(const std::vector<PathStep> steps, ParsePath(path));
  Node node = kNoNode;
  for (const PathStep& step : steps) {
    node = Follow(p, tree, node, step);
    if (node == kNoNode) {
      const size_t end = path.find('/', step.name.data() - path.data());
      return absl::NotFoundError("the document has no node " +
                                 path.substr(0, end));
    }
  }
  return node;
}

std::string PathOf(Processor& p, const ElementTree& tree, Node node) {
  const trees::ZoneTree& zones = tree.zones();
  std::vector<std::string> steps;
  while (node != kNoNode) {
    if (steps.size() == kLongestPath) return "";
    const Node parent = zones.Parent(p, node);
    std::string& step = steps.emplace_back(tree.labeller().NameOf(tree[node]));
    if (parent != kNoNode) {
      const uint32_t index = zones.NamedIndex(p, node);
      if (index > 0 ||
          zones.NamedChild(p, parent, tree[node].symbol.name, 1) != kNoNode) {
        absl::StrAppendFormat(&step, "[%d]", index + 1);
      }
    }
    node = parent;
  }
  return "/" + absl::StrJoin(steps.rbegin(), steps.rend(), "/");
}

}  // namespace hedgerow::tree
