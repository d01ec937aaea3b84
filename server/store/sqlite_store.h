// The store as one SQLite file in a folder: a write-ahead log, synced at each
// commit, and a checksum on each record.

#ifndef HEDGEROW_SERVER_STORE_SQLITE_STORE_H_
#define HEDGEROW_SERVER_STORE_SQLITE_STORE_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace hedgerow::server {

inline constexpr char kStoreFileName[] = "hedgerow.db";
// Covers the table, the records and the bytes of snapshots.
inline constexpr int kStoreVersion = 1;

// Makes the folder and the store if they are missing. Refuses a folder that
// another server has open, and a store that is newer or damaged. The files of
// an existing store stay as they are until the first Write.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(
    const std::string& folder);

// Copies the store in `folder`, as it is at one moment, into a folder that has
// none. A server may be using it meanwhile.
absl::Status BackUpSqliteStore(const std::string& folder,
                               const std::string& target_folder);

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_STORE_SQLITE_STORE_H_
