// A language of strings, in each of the forms that it has.

#ifndef HEDGEROW_CORE_LANGUAGES_STRING_LANGUAGE_H_
#define HEDGEROW_CORE_LANGUAGES_STRING_LANGUAGE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/automata/grammar.h"
#include "core/automata/pushdown_automaton.h"
#include "core/automata/scan_table.h"
#include "core/languages/language.h"

namespace hedgerow {

class StringLanguage final : public Language {
 public:
  using Pointer = std::shared_ptr<const StringLanguage>;

  // The automata must be within PushdownAutomaton::CheckBudget.
  static Pointer FromVisiblyPushdown(VisiblyPushdownAutomaton automaton);
  static Pointer FromPushdown(PushdownAutomaton automaton);
  static Pointer FromGrammar(Grammar grammar);
  // `compiled` accepts the grammar's language and enters its sink as soon as no
  // valid string can follow, or it says why there is no such automaton.
  // A compilation that was cancelled gives no language.
  static absl::StatusOr<Pointer> FromCompilation(
      Grammar grammar, absl::StatusOr<PushdownAutomaton> compiled,
      std::vector<std::string> warnings = {});

  LanguageSummary Summary() const override;

  // Each is null if the language lacks that form. It has a grammar or a
  // pushdown automaton, and the latter whenever it has any automaton.
  const Grammar* grammar() const { return OrNull(grammar_); }
  const PushdownAutomaton* pushdown() const { return OrNull(pushdown_); }
  const VisiblyPushdownAutomaton* visibly_pushdown() const {
    return OrNull(visibly_pushdown_);
  }
  const PushdownAutomaton* finite() const {
    return is_finite_ ? pushdown() : nullptr;
  }
  // The pushdown automaton's.
  const ScanTable* scan_table() const { return OrNull(scan_table_); }

 private:
  StringLanguage() = default;

  void SetPushdown(PushdownAutomaton automaton);

  template <typename Form>
  static const Form* OrNull(const std::optional<Form>& form) {
    return form ? &*form : nullptr;
  }

  std::optional<Grammar> grammar_;
  std::optional<PushdownAutomaton> pushdown_;
  std::optional<VisiblyPushdownAutomaton> visibly_pushdown_;
  std::optional<ScanTable> scan_table_;
  bool is_finite_ = false;
  std::vector<std::string> notes_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_STRING_LANGUAGE_H_
