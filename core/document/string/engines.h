// The string algorithms by name, and which apply to a language.

#ifndef HEDGEROW_CORE_DOCUMENT_STRING_ENGINES_H_
#define HEDGEROW_CORE_DOCUMENT_STRING_ENGINES_H_

#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/languages/string_language.h"
#include "core/strings/string_engine.h"

namespace hedgerow {

struct StringAlgorithm {
  std::string_view name;
  bool (*applies)(const StringLanguage& language);
  // The language must outlive the engine.
  absl::StatusOr<std::unique_ptr<strings::StringEngine>> (*load)(
      pram::Processor& p, const StringLanguage& language, std::string_view text,
      const strings::EngineOptions& options);
  // Whether appending a text in pieces costs no more than loading it whole.
  bool appends_cheaply = false;
};

// `name` may be "auto". INVALID_ARGUMENT, with the names that do apply, if it
// is unknown or does not.
absl::StatusOr<const StringAlgorithm*> ChooseStringAlgorithm(
    const StringLanguage& language, const std::string& name);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_STRING_ENGINES_H_
