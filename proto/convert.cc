#include "proto/convert.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow {
namespace {

constexpr std::string_view kUnreadableDocument = "unreadable-document";
constexpr std::string_view kBadLanguage = "bad-language";

absl::Status Missing(const char* operation, const char* fields) {
  return absl::InvalidArgumentError(absl::StrCat(operation, " needs ", fields));
}

Range RangeOf(const v1::Range& range) { return {range.begin(), range.end()}; }

template <typename Request>
std::optional<NodeAddress> NodeOf(const Request& request) {
  if (request.has_node()) return request.node();
  if (request.has_path()) return request.path();
  return std::nullopt;
}

absl::StatusOr<Operation> Convert(const v1::RelabelRequest& relabel) {
  if (relabel.has_position()) {
    return op::RelabelPosition{relabel.position(), relabel.label()};
  }
  std::optional<NodeAddress> node = NodeOf(relabel);
  if (!node) return Missing("relabel", R"("node", "path" or "position")");
  return op::RelabelNode{*std::move(node), relabel.label()};
}

absl::StatusOr<Operation> Convert(const v1::AddChildRequest& add) {
  ASSIGN_OR_RETURN(NodeAddress parent, ParentOf(add));
  if (add.label().empty() && add.xml().empty()) {
    return Missing("addChild", R"("label" or "xml")");
  }
  return op::AddChild{std::move(parent), SuccessorOf(add), add.label(),
                      add.xml()};
}

absl::StatusOr<Operation> Convert(const v1::InsertRequest& insert) {
  if (!insert.has_position()) return Missing("insert", R"("position")");
  return op::Insert{insert.position(), insert.text()};
}

absl::StatusOr<Operation> Convert(const v1::DeleteRequest& request) {
  if (request.has_range()) return op::DeleteRange{RangeOf(request.range())};
  std::optional<NodeAddress> node = NodeOf(request);
  if (!node) return Missing("delete", R"("node", "path" or "range")");
  return op::DeleteNode{*std::move(node)};
}

absl::StatusOr<Operation> Convert(const v1::QueryRequest& query) {
  if (query.has_range()) return op::QueryRange{RangeOf(query.range())};
  std::optional<NodeAddress> node = NodeOf(query);
  if (!node) return op::QueryWhole{};
  return op::QueryNode{*std::move(node)};
}

absl::StatusOr<Operation> Convert(const v1::Replace& replace) {
  if (!replace.has_range()) return Missing("replace", R"("range")");
  return op::Replace{RangeOf(replace.range()), replace.text()};
}

absl::StatusOr<Operation> Convert(const v1::SetAttribute& set) {
  std::optional<NodeAddress> node = NodeOf(set);
  if (!node) return Missing("setAttribute", R"("node" or "path")");
  return op::SetAttribute{*std::move(node), set.name(), set.value()};
}

absl::StatusOr<Operation> Convert(const v1::RemoveAttribute& remove) {
  std::optional<NodeAddress> node = NodeOf(remove);
  if (!node) return Missing("removeAttribute", R"("node" or "path")");
  return op::RemoveAttribute{*std::move(node), remove.name()};
}

absl::StatusOr<Operation> Convert(const v1::SetText& set) {
  std::optional<NodeAddress> node = NodeOf(set);
  if (!node) return Missing("setText", R"("node" or "path")");
  return op::SetText{*std::move(node), set.after(), set.text()};
}

// Ignoring the name would edit another document than the caller meant.
template <typename Request>
absl::StatusOr<Operation> ConvertUnnamed(const Request& request) {
  if (request.document().empty()) return Convert(request);
  return absl::InvalidArgumentError(
      R"(an operation takes no "document"; the call names it)");
}

}  // namespace

std::string AsWireText(std::string_view text) {
  std::string result;
  while (true) {
    const size_t good = utf8::ValidPrefix(text);
    result += text.substr(0, good);
    if (good == text.size()) return result;
    result += '?';
    text.remove_prefix(good + 1);
  }
}

absl::StatusOr<Operation> FromProto(const v1::Operation& operation) {
  switch (operation.kind_case()) {
    case v1::Operation::kRelabel:
      return ConvertUnnamed(operation.relabel());
    case v1::Operation::kAddChild:
      return ConvertUnnamed(operation.add_child());
    case v1::Operation::kInsert:
      return ConvertUnnamed(operation.insert());
    case v1::Operation::kDelete:
      return ConvertUnnamed(operation.delete_());
    case v1::Operation::kQuery:
      return ConvertUnnamed(operation.query());
    case v1::Operation::kReplace:
      return Convert(operation.replace());
    case v1::Operation::kSetAttribute:
      return Convert(operation.set_attribute());
    case v1::Operation::kRemoveAttribute:
      return Convert(operation.remove_attribute());
    case v1::Operation::kSetText:
      return Convert(operation.set_text());
    case v1::Operation::KIND_NOT_SET:
      break;
  }
  return Missing("an operation",
                 "one of relabel, addChild, insert, delete, query, replace, "
                 "setAttribute, removeAttribute or setText");
}

void ToProto(const Metrics& metrics, v1::Metrics& out) {
  out.set_work(metrics.work);
  out.set_depth(metrics.depth);
  out.set_processors(metrics.processors);
  out.set_rounds(metrics.rounds);
  out.set_nanos(metrics.nanos);
  out.mutable_algorithm()->assign(metrics.algorithm);
}

v1::Language ToProto(const std::string& name, const LanguageSummary& summary) {
  v1::Language language;
  language.set_name(AsWireText(name));
  language.set_kind(summary.kind == LanguageKind::kTree ? v1::KIND_TREE
                                                        : v1::KIND_STRING);
  language.set_language_class(summary.language_class);
  language.set_states(summary.states);
  language.set_symbols(summary.symbols);
  language.set_algorithm(summary.algorithm);
  for (const std::string& note : summary.notes) {
    language.add_notes(AsWireText(note));
  }
  return language;
}

v1::Problem ToProto(const Problem& problem) {
  v1::Problem out;
  out.set_message(AsWireText(problem.message));
  for (const std::string& expected : problem.expected) {
    out.add_expected(AsWireText(expected));
  }
  if (problem.node != 0) {
    out.set_node(problem.node);
    out.set_path(AsWireText(problem.path));
  }
  if (problem.position) out.set_position(*problem.position);
  out.set_line(problem.line);
  out.set_column(problem.column);
  return out;
}

v1::Error ToProto(const absl::Status& status) {
  v1::Error error;
  error.set_code(absl::StatusCodeToString(status.code()));
  error.set_message(AsWireText(std::string{status.message()}));
  return error;
}

absl::Status FromProto(const v1::Error& error) {
  using Code = absl::StatusCode;
  for (int number = 1; number <= static_cast<int>(Code::kUnauthenticated);
       ++number) {
    const auto code = static_cast<Code>(number);
    if (absl::StatusCodeToString(code) == error.code())
      return {code, error.message()};
  }
  return absl::UnknownError(error.message());
}

std::string_view FaultTrailer(const absl::Status& status) {
  switch (FaultOf(status)) {
    case Fault::kUnreadableDocument:
      return kUnreadableDocument;
    case Fault::kBadLanguage:
      return kBadLanguage;
    case Fault::kRequest:
      break;
  }
  return {};
}

absl::Status StatusFromWire(absl::StatusCode code, const std::string& message,
                            std::string_view fault_trailer) {
  if (fault_trailer == kUnreadableDocument) {
    return UnreadableDocumentError(message);
  }
  if (fault_trailer == kBadLanguage) return BadLanguageError(message);
  return {code, message};
}

}  // namespace hedgerow
