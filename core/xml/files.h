// Where the readers get the files that a schema or a document names.

#ifndef HEDGEROW_CORE_XML_FILES_H_
#define HEDGEROW_CORE_XML_FILES_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"

namespace hedgerow::xml {

struct FileReference {
  std::string base;       // The identifier of the file that makes it.
  std::string system_id;  // As written.
  std::string public_id;

  // The key in NamedFiles: `system_id` resolved against `base`.
  std::string Identifier() const;
};

// Whether `reference` starts like "http:".
bool HasScheme(std::string_view reference);

class FileSource {
 public:
  virtual ~FileSource() = default;
  // The bytes live as long as the source. NOT_FOUND says what to do about it.
  virtual absl::StatusOr<std::string_view> Read(
      const FileReference& reference) = 0;
};

// For a file that was not found.
absl::Status MissingFileError(const FileReference& reference);

// Files that were gathered earlier. Opens none.
class MemoryFiles final : public FileSource {
 public:
  // `files` must outlive this.
  explicit MemoryFiles(const NamedFiles& files) : files_(files) {}

  absl::StatusOr<std::string_view> Read(
      const FileReference& reference) override;

 private:
  const NamedFiles& files_;
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_FILES_H_
