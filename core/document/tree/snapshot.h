// The stored form of a tree document: a header, then the document as Export
// writes it. Stores keep these bytes for ever.
//
// A number is a base-128 varint, low digits first. A string is its size, then
// its bytes. The header is:
//
//   "tree1"
//   string   the file's name
//   number   of DTD files; for each, its identifier and its bytes as strings
//   number   of flaws in the body; for each: file, line, cause
//   number   the next unused node number
//   number   of nodes; for each in document order: its number, its line

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_SNAPSHOT_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_SNAPSHOT_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/xml/dtd.h"

namespace hedgerow::tree {

struct SnapshotHeader {
  struct Origin {
    uint64_t number;
    uint64_t line;
  };

  std::string file_name;
  NamedFiles dtd_files;
  std::vector<xml::Flaw> flaws;
  uint64_t next_number = 0;
  std::vector<Origin> nodes;
};

void WriteSnapshotHeader(const SnapshotHeader& header, std::string& bytes);
// Leaves the XML in `bytes`. DATA_LOSS unless the header is whole, and its node
// numbers are distinct and below the next one.
absl::StatusOr<SnapshotHeader> ReadSnapshotHeader(std::string_view& bytes);

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_SNAPSHOT_H_
