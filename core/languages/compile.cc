#include "core/languages/compile.h"

#include "absl/strings/match.h"
#include "core/base/status.h"
#include "core/languages/abnf/abnf.h"
#include "core/languages/automaton_file/automaton_file.h"
#include "core/languages/dtd/dtd_schema.h"
#include "core/languages/regex/regex.h"
#include "core/languages/relaxng/relaxng_schema.h"

namespace hedgerow {

absl::StatusOr<std::shared_ptr<const Language>> CompileLanguage(
    const SourceFiles& source, const std::string& start) {
  const auto is = [&](const char* ending) {
    return absl::EndsWithIgnoreCase(source.name, ending);
  };
  if (is(".abnf")) return CompileAbnf(source, start);
  if (is(".regex")) return CompileRegex(source);
  if (is(".dtd")) return CompileDtd(source, start);
  if (is(".rng")) return CompileRelaxNg(source);
  if (is(".json")) return CompileAutomatonFile(source);
  return BadLanguageError(
      source.name +
      ": a language file's name ends in .dtd, .rng, .abnf, .regex or .json");
}

}  // namespace hedgerow
