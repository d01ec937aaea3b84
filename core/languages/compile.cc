#include "core/languages/compile.h"

#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/languages/automaton_file/automaton_file.h"

namespace hedgerow {

absl::StatusOr<std::shared_ptr<const Language>> CompileLanguage(
    const SourceFiles& source, [[maybe_unused]] const std::string& start) {
  const auto is = [&](const char* ending) {
    return absl::EndsWithIgnoreCase(source.name, ending);
  };
  if (is(".json")) return CompileAutomatonFile(source);
  return BadLanguageError(
      source.name +
      ": a language file's name ends in .dtd, .rng, .abnf, .regex or .json");
}

}  // namespace hedgerow
