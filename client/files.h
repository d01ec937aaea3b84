// Reads languages and documents from disk, with the files that they name.

#ifndef HEDGEROW_CLIENT_FILES_H_
#define HEDGEROW_CLIENT_FILES_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "core/base/source_files.h"

namespace hedgerow {

// A file, a pipe, or standard input for "-", read piece by piece.
class InputFile {
 public:
  static absl::StatusOr<std::unique_ptr<InputFile>> Open(
      const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  // The bytes that are ready, waiting only if none are; empty at the end. They
  // last until the next call.
  absl::StatusOr<std::string_view> Read();
  // The DTD parts and entities of the XML in this file. None for a pipe, which
  // cannot be read twice.
  absl::StatusOr<NamedFiles> GatherNamedFiles(
      const std::string& encoding,
      const std::vector<std::string>& allowed) const;

  int descriptor() const { return descriptor_; }
  // Unknown for a pipe.
  std::optional<uint64_t> size() const { return size_; }

 private:
  InputFile(std::string path, int descriptor);

  std::string path_;
  int descriptor_;
  std::optional<uint64_t> size_;
  std::string buffer_;
};

absl::StatusOr<std::string> ReadWholeFile(const std::string& path);

// `allowed` adds folders that named files may lie under; see core/xml/disk.h.

// A language file with its modules.
absl::StatusOr<SourceFiles> ReadLanguageFiles(
    const std::string& path, const std::vector<std::string>& allowed = {});

absl::StatusOr<v1::Language> AddLanguageFile(
    const Client& client, const std::string& name, const std::string& path,
    const std::string& start = "",
    const std::vector<std::string>& allowed = {});

using LoadProgress =
    std::function<void(uint64_t bytes_sent, std::optional<uint64_t> size)>;

// Loads the file at `header.file_name()`.
absl::StatusOr<v1::LoadResponse> LoadFile(
    const Client& client, v1::LoadRequest header,
    const std::vector<std::string>& allowed = {},
    const LoadProgress& progress = nullptr);

}  // namespace hedgerow

#endif  // HEDGEROW_CLIENT_FILES_H_
