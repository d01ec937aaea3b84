// From the messages of a Load call to a document.

#ifndef HEDGEROW_SERVER_LOAD_H_
#define HEDGEROW_SERVER_LOAD_H_

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/hosted_document.h"
#include "server/limits.h"

namespace hedgerow::server {

// `request` is the first message, and `read` gives the others. Their bytes are
// charged to `account` as they arrive.
absl::StatusOr<std::unique_ptr<Document>> LoadDocument(
    v1::LoadRequest& request, absl::FunctionRef<bool(v1::LoadRequest&)> read,
    const DocumentIdentity& identity, const Limits& limits,
    MemoryAccount& account);

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_LOAD_H_
