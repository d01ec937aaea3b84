// What the word before the cursor may become.

#ifndef HEDGEROW_CLIENT_CLI_SHELL_COMPLETION_H_
#define HEDGEROW_CLIENT_CLI_SHELL_COMPLETION_H_

#include <string>
#include <string_view>
#include <vector>

#include "client/client.h"

namespace hedgerow::cli {

struct Completion {
  std::string insertion;  // To type at the cursor.
  // Sorted. Of a path, only the last step.
  std::vector<std::string> choices;
};

// `line` ends at the cursor. Documents, languages and labels come from
// `client`; if it fails, there are none.
Completion Complete(std::string_view line, const Client& client);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_SHELL_COMPLETION_H_
