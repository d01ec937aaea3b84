#include "server/load.h"

#include <string>
#include <utility>

#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/document/planner.h"

namespace hedgerow::server {

absl::StatusOr<std::unique_ptr<Document>> LoadDocument(
    v1::LoadRequest& request, absl::FunctionRef<bool(v1::LoadRequest&)> read,
    const DocumentIdentity& identity, const Limits& limits,
    MemoryAccount& account) {
  LoadSource source{
      request.file_name().empty() ? identity.name : request.file_name(),
      request.encoding()};
  std::unique_ptr<DocumentLoader> loader;
  const auto start = [&]() -> absl::Status {
    if (loader != nullptr) return absl::OkStatus();
    ASSIGN_OR_RETURN(loader, StartLoad(identity.language, std::move(source),
                                       identity.options));
    return absl::OkStatus();
  };
  uint64_t size = 0;
  const auto charge = [&](size_t bytes) {
    size += bytes;
    if (size <= limits.max_document_size) return account.TrySet(size);
    return OverLimit("the file's size", size, "--max-document-size",
                     limits.max_document_size);
  };

  bool more = false;
  do {
    RETURN_IF_ERROR(CheckCancelled());
    for (const v1::File& piece : request.named_files()) {
      if (loader != nullptr) {
        return absl::InvalidArgumentError("named files must come before data");
      }
      const bool is_new = !source.named.contains(piece.name());
      RETURN_IF_ERROR(
          charge(piece.content().size() + (is_new ? piece.name().size() : 0)));
      source.named[piece.name()] += piece.content();
    }
    if (!request.data().empty()) {
      RETURN_IF_ERROR(charge(request.data().size()));
      RETURN_IF_ERROR(start());
      RETURN_IF_ERROR(loader->Feed(request.data()));
    }
    more = request.more();
  } while (read(request));
  RETURN_IF_ERROR(CheckCancelled());
  if (more) return absl::AbortedError("the load was cut short");
  RETURN_IF_ERROR(start());
  return loader->Finish();
}

}  // namespace hedgerow::server
