// The commands that make one edit or ask one question.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/places.h"
#include "core/base/status.h"

namespace hedgerow::cli {
namespace {

absl::StatusOr<Exit> Relabel(const Invocation& call) {
  v1::RelabelRequest request;
  request.set_document(call.Text("DOC"));
  request.set_label(call.Text("LABEL"));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  if (const std::string place = call.Text("PLACE"); IsPath(place)) {
    request.set_path(place);
  } else {
    ASSIGN_OR_RETURN(const uint64_t number,
                     NumberIn(place, "a node's number, a path or a position"));
    ASSIGN_OR_RETURN(const auto document, client->Describe(request.document()));
    if (document.kind() == v1::KIND_TREE) {
      request.set_node(number);
    } else {
      request.set_position(number);
    }
  }
  ASSIGN_OR_RETURN(const auto reply, client->Relabel(request));
  return Print(call, reply, OutcomeText(reply));
}

absl::StatusOr<Exit> AddChild(const Invocation& call) {
  ASSIGN_OR_RETURN(auto request, PlaceRequest<v1::AddChildRequest>(call));
  if (call.Has("--xml")) {
    request.set_xml(call.Text("LABEL"));
  } else {
    request.set_label(call.Text("LABEL"));
  }
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->AddChild(request));
  return Print(call, reply, OutcomeText(reply));
}

absl::StatusOr<Exit> Insert(const Invocation& call) {
  v1::InsertRequest request;
  request.set_document(call.Text("DOC"));
  ASSIGN_OR_RETURN(const auto position, call.Number("POSITION"));
  request.set_position(*position);
  request.set_text(call.Text("TEXT"));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Insert(request));
  return Print(call, reply, OutcomeText(reply));
}

absl::StatusOr<Exit> Delete(const Invocation& call) {
  v1::DeleteRequest request;
  request.set_document(call.Text("DOC"));
  RETURN_IF_ERROR(SetPart(call.Text("PART"), request));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Delete(request));
  return Print(call, reply, OutcomeText(reply));
}

absl::StatusOr<Exit> Query(const Invocation& call) {
  v1::QueryRequest request;
  request.set_document(call.Text("DOC"));
  if (call.Has("PART")) RETURN_IF_ERROR(SetPart(call.Text("PART"), request));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Query(request));
  return Print(call, reply, OutcomeText(reply), ExitFor(reply.valid()));
}

std::string PlaceText(const v1::Problem& problem) {
  std::string place = problem.has_position()
                          ? absl::StrCat("position ", problem.position())
                          : absl::StrCat("node ", problem.node());
  if (!problem.path().empty()) absl::StrAppend(&place, " ", problem.path());
  if (problem.line() != 0) absl::StrAppend(&place, ", line ", problem.line());
  if (problem.column() != 0) {
    absl::StrAppend(&place, ", column ", problem.column());
  }
  return place;
}

absl::StatusOr<Exit> Explain(const Invocation& call) {
  v1::ExplainRequest request;
  request.set_document(call.Text("DOC"));
  ASSIGN_OR_RETURN(const auto limit, call.Number("--limit"));
  request.set_limit(std::min<uint64_t>(limit.value_or(0), UINT32_MAX));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Explain(request));
  std::string text = absl::StrCat(VerdictText(reply.valid()), " at revision ",
                                  reply.revision(), "\n");
  for (const v1::Problem& problem : reply.problems()) {
    const bool placed = problem.has_position() || problem.has_node();
    absl::StrAppend(&text, placed ? PlaceText(problem) + ": " : "",
                    ProblemText(problem), "\n");
  }
  return Print(call, reply, text, ExitFor(reply.valid()));
}

absl::StatusOr<Exit> Suggest(const Invocation& call) {
  ASSIGN_OR_RETURN(const auto request, PlaceRequest<v1::SuggestRequest>(call));
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  ASSIGN_OR_RETURN(const auto reply, client->Suggest(request));
  if (reply.labels().empty()) {
    Hint("no label fits there; try another PARENT or --before");
  }
  std::string text;
  for (const std::string& label : reply.labels()) {
    absl::StrAppend(&text, label, "\n");
  }
  return Print(call, reply, text);
}

}  // namespace

std::vector<Command> OperationCommands() {
  const Parameter document = DocumentParameter();
  const Parameter parent{"PARENT", Parameter::kRequired,
                         "A node's number or path"};
  const Parameter before{"--before", Parameter::kOptional,
                         "The child to go before (default: last)", "NODE"};
  constexpr char kPart[] = "A node's number or path, or a range BEGIN:END";
  return {
      {"relabel",
       "Rename a node, or replace the symbol at a position",
       "relabel mime '/mime-info/mime-type[2]/comment[1]' acronym",
       {document,
        {"PLACE", Parameter::kRequired,
         "A node's number or path, or a position"},
        {"LABEL", Parameter::kRequired, "The new name or symbol"}},
       Relabel},
      {"add-child",
       "Add a node to a tree",
       "add-child mime 2 comment --before 3",
       {document,
        parent,
        {"LABEL", Parameter::kRequired, "The new node's name"},
        before,
        {"--xml", Parameter::kFlag, "LABEL is an element written as XML"}},
       AddChild},
      {"insert",
       "Put text before a position of a string",
       "insert data 3 ', 4'",
       {document,
        {"POSITION", Parameter::kRequired,
         "In code points from 0; the length appends"},
        TextParameter()},
       Insert},
      {"delete",
       "Delete a subtree or a range",
       "delete data 3:6",
       {document, {"PART", Parameter::kRequired, kPart}},
       Delete},
      {"query",
       "Give the verdict on a document, a subtree or a substring",
       "query mime 2",
       {document, {"PART", Parameter::kOptional, kPart}},
       Query},
      {"explain",
       "Say where and why a document is invalid",
       "explain mime",
       {document,
        {"--limit", Parameter::kOptional,
         "The most problems to show (default: 100)", "N"}},
       Explain},
      {"suggest",
       "List the labels that fit at a place",
       "suggest mime 2 --before 3",
       {document, parent, before},
       Suggest},
  };
}

}  // namespace hedgerow::cli
