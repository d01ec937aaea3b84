// Nodes, positions and ranges as a command line spells them.

#ifndef HEDGEROW_CLIENT_CLI_PLACES_H_
#define HEDGEROW_CLIENT_CLI_PLACES_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "client/cli/command.h"
#include "core/base/status.h"

namespace hedgerow::cli {

inline bool IsPath(const std::string& text) { return text.starts_with('/'); }

// Each gives INVALID_ARGUMENT, with what is wanted, for any other text.
absl::StatusOr<uint64_t> NumberIn(const std::string& text, const char* wanted);
absl::StatusOr<uint64_t> NodeIn(const std::string& text);
absl::StatusOr<v1::Range> RangeIn(const std::string& text);

// Sets a request's node or path.
template <typename Request>
absl::Status SetNode(const std::string& text, Request& request) {
  if (IsPath(text)) {
    request.set_path(text);
  } else {
    ASSIGN_OR_RETURN(const uint64_t node, NodeIn(text));
    request.set_node(node);
  }
  return absl::OkStatus();
}

// Sets a DeleteRequest's or a QueryRequest's node, path or range.
template <typename Request>
absl::Status SetPart(const std::string& text, Request& request) {
  if (IsPath(text) || text.find(':') == text.npos)
    return SetNode(text, request);
  ASSIGN_OR_RETURN(*request.mutable_range(), RangeIn(text));
  return absl::OkStatus();
}

// An AddChildRequest or a SuggestRequest for the place that `call` names.
template <typename Request>
absl::StatusOr<Request> PlaceRequest(const Invocation& call) {
  Request request;
  request.set_document(call.Text("DOC"));
  if (const std::string parent = call.Text("PARENT"); IsPath(parent)) {
    request.set_parent_path(parent);
  } else {
    ASSIGN_OR_RETURN(const uint64_t node, NodeIn(parent));
    request.set_parent(node);
  }
  if (const std::string before = call.Text("--before"); IsPath(before)) {
    request.set_before_path(before);
  } else if (call.Has("--before")) {
    ASSIGN_OR_RETURN(const uint64_t node, NodeIn(before));
    request.set_before(node);
  }
  return request;
}

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_PLACES_H_
