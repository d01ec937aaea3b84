// Finds and reads the files that a schema or an XML document names. Only a
// client does this; nothing comes from the network.

#ifndef HEDGEROW_CORE_XML_DISK_H_
#define HEDGEROW_CORE_XML_DISK_H_

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/xml/files.h"

namespace hedgerow::xml {

// DTD parts (.dtd, .mod, .ent) and whatever an XML catalog maps may be
// anywhere. Any other file must lie under the first file's folder, the current
// folder or one of `allowed`.
class Disk {
 public:
  Disk(const std::string& first, const std::vector<std::string>& allowed);

  // NOT_FOUND if the file is missing or may not be read.
  absl::StatusOr<std::string> Read(const FileReference& reference);
  // What to say of the first file that might not be read; empty if none.
  const std::string& refusal() const { return refusal_; }

 private:
  absl::StatusOr<std::filesystem::path> Locate(const FileReference& reference);
  bool MayRead(const std::filesystem::path& path) const;

  std::map<std::string, std::filesystem::path> paths_;  // By identifier.
  std::vector<std::filesystem::path> folders_;
  std::string refusal_;
};

// The bytes of a regular file.
absl::StatusOr<std::string> ReadWhole(const std::filesystem::path& path);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_DISK_H_
