#include "core/languages/string_language.h"

#include <utility>

namespace hedgerow {

StringLanguage::Pointer StringLanguage::FromVisiblyPushdown(
    VisiblyPushdownAutomaton automaton) {
  StringLanguage language;
  language.SetPushdown(AsPushdown(automaton));
  language.visibly_pushdown_ = std::move(automaton);
  return std::make_shared<StringLanguage>(std::move(language));
}

StringLanguage::Pointer StringLanguage::FromPushdown(
    PushdownAutomaton automaton) {
  StringLanguage language;
  language.SetPushdown(std::move(automaton));
  return std::make_shared<StringLanguage>(std::move(language));
}

StringLanguage::Pointer StringLanguage::FromGrammar(Grammar grammar) {
  StringLanguage language;
  language.grammar_ = std::move(grammar);
  return std::make_shared<StringLanguage>(std::move(language));
}

absl::StatusOr<StringLanguage::Pointer> StringLanguage::FromCompilation(
    Grammar grammar, absl::StatusOr<PushdownAutomaton> compiled,
    std::vector<std::string> warnings) {
  if (absl::IsCancelled(compiled.status())) return compiled.status();
  StringLanguage language;
  language.notes_ = std::move(warnings);
  language.grammar_ = std::move(grammar);
  if (compiled.ok()) {
    language.visibly_pushdown_ = AsVisiblyPushdown(*compiled);
    language.SetPushdown(*std::move(compiled));
  } else {
    language.notes_.push_back("no deterministic automaton: " +
                              std::string{compiled.status().message()});
  }
  return std::make_shared<StringLanguage>(std::move(language));
}

void StringLanguage::SetPushdown(PushdownAutomaton automaton) {
  is_finite_ = automaton.IsFinite();
  scan_table_.emplace(automaton);
  pushdown_ = std::move(automaton);
}

LanguageSummary StringLanguage::Summary() const {
  if (!pushdown_) {
    return {.kind = LanguageKind::kString,
            .language_class = "context-free grammar",
            .states = grammar_->symbols - grammar_->alphabet.size(),
            .symbols = grammar_->alphabet.size(),
            .algorithm = "earley",
            .notes = notes_};
  }
  return {.kind = LanguageKind::kString,
          .language_class = is_finite_          ? "finite automaton"
                            : visibly_pushdown_ ? "visibly pushdown automaton"
                                                : "realtime pushdown automaton",
          .states = pushdown_->states,
          .symbols = pushdown_->alphabet.size(),
          .algorithm = "rope",
          .notes = notes_};
}

}  // namespace hedgerow
