// The names that a word of a command may be, for completion and for advice.
// What cannot be found out gives none.

#ifndef HEDGEROW_CLIENT_CLI_NAMES_H_
#define HEDGEROW_CLIENT_CLI_NAMES_H_

#include <string>
#include <vector>

#include "client/cli/command.h"
#include "client/client.h"

namespace hedgerow::cli {

using Names = std::vector<std::string>;

Names AlgorithmNames();
Names OptionNames(const std::vector<Parameter>& parameters);
// Those in `folder`, or here if it is empty. A folder's name ends in a slash.
Names FileNames(const std::string& folder);
Names DocumentNames(const Client& client);
Names LanguageNames(const Client& client);
// Those that fit at the request's place, or all if it has no parent.
Names LabelNames(const Client& client, v1::SuggestRequest request);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_NAMES_H_
