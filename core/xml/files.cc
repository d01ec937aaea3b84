#include "core/xml/files.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "core/xml/names.h"

namespace hedgerow::xml {
namespace {

// The length of "scheme:" or "scheme://host"; 0 for a plain path.
size_t OriginSize(std::string_view uri) {
  if (!HasScheme(uri)) return 0;
  const size_t rest = uri.find(':') + 1;
  if (!uri.substr(rest).starts_with("//")) return rest;
  return std::min(uri.find('/', rest + 2), uri.size());
}

std::string WithoutDots(std::string_view path) {
  std::vector<std::string_view> steps;
  for (const std::string_view step : Tokens(path, "/")) {
    if (step == ".." && !steps.empty() && steps.back() != "..") {
      steps.pop_back();
    } else if (step != ".") {
      steps.push_back(step);
    }
  }
  std::string plain = path.starts_with('/') ? "/" : "";
  for (const std::string_view step : steps) plain.append(step).append("/");
  if (!steps.empty() && !path.ends_with('/')) plain.pop_back();
  return plain;
}

}  // namespace

bool HasScheme(std::string_view reference) {
  const std::string_view scheme = PrefixOf(reference);
  return !scheme.empty() && absl::ascii_isalpha(scheme[0]) &&
         std::all_of(scheme.begin(), scheme.end(), [](char c) {
           return absl::ascii_isalnum(c) || c == '+' || c == '-' || c == '.';
         });
}

std::string FileReference::Identifier() const {
  if (system_id.empty()) return base;
  if (HasScheme(system_id)) return system_id;
  const size_t origin = OriginSize(base);
  const std::string path = base.substr(origin);
  const std::string folder =
      system_id.starts_with('/') ? "" : path.substr(0, path.rfind('/') + 1);
  return base.substr(0, origin) + WithoutDots(folder + system_id);
}

absl::Status MissingFileError(const FileReference& reference) {
  const std::string identifier = reference.Identifier();
  return absl::NotFoundError(absl::StrFormat(
      "cannot find %s%s; %s, or map it to a local file in an XML catalog that "
      "XML_CATALOG_FILES names",
      identifier,
      reference.public_id.empty() ? "" : " (" + reference.public_id + ")",
      HasScheme(identifier) && !identifier.starts_with("file:")
          ? "nothing is read from the network, so name a local copy"
          : "put the file there"));
}

absl::StatusOr<std::string_view> MemoryFiles::Read(
    const FileReference& reference) {
  const auto found = files_.find(reference.Identifier());
  if (found == files_.end()) return MissingFileError(reference);
  return found->second;
}

}  // namespace hedgerow::xml
