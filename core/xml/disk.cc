#include "core/xml/disk.h"

#include <libxml/catalog.h>
#include <libxml/globals.h>
#include <libxml/uri.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <mutex>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"
#include "core/xml/parser.h"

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

}  // namespace

absl::StatusOr<std::string> ReadWhole(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::error_code error;
  std::string bytes(IsFile(path) ? fs::file_size(path, error) : 0, '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    return absl::NotFoundError("cannot read " + path.string());
  }
  return bytes;
}

Disk::Disk(const std::string& first, const std::vector<std::string>& allowed)
    : paths_{{first, first}},
      folders_{Canonical(fs::path(first).parent_path()), Canonical(".")} {
  for (const std::string& folder : allowed) {
    folders_.push_back(Canonical(folder));
  }
}

absl::StatusOr<std::string> Disk::Read(const FileReference& reference) {
  ASSIGN_OR_RETURN(const fs::path path, Locate(reference));
  paths_.emplace(reference.Identifier(), path);
  return ReadWhole(path);
}

absl::StatusOr<fs::path> Disk::Locate(const FileReference& reference) {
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
        reference.base, path.string(), Canonical(path).parent_path().string());
  }
  return MissingFileError(reference);
}

// `path` has no links, so none leads out of a folder or hides an ending.
bool Disk::MayRead(const fs::path& path) const {
  for (const char* ending : {".dtd", ".mod", ".ent"}) {
    if (absl::EndsWithIgnoreCase(path.string(), ending)) return true;
  }
  return std::any_of(folders_.begin(), folders_.end(), [&](const auto& top) {
    return !top.empty() &&
           std::mismatch(top.begin(), top.end(), path.begin(), path.end())
                   .first == top.end();
  });
}

}  // namespace hedgerow::xml
