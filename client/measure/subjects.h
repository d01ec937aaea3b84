// What can be measured: each algorithm, on each kind of language that it has a
// bound for.

#ifndef HEDGEROW_CLIENT_MEASURE_SUBJECTS_H_
#define HEDGEROW_CLIENT_MEASURE_SUBJECTS_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/languages/language.h"

namespace hedgerow::measure {

struct NamedLanguage {
  std::string name;
  std::shared_ptr<const Language> language;
};

struct Subject {
  std::string
      title;  // The algorithm, and the kind of language if it has several.
  std::string algorithm;
  NamedLanguage language;
  // The paper's bound on an edit's work is n to this power, by `source`.
  std::optional<double> exponent;
  std::string source;
  // What takes a few seconds in all.
  uint64_t smallest = 0;
  uint64_t largest = 0;
  uint64_t edits = 0;
};

// The subjects of `algorithms`, or of all if that is empty. They run on
// `language`, if given, and else on built-in examples. INVALID_ARGUMENT for an
// algorithm that is unknown or does not take the language.
absl::StatusOr<std::vector<Subject>> ChooseSubjects(
    const std::vector<std::string>& algorithms,
    const std::optional<NamedLanguage>& language, double epsilon);

}  // namespace hedgerow::measure

#endif  // HEDGEROW_CLIENT_MEASURE_SUBJECTS_H_
