// JSON whose values remember their lines, so that errors can name them.

#ifndef HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_LOCATED_JSON_H_
#define HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_LOCATED_JSON_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace hedgerow {

struct LocatedJson {
  enum class Type { kNull, kBoolean, kNumber, kString, kList, kObject };

  Type type = Type::kNull;
  size_t line = 0;
  std::string key;   // If it is a member of an object.
  std::string text;  // If it is a string.
  // A list's elements or an object's members, in order, repeated keys included.
  std::vector<LocatedJson> children;
};

// A BadLanguageError that reads "line: cause".
absl::Status ErrorAtLine(size_t line, const std::string& cause);

// Parses UTF-8 with any line ends. Fails with ErrorAtLine, also on nesting far
// deeper than an automaton's.
absl::StatusOr<LocatedJson> ParseLocatedJson(std::string_view text);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_LOCATED_JSON_H_
