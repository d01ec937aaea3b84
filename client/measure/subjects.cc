#include "client/measure/subjects.h"

#include <algorithm>
#include <map>

#include "absl/algorithm/container.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/languages/compile.h"
#include "core/languages/string_language.h"
#include "core/languages/tree_language.h"

namespace hedgerow::measure {
namespace {

enum class Form { kTree, kFinite, kNested, kVisibly, kPushdown, kGrammar };
enum class Growth { kUnbounded, kFixed, kPlusEpsilon };

struct Entry {
  const char* title;
  const char* algorithm;
  Form form;
  const char* example;
  Growth growth;
  double exponent;
  const char* source;
  uint64_t smallest;
  uint64_t largest;
  uint64_t edits;
};

constexpr Entry kEntries[] = {
    {"zones (trees)", "zones", Form::kTree, "true-formulas.json",
     Growth::kPlusEpsilon, 0, "Theorem 3.7", 256, 1 << 20, 4000},
    {"fixed-zones", "fixed-zones", Form::kTree, "true-formulas.json",
     Growth::kPlusEpsilon, 0, "Proposition 3.1", 256, 1 << 20, 4000},
    {"all-pairs", "all-pairs", Form::kTree, "true-formulas.json",
     Growth::kFixed, 2, "Appendix A", 16, 1024, 200},
    {"zones (regular)", "zones", Form::kFinite, "fourth-last.regex",
     Growth::kPlusEpsilon, 0, "Theorem 3.7", 256, 1 << 20, 4000},
    {"zones (visibly pushdown)", "zones", Form::kNested, "brackets.json",
     Growth::kPlusEpsilon, 0, "Proposition 4.3", 256, 1 << 20, 4000},
    {"vpl", "vpl", Form::kVisibly, "brackets.json", Growth::kPlusEpsilon, 2,
     "Theorem 4.4", 16, 512, 12},
    {"dcfl", "dcfl", Form::kPushdown, "mirror.json", Growth::kPlusEpsilon, 3,
     "Theorem 4.2", 16, 160, 8},
    {"cfl", "cfl", Form::kGrammar, "palindromes.abnf", Growth::kFixed, 7,
     "Theorem 4.1", 12, 80, 4},
    {"rope", "rope", Form::kPushdown, "brackets.json", Growth::kUnbounded, 0,
     "", 256, 1 << 18, 40},
    {"earley", "earley", Form::kGrammar, "palindromes.abnf", Growth::kUnbounded,
     0, "", 16, 4096, 12},
};

absl::StatusOr<NamedLanguage> Example(const std::string& name) {
  const std::map<std::string, std::string> files = {
#include "example_languages.inc"
      {"fourth-last.regex", "[ab]*a[ab]{3}"}};
  ASSIGN_OR_RETURN(auto language, CompileLanguage({name, files.at(name)}, ""));
  return NamedLanguage{name, std::move(language)};
}

bool Has(const Language& language, Form form) {
  if (const auto* trees = dynamic_cast<const TreeLanguage*>(&language)) {
    return form == Form::kTree && trees->automaton() != nullptr;
  }
  const auto& strings = dynamic_cast<const StringLanguage&>(language);
  switch (form) {
    case Form::kTree:
      return false;
    case Form::kFinite:
      return strings.finite() != nullptr;
    case Form::kNested:
      return strings.visibly_pushdown() != nullptr &&
             strings.finite() == nullptr;
    case Form::kVisibly:
      return strings.visibly_pushdown() != nullptr;
    case Form::kPushdown:
      return strings.pushdown() != nullptr;
    case Form::kGrammar:
      break;
  }
  return strings.grammar() != nullptr;
}

}  // namespace

absl::StatusOr<std::vector<Subject>> ChooseSubjects(
    const std::vector<std::string>& algorithms,
    const std::optional<NamedLanguage>& language, double epsilon) {
  std::vector<Subject> subjects;
  std::vector<std::string> possible;
  for (const Entry& entry : kEntries) {
    if (language && !Has(*language->language, entry.form)) continue;
    if (!absl::c_linear_search(possible, entry.algorithm)) {
      possible.emplace_back(entry.algorithm);
    }
    if (!algorithms.empty() &&
        !absl::c_linear_search(algorithms, entry.algorithm))
      continue;
    Subject& subject =
        subjects.emplace_back(Subject{.title = entry.title,
                                      .algorithm = entry.algorithm,
                                      .source = entry.source,
                                      .smallest = entry.smallest,
                                      .largest = entry.largest,
                                      .edits = entry.edits});
    ASSIGN_OR_RETURN(subject.language,
                     language ? *language : Example(entry.example));
    if (entry.growth != Growth::kUnbounded) {
      subject.exponent =
          entry.exponent + (entry.growth == Growth::kPlusEpsilon ? epsilon : 0);
    }
  }
  if (possible.empty()) {
    return absl::InvalidArgumentError(
        "measure makes up its documents, which it can for an automaton, a "
        "grammar or a pattern, but not for an XML schema");
  }
  for (const std::string& algorithm : algorithms) {
    if (absl::c_linear_search(possible, algorithm)) continue;
    return absl::InvalidArgumentError(
        absl::StrFormat("cannot measure \"%s\"%s; the algorithms are %s",
                        algorithm, language ? " on " + language->name : "",
                        absl::StrJoin(possible, ", ")));
  }
  return subjects;
}

}  // namespace hedgerow::measure
