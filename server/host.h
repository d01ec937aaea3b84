// What all the documents of one server share.

#ifndef HEDGEROW_SERVER_HOST_H_
#define HEDGEROW_SERVER_HOST_H_

#include <cstdint>
#include <memory>

#include "core/pram/machine.h"
#include "server/limits.h"
#include "server/store/journal.h"
#include "server/worker.h"

namespace hedgerow::server {

struct HostOptions {
  Limits limits;
  pram::Mode mode = pram::Mode::kMetered;
  // If not 0, a document gets a snapshot after at most so many revisions.
  uint64_t snapshot_after = 0;
};

struct Host {
  explicit Host(const HostOptions& host_options)
      : options(host_options), memory(host_options.limits.max_memory) {}

  const HostOptions options;
  MemoryLedger memory;
  std::unique_ptr<Journal> journal;  // Null if nothing is stored.
  Worker snapshots;                  // Last, since its tasks use the rest.
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_HOST_H_
