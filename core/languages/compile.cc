#include "core/languages/compile.h"

#include "absl/strings/match.h"
#include "core/base/status.h"

namespace hedgerow {

absl::StatusOr<std::shared_ptr<const Language>> CompileLanguage(
    const SourceFiles& source, [[maybe_unused]] const std::string& start) {
  [[maybe_unused]] const auto is = [&](const char* ending) {
    return absl::EndsWithIgnoreCase(source.name, ending);
  };
  return BadLanguageError(
      source.name +
      ": a language file's name ends in .dtd, .rng, .abnf, .regex or .json");
}

}  // namespace hedgerow
