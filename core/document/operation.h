// The edits and queries that a document takes, and what comes back.

#ifndef HEDGEROW_CORE_DOCUMENT_OPERATION_H_
#define HEDGEROW_CORE_DOCUMENT_OPERATION_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace hedgerow {

// A node's number, or its path, such as /book/chapter[2].
using NodeAddress = std::variant<uint64_t, std::string>;

// Half-open, in code points.
struct Range {
  uint64_t begin = 0;
  uint64_t end = 0;
};

// All text is UTF-8.
namespace op {

struct RelabelNode {
  NodeAddress node;
  std::string label;
};
// Gives either a label or an XML fragment.
struct AddChild {
  NodeAddress parent;
  std::optional<NodeAddress> before;
  std::string label;
  std::string xml;
};
struct DeleteNode {
  NodeAddress node;
};
struct SetAttribute {
  NodeAddress node;
  std::string name;
  std::string value;
};
struct RemoveAttribute {
  NodeAddress node;
  std::string name;
};
// The text before the node's first child or, if `after`, up to its next
// sibling.
struct SetText {
  NodeAddress node;
  bool after = false;
  std::string text;
};
struct QueryNode {
  NodeAddress node;
};

struct RelabelPosition {
  uint64_t position = 0;
  std::string label;
};
struct Insert {
  uint64_t position = 0;
  std::string text;
};
struct Replace {
  Range range;
  std::string text;
};
struct DeleteRange {
  Range range;
};
struct QueryRange {
  Range range;
};

struct QueryWhole {};

}  // namespace op

using Operation =
    std::variant<op::QueryWhole, op::RelabelNode, op::AddChild, op::DeleteNode,
                 op::SetAttribute, op::RemoveAttribute, op::SetText,
                 op::QueryNode, op::RelabelPosition, op::Insert, op::Replace,
                 op::DeleteRange, op::QueryRange>;

inline bool IsQuery(const Operation& operation) {
  return std::holds_alternative<op::QueryWhole>(operation) ||
         std::holds_alternative<op::QueryNode>(operation) ||
         std::holds_alternative<op::QueryRange>(operation);
}

struct Metrics {
  uint64_t work = 0;
  uint64_t depth = 0;
  uint64_t processors = 0;
  uint32_t rounds = 0;
  uint64_t nanos = 0;
  std::string_view algorithm;  // Static storage.
};

struct Outcome {
  uint64_t revision = 0;
  // The whole document's verdict after an edit; the asked part's for a query.
  bool valid = false;
  uint64_t node = 0;  // The node added, or 0.
  Metrics metrics;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_OPERATION_H_
