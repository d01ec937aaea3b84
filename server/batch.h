// An Apply call's work on a document: all of its operations, or none.

#ifndef HEDGEROW_SERVER_BATCH_H_
#define HEDGEROW_SERVER_BATCH_H_

#include "absl/status/statusor.h"
#include "core/document/document.h"
#include "hedgerow/v1/service.pb.h"
#include "server/allowance.h"

namespace hedgerow::server {

struct BatchResult {
  v1::ApplyResponse response;
  // Has no operations if the document is as it was.
  v1::WatchResponse change;
};

// Heeds all of the request but its id.
absl::StatusOr<BatchResult> RunBatch(const v1::ApplyRequest& request,
                                     Document& document, Allowance& allowance);

// Adds an edit to the change that it is part of.
void AddToChange(const v1::Operation& edit, const Outcome& outcome,
                 v1::WatchResponse& change);

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_BATCH_H_
