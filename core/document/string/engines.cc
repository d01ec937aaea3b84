#include "core/document/string/engines.h"

#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/sorted.h"
#include "core/strings/cfl/cfl_tables.h"
#include "core/strings/dcfl/dcfl_tables.h"
#include "core/strings/earley/earley.h"
#include "core/strings/nested_zones/nested_zones.h"
#include "core/strings/rope/rope.h"
#include "core/strings/tables/table_engine.h"
#include "core/strings/vpl/vpl_tables.h"

namespace hedgerow {
namespace {

using pram::Processor;
using strings::EngineOptions;

// Whether a language has the form that `kForm` gives.
template <auto kForm>
bool Has(const StringLanguage& language) {
  return (language.*kForm)() != nullptr;
}

// An algorithm whose loader takes one form of the language.
template <auto kForm, auto kLoad>
constexpr StringAlgorithm Algorithm(std::string_view name) {
  return {name, Has<kForm>,
          [](Processor& p, const StringLanguage& language,
             std::string_view text, const EngineOptions& options)
              -> absl::StatusOr<std::unique_ptr<strings::StringEngine>> {
            return kLoad(p, *(language.*kForm)(), text, options);
          }};
}

template <auto kForm, typename Tables>
constexpr StringAlgorithm Tabled() {
  return Algorithm<kForm, strings::TableEngine<Tables>::Load>(Tables::kName);
}

// `auto` picks the first that applies.
constexpr StringAlgorithm kAlgorithms[] = {
    {"rope", Has<&StringLanguage::pushdown>,
     [](Processor& p, const StringLanguage& language, std::string_view text,
        const EngineOptions& options) {
       return strings::LoadRope(p, *language.pushdown(), *language.scan_table(),
                                text, options);
     },
     /*appends_cheaply=*/true},
    // A regular language has no calls, so its string is a flat forest.
    Algorithm<&StringLanguage::visibly_pushdown, strings::LoadNestedZones>(
        "zones"),
    Algorithm<&StringLanguage::grammar, strings::LoadEarley>("earley"),
    Tabled<&StringLanguage::visibly_pushdown, strings::VplTables>(),
    Tabled<&StringLanguage::pushdown, strings::DcflTables>(),
    Tabled<&StringLanguage::grammar, strings::CflTables>(),
};

}  // namespace

absl::StatusOr<const StringAlgorithm*> ChooseStringAlgorithm(
    const StringLanguage& language, const std::string& name) {
  std::vector<std::string> applicable;
  for (const StringAlgorithm& algorithm : kAlgorithms) {
    if (!algorithm.applies(language)) continue;
    if (name == "auto" || name == algorithm.name) return &algorithm;
    applicable.emplace_back(algorithm.name);
  }
  SortAndDeduplicate(applicable);
  return absl::InvalidArgumentError(
      absl::StrFormat("the algorithm \"%s\" does not apply to this language, a "
                      "%s; these do: %s",
                      name, language.Summary().language_class,
                      absl::StrJoin(applicable, ", ")));
}

}  // namespace hedgerow
