// Durable records under numeric keys. Names and content reach a store only
// inside a record's bytes.

#ifndef HEDGEROW_SERVER_STORE_STORE_H_
#define HEDGEROW_SERVER_STORE_STORE_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

namespace hedgerow::server {

// These numbers are stored. Languages, documents and snapshots draw their ids
// from one counter.
enum class RecordKind {
  kLanguage = 1,      // owner: its id
  kDocument = 2,      // owner: its id
  kSnapshotPart = 3,  // owner: the snapshot; number: the part
  kChange = 4,        // owner: the document; number: the revision
  kReceipt = 5,       // owner: the document; number: the revision
};

// An owner's records of one kind, numbered from `first` to `last`.
struct Extent {
  RecordKind kind;
  int64_t owner = 0;
  int64_t first = 0;
  int64_t last = INT64_MAX;
};

// Adds or replaces a record.
struct Put {
  RecordKind kind;
  int64_t owner = 0;
  int64_t number = 0;
  std::string bytes;
};

// An Extent erases its records.
using Mutation = std::variant<Put, Extent>;

// Reads see only what is durable. DATA_LOSS means damage.
class Store {
 public:
  virtual ~Store() = default;

  // Makes all the mutations durable, in order, or none. One call at a time.
  virtual absl::Status Write(const std::vector<Mutation>& mutations) = 0;

  // The rest are thread-safe.

  // Visits the records in order, as they were at one moment, up to an error.
  virtual absl::Status Scan(
      const Extent& extent,
      absl::FunctionRef<absl::Status(int64_t number, std::string_view bytes)>
          visit) = 0;
  // All that the store holds, by kind and then by owner.
  virtual absl::StatusOr<std::vector<Extent>> Extents() = 0;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_STORE_STORE_H_
