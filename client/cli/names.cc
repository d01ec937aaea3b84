#include "client/cli/names.h"

#include <filesystem>
#include <system_error>

#include "core/base/utf8.h"

namespace hedgerow::cli {

Names AlgorithmNames() {
  return {"auto", "zones", "fixed-zones", "all-pairs", "vpl",
          "dcfl", "cfl",   "rope",        "earley"};
}

Names OptionNames(const std::vector<Parameter>& parameters) {
  Names names = {"--help"};
  for (const Parameter& parameter : parameters) {
    if (parameter.IsOption()) names.push_back(parameter.name);
  }
  return names;
}

Names FileNames(const std::string& folder) {
  Names names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder,
                                                 error);
       !error && entry != end(entry); entry.increment(error)) {
    const std::string name = entry->path().filename();
    if (!utf8::IsValid(name)) continue;
    std::error_code ignored;
    names.push_back(entry->is_directory(ignored) ? name + "/" : name);
  }
  return names;
}

Names DocumentNames(const Client& client) {
  Names names;
  const auto list = client.List().value_or(v1::ListResponse());
  for (const auto& each : list.documents()) names.push_back(each.name());
  return names;
}

Names LanguageNames(const Client& client) {
  Names names;
  const auto list =
      client.ListLanguages().value_or(v1::ListLanguagesResponse());
  for (const auto& each : list.languages()) names.push_back(each.name());
  return names;
}

Names LabelNames(const Client& client, v1::SuggestRequest request) {
  request.set_anywhere(!request.has_parent() && !request.has_parent_path());
  const auto reply = client.Suggest(request).value_or(v1::SuggestResponse());
  return {reply.labels().begin(), reply.labels().end()};
}

}  // namespace hedgerow::cli
