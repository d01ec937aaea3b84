// A compiled schema, grammar or automaton, shared by its documents.

#ifndef HEDGEROW_CORE_LANGUAGES_LANGUAGE_H_
#define HEDGEROW_CORE_LANGUAGES_LANGUAGE_H_

#include <cstdint>
#include <string>
#include <vector>

namespace hedgerow {

enum class LanguageKind { kTree, kString };

struct LanguageSummary {
  LanguageKind kind = LanguageKind::kTree;
  // What it compiled to, such as "DTD" or "finite automaton".
  std::string language_class;
  uint64_t states = 0;
  uint64_t symbols = 0;
  std::string algorithm;  // What `auto` picks.
  // Warnings, and why a faster class did not apply.
  std::vector<std::string> notes;
};

// Immutable, so any number of threads may share one. A tree language derives
// from TreeLanguage and a string language from StringLanguage.
class Language {
 public:
  virtual ~Language() = default;
  virtual LanguageSummary Summary() const = 0;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_LANGUAGE_H_
