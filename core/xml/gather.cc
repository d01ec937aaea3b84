#include "core/xml/gather.h"

#include <filesystem>
#include <fstream>
#include <set>
#include <utility>

#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/xml/disk.h"
#include "core/xml/outline.h"
#include "core/xml/reader.h"

namespace hedgerow::xml {
namespace {

namespace fs = std::filesystem;

// Keeps what it reads.
class DiskFiles final : public FileSource {
 public:
  DiskFiles(const std::string& first, const std::vector<std::string>& allowed)
      : disk_(first, allowed) {}

  absl::StatusOr<std::string_view> Read(
      const FileReference& reference) override {
    const std::string identifier = reference.Identifier();
    if (!files_.contains(identifier)) {
      ASSIGN_OR_RETURN(files_[identifier], disk_.Read(reference));
    }
    return files_[identifier];
  }

  // `blame` makes the error for a file that may not be read.
  absl::StatusOr<NamedFiles> Take(absl::Status (*blame)(const std::string&)) {
    if (!disk_.refusal().empty()) return blame(disk_.refusal());
    return std::move(files_);
  }

 private:
  Disk disk_;
  NamedFiles files_;
};

void FindModules(const OutlineElement& element,
                 std::vector<FileReference>& modules) {
  if (element.uri != kRelaxNgNamespace) return;
  if (const std::string* href = element.Find("href");
      href != nullptr &&
      (element.name == "include" || element.name == "externalRef")) {
    modules.push_back({element.base, *href});
  }
  for (const OutlineElement& child : element.children) {
    FindModules(child, modules);
  }
}

void GatherRelaxNg(const std::string& path, std::string_view bytes,
                   FileSource& files) {
  std::vector<FileReference> modules;
  const auto scan = [&](const std::string& name, std::string_view text) {
    const auto outline = ReadOutline(name, text, files);
    if (outline.ok()) FindModules((*outline)->root, modules);
  };
  scan(path, bytes);
  // Through a linked folder, one file has endless names.
  constexpr size_t kMostModules = 10'000;
  for (std::set<std::string> seen;
       !modules.empty() && seen.size() < kMostModules;) {
    const FileReference module = std::move(modules.back());
    modules.pop_back();
    if (!seen.insert(module.Identifier()).second) continue;
    if (const auto text = files.Read(module); text.ok()) {
      scan(module.Identifier(), *text);
    }
  }
}

// Reads past the prolog only if the body may refer to a file.
class EntityFinder final : public DocumentHandler {
 public:
  absl::StatusOr<const Dtd*> Begin(std::string /*prolog*/, Dtd dtd) override {
    dtd_ = std::move(dtd);
    for (const auto& [name, entity] : dtd_.entities) {
      if (entity.file) return &dtd_;
    }
    return absl::CancelledError();
  }
  absl::Status Open(std::string_view /*before*/, const Tag& /*tag*/) override {
    return absl::OkStatus();
  }
  void Close(std::string_view /*before*/) override {}

 private:
  Dtd dtd_;
};

}  // namespace

absl::StatusOr<NamedFiles> GatherSchemaFiles(
    const std::string& path, const std::vector<std::string>& allowed) {
  const bool is_dtd = absl::EndsWithIgnoreCase(path, ".dtd");
  if (!is_dtd && !absl::EndsWithIgnoreCase(path, ".rng")) return NamedFiles();
  ASSIGN_OR_RETURN(const std::string bytes, ReadWhole(path));
  DiskFiles files(path, allowed);
  if (is_dtd) {
    ReadDtdFile(path, bytes, files).IgnoreError();
  } else {
    GatherRelaxNg(path, bytes, files);
  }
  return files.Take(BadLanguageError);
}

absl::StatusOr<NamedFiles> GatherDocumentFiles(
    const std::string& path, const std::string& encoding,
    const std::vector<std::string>& allowed) {
  std::error_code ignored;
  // What is read from a pipe here would be lost to the load.
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
    return NamedFiles();
  std::ifstream file(path, std::ios::binary);
  if (!file) return absl::NotFoundError("cannot read " + path);
  DiskFiles files(path, allowed);
  EntityFinder finder;
  Reader reader(path, encoding, files, finder);
  std::string buffer(size_t{1} << 16, '\0');
  bool goes_on = true;
  while (goes_on && file) {
    file.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    goes_on =
        reader.Feed(std::string_view{buffer}.substr(0, file.gcount())).ok();
  }
  if (goes_on) reader.Finish().IgnoreError();
  return files.Take(UnreadableDocumentError);
}

}  // namespace hedgerow::xml
