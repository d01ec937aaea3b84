#include "server/batch.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "proto/convert.h"

namespace hedgerow::server {
namespace {

void AddUp(const Metrics& part, Metrics& sum) {
  sum.work += part.work;
  sum.depth += part.depth;
  sum.processors = std::max(sum.processors, part.processors);
  sum.rounds += part.rounds;
  sum.nanos += part.nanos;
}

absl::StatusOr<Outcome> RunOne(const v1::Operation& request, Document& document,
                               Allowance& allowance) {
  ASSIGN_OR_RETURN(const Operation operation, FromProto(request));
  return allowance.Apply(document, operation);
}

absl::Status InvalidResult(Document& document) {
  const std::string reason = document.QuickReason();
  return absl::FailedPreconditionError(
      absl::StrCat("the batch would leave the document invalid",
                   reason.empty() ? "" : ": ", reason));
}

absl::StatusOr<BatchResult> RunAll(const v1::ApplyRequest& request,
                                   Document& document, Allowance& allowance) {
  BatchResult result;
  Outcome total;
  for (const v1::Operation& operation : request.operations()) {
    const auto outcome = RunOne(operation, document, allowance);
    if (!outcome.ok()) {
      return absl::Status(
          outcome.status().code(),
          absl::StrCat("operation ", result.response.steps_size() + 1, ": ",
                       outcome.status().message()));
    }
    v1::Step& step = *result.response.add_steps();
    step.set_valid(outcome->valid);
    step.set_node(outcome->node);
    if (outcome->node != 0) total.node = outcome->node;
    AddUp(outcome->metrics, total.metrics);
    if (!operation.has_query()) AddToChange(operation, *outcome, result.change);
  }
  ASSIGN_OR_RETURN(const Outcome whole, document.Apply(op::QueryWhole{}));
  if (request.require_valid() && !whole.valid) return InvalidResult(document);
  total.valid = whole.valid;
  total.metrics.algorithm = whole.metrics.algorithm;
  AddUp(whole.metrics, total.metrics);
  ToProto(total, result.response);
  return result;
}

}  // namespace

absl::StatusOr<BatchResult> RunBatch(const v1::ApplyRequest& request,
                                     Document& document, Allowance& allowance) {
  if (request.has_expect_revision() &&
      request.expect_revision() != document.revision()) {
    return absl::AbortedError(
        absl::StrFormat("%s is at revision %d, not %d", request.document(),
                        document.revision(), request.expect_revision()));
  }
  RETURN_IF_ERROR(document.Begin());
  absl::StatusOr<BatchResult> result = RunAll(request, document, allowance);
  const bool keep = result.ok() && !request.dry_run();
  if (const absl::Status end = keep ? document.Commit() : document.Rollback();
      !end.ok()) {
    return absl::InternalError(
        absl::StrCat("the batch could not be ended: ", end.message()));
  }
  if (result.ok()) {
    result->response.set_revision(document.revision());
    if (!keep) result->change.Clear();
  }
  return result;
}

void AddToChange(const v1::Operation& edit, const Outcome& outcome,
                 v1::WatchResponse& change) {
  change.set_revision(outcome.revision);
  change.set_valid(outcome.valid);
  *change.add_operations() = edit;
  if (outcome.node != 0) change.add_nodes(outcome.node);
}

}  // namespace hedgerow::server
