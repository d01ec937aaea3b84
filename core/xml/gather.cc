#include "core/xml/gather.h"

#include <libxml/catalog.h>
#include <libxml/globals.h>
#include <libxml/uri.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <set>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"
#include "core/xml/outline.h"
#include "core/xml/parser.h"
#include "core/xml/reader.h"

namespace hedgerow::xml {
namespace {

namespace fs = std::filesystem;

std::string Take(void* text) {
  std::string taken(View(static_cast<xmlChar*>(text)));
  xmlFree(text);
  return taken;
}

// The path that a URI names; empty if it is not local.
std::string PathOf(std::string uri) {
  for (const std::string_view origin : {"file://localhost/", "file:/"}) {
    if (uri.starts_with(origin)) uri.erase(0, origin.size() - 1);
  }
  if (HasScheme(uri) || uri.empty()) return "";
  return Take(xmlURIUnescapeString(uri.c_str(), 0, nullptr));
}

bool IsFile(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

fs::path Canonical(const fs::path& path) {
  std::error_code ignored;
  return fs::canonical(path.empty() ? "." : path, ignored);
}

// What the catalogs of XML_CATALOG_FILES, or else the system's, map a reference
// to; empty if nothing.
std::string AskCatalogs(const FileReference& reference) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  InitializeLibxml();
  xmlInitializeCatalog();
  // A catalog may name further catalogs, also on the network.
  const auto usual_opener = xmlParserInputBufferCreateFilenameDefault(
      [](const char* uri, xmlCharEncoding encoding) -> xmlParserInputBuffer* {
        const std::string path = PathOf(uri);
        if (!IsFile(path)) return nullptr;
        return __xmlParserInputBufferCreateFilename(path.c_str(), encoding);
      });
  const char* listed = std::getenv("XML_CATALOG_FILES");
  const std::string catalogs =
      std::string(listed == nullptr ? "" : listed) + " /etc/xml/catalog";
  const std::string identifier = reference.Identifier();
  std::string found;
  for (const std::string_view name : Tokens(catalogs)) {
    const std::string path = PathOf(std::string(name));
    if (!found.empty() || !IsFile(path)) continue;
    xmlCatalog* catalog = xmlLoadACatalog(Canonical(path).c_str());
    if (catalog == nullptr) continue;
    for (const std::string& system_id : {reference.system_id, identifier}) {
      if (found.empty()) {
        found = Take(xmlACatalogResolve(
            catalog,
            reference.public_id.empty() ? nullptr : Chars(reference.public_id),
            Chars(system_id)));
      }
      if (found.empty()) {
        found = Take(xmlACatalogResolveURI(catalog, Chars(system_id)));
      }
    }
    xmlFreeCatalog(catalog);
  }
  xmlParserInputBufferCreateFilenameDefault(usual_opener);
  return PathOf(found);
}

absl::StatusOr<std::string> ReadWhole(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::error_code error;
  std::string bytes(IsFile(path) ? fs::file_size(path, error) : 0, '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    return absl::NotFoundError("cannot read " + path.string());
  }
  return bytes;
}

class DiskFiles final : public FileSource {
 public:
  DiskFiles(const std::string& first, const std::vector<std::string>& allowed)
      : paths_{{first, first}},
        folders_{Canonical(fs::path(first).parent_path()), Canonical(".")} {
    for (const std::string& folder : allowed) {
      folders_.push_back(Canonical(folder));
    }
  }

  absl::StatusOr<std::string_view> Read(
      const FileReference& reference) override {
    const std::string identifier = reference.Identifier();
    if (!files_.contains(identifier)) {
      ASSIGN_OR_RETURN(const fs::path path, Locate(reference));
      ASSIGN_OR_RETURN(files_[identifier], ReadWhole(path));
      paths_.emplace(identifier, path);
    }
    return files_[identifier];
  }

  // `blame` makes the error for a file that may not be read.
  absl::StatusOr<NamedFiles> Take(absl::Status (*blame)(const std::string&)) {
    if (!refusal_.empty()) return blame(refusal_);
    return std::move(files_);
  }

 private:
  absl::StatusOr<fs::path> Locate(const FileReference& reference) {
    // A file that a catalog mapped has its neighbours where it really is.
    const auto base = paths_.find(reference.base);
    const std::string written = PathOf(reference.system_id);
    const fs::path path = base == paths_.end() || written.empty()
                              ? fs::path(PathOf(reference.Identifier()))
                              : base->second.parent_path() / written;
    if (IsFile(path) && MayRead(Canonical(path))) return path;
    if (const fs::path mapped = AskCatalogs(reference); IsFile(mapped)) {
      if (mapped.extension() == ".rng") {
        folders_.push_back(Canonical(mapped.parent_path()));
      }
      return mapped;
    }
    if (IsFile(path) && refusal_.empty()) {
      refusal_ = absl::StrFormat(
          "%s: names %s, which lies outside its folder and the current one; to "
          "permit that, add --allow %s",
          reference.base, path.string(),
          Canonical(path).parent_path().string());
    }
    return absl::NotFoundError(reference.Identifier());
  }

  // `path` has no links, so none leads out of a folder or hides an ending.
  bool MayRead(const fs::path& path) const {
    for (const char* ending : {".dtd", ".mod", ".ent"}) {
      if (absl::EndsWithIgnoreCase(path.string(), ending)) return true;
    }
    return std::any_of(folders_.begin(), folders_.end(), [&](const auto& top) {
      return !top.empty() &&
             std::mismatch(top.begin(), top.end(), path.begin(), path.end())
                     .first == top.end();
    });
  }

  NamedFiles files_;
  std::map<std::string, fs::path> paths_;  // By identifier.
  std::vector<fs::path> folders_;
  std::string refusal_;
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
  if (fs::exists(path, ignored) && !IsFile(path)) return NamedFiles();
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
