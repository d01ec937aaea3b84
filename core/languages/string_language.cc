#include "core/languages/string_language.h"

#include <utility>

namespace hedgerow {

StringLanguage::Pointer StringLanguage::FromVisiblyPushdown(
    VisiblyPushdownAutomaton automaton) {
  StringLanguage language;
  language.pushdown_ = AsPushdown(automaton);
  language.visibly_pushdown_ = std::move(automaton);
  language.is_finite_ = language.pushdown_->IsFinite();
  return std::make_shared<StringLanguage>(std::move(language));
}

StringLanguage::Pointer StringLanguage::FromPushdown(
    PushdownAutomaton automaton) {
  StringLanguage language;
  language.pushdown_ = std::move(automaton);
  return std::make_shared<StringLanguage>(std::move(language));
}

StringLanguage::Pointer StringLanguage::FromGrammar(
    Grammar grammar, std::optional<PushdownAutomaton> compiled,
    std::vector<std::string> notes) {
  StringLanguage language;
  language.grammar_ = std::move(grammar);
  language.notes_ = std::move(notes);
  if (compiled) {
    language.is_finite_ = compiled->IsFinite();
    language.visibly_pushdown_ = AsVisiblyPushdown(*compiled);
    language.pushdown_ = std::move(compiled);
  }
  return std::make_shared<StringLanguage>(std::move(language));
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
