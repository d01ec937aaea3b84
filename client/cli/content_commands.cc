// The commands that change text or attributes. These operations have no RPC of
// their own, so each is a short Edit call.

#include <string>
#include <vector>

#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/places.h"
#include "core/base/status.h"
#include "proto/convert.h"

namespace hedgerow::cli {
namespace {

absl::StatusOr<Exit> RunOne(const Invocation& call,
                            const v1::Operation& operation) {
  v1::EditRequest request;
  *request.add_operations() = operation;
  ASSIGN_OR_RETURN(const auto client, call.Connect());
  const auto stream = client->Edit(call.Text("DOC"));
  stream->Send(request);
  stream->EndRequests();
  v1::EditResponse response;
  for (v1::EditResponse next; stream->Receive(next);) response = next;
  RETURN_IF_ERROR(stream->Finish());
  if (response.results_size() != 1)
    return absl::InternalError("the server did not answer the edit");
  const v1::Result& result = response.results(0);
  if (result.has_error()) return FromProto(result.error());
  return Print(call, result, OutcomeText(result));
}

absl::StatusOr<Exit> Replace(const Invocation& call) {
  v1::Operation operation;
  v1::Replace& replace = *operation.mutable_replace();
  ASSIGN_OR_RETURN(*replace.mutable_range(), RangeIn(call.Text("RANGE")));
  replace.set_text(call.Text("TEXT"));
  return RunOne(call, operation);
}

absl::StatusOr<Exit> SetText(const Invocation& call) {
  v1::Operation operation;
  v1::SetText& set = *operation.mutable_set_text();
  RETURN_IF_ERROR(SetNode(call.Text("NODE"), set));
  set.set_after(call.Has("--after"));
  set.set_text(call.Text("TEXT"));
  return RunOne(call, operation);
}

absl::StatusOr<Exit> SetAttribute(const Invocation& call) {
  v1::Operation operation;
  v1::SetAttribute& set = *operation.mutable_set_attribute();
  RETURN_IF_ERROR(SetNode(call.Text("NODE"), set));
  set.set_name(call.Text("ATTRIBUTE"));
  set.set_value(call.Text("TEXT"));
  return RunOne(call, operation);
}

absl::StatusOr<Exit> RemoveAttribute(const Invocation& call) {
  v1::Operation operation;
  v1::RemoveAttribute& remove = *operation.mutable_remove_attribute();
  RETURN_IF_ERROR(SetNode(call.Text("NODE"), remove));
  remove.set_name(call.Text("ATTRIBUTE"));
  return RunOne(call, operation);
}

}  // namespace

std::vector<Command> ContentCommands() {
  const Parameter document = DocumentParameter();
  const Parameter node{"NODE", Parameter::kRequired, "A node's number or path"};
  const Parameter attribute{"ATTRIBUTE", Parameter::kRequired,
                            "Its name, as the document writes it"};
  const Parameter text = TextParameter();
  return {
      {"replace",
       "Put text in place of a range of a string",
       "replace data 3:4 '[]'",
       {document,
        {"RANGE", Parameter::kRequired, "BEGIN:END, in code points from 0"},
        text},
       Replace},
      {"set-text",
       "Set the text before a node's first child",
       "set-text mime 3 'Atari 2600 ROM'",
       {document,
        node,
        text,
        {"--after", Parameter::kFlag,
         "Set the text after the node instead, up to its next sibling"}},
       SetText},
      {"set-attribute",
       "Give a node an attribute, or change its value",
       "set-attribute mime 3 xml:lang en",
       {document, node, attribute, text},
       SetAttribute},
      {"remove-attribute",
       "Take an attribute off a node",
       "remove-attribute mime 3 xml:lang",
       {document, node, attribute},
       RemoveAttribute},
  };
}

}  // namespace hedgerow::cli
