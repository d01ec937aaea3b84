// Between the API's messages and the core's types.

#ifndef HEDGEROW_PROTO_CONVERT_H_
#define HEDGEROW_PROTO_CONVERT_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "core/document/operation.h"
#include "core/languages/language.h"
#include "hedgerow/v1/service.pb.h"

namespace hedgerow {

// How many problems Explain gives unless asked for another number.
inline constexpr size_t kDefaultProblemLimit = 100;

// `text` with "?" for each byte that is not UTF-8, which Protobuf refuses.
std::string AsWireText(std::string_view text);

// INVALID_ARGUMENT names a field that is missing.
absl::StatusOr<Operation> FromProto(const v1::Operation& operation);

// The parent in an AddChildRequest or a SuggestRequest.
template <typename Request>
absl::StatusOr<NodeAddress> ParentOf(const Request& request) {
  if (request.has_parent()) return NodeAddress(request.parent());
  if (request.has_parent_path()) return NodeAddress(request.parent_path());
  return absl::InvalidArgumentError(R"("parent" or "parentPath" is missing)");
}

// The sibling that such a request's place lies before, if any.
template <typename Request>
std::optional<NodeAddress> SuccessorOf(const Request& request) {
  if (request.has_before()) return request.before();
  if (request.has_before_path()) return request.before_path();
  return std::nullopt;
}

void ToProto(const Metrics& metrics, v1::Metrics& out);

// Fills a Result, or any reply that begins like one.
template <typename Reply>
void ToProto(const Outcome& outcome, Reply& reply) {
  reply.set_revision(outcome.revision);
  reply.set_valid(outcome.valid);
  reply.set_node(outcome.node);
  ToProto(outcome.metrics, *reply.mutable_metrics());
}

v1::Language ToProto(const std::string& name, const LanguageSummary& summary);
v1::Problem ToProto(const Problem& problem);
v1::Error ToProto(const absl::Status& status);
absl::Status FromProto(const v1::Error& error);

// The trailer that carries an error's Fault.
inline constexpr char kFaultTrailer[] = "hedgerow-fault";
// The trailer's value for `status`; empty if it needs none.
std::string_view FaultTrailer(const absl::Status& status);
absl::Status StatusFromWire(absl::StatusCode code, const std::string& message,
                            std::string_view fault_trailer);

}  // namespace hedgerow

#endif  // HEDGEROW_PROTO_CONVERT_H_
