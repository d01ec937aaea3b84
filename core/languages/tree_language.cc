#include "core/languages/tree_language.h"

#include <utility>

namespace hedgerow {
namespace {

class AutomatonLanguage final : public TreeLanguage {
 public:
  explicit AutomatonLanguage(TreeAutomaton automaton)
      : automaton_(std::move(automaton)) {}

  const TreeAutomaton* automaton() const override { return &automaton_; }

  // The sinks and the unknown label are ours, not the file's.
  LanguageSummary Summary() const override {
    return {.kind = LanguageKind::kTree,
            .language_class = "tree automaton",
            .states = automaton_.node_states.size() +
                      automaton_.horizontal_states.size() - 2,
            .symbols = automaton_.labels.size() - 1,
            .algorithm = "zones"};
  }

 private:
  TreeAutomaton automaton_;
};

}  // namespace

std::shared_ptr<const Language> MakeTreeLanguage(TreeAutomaton automaton) {
  return std::make_shared<AutomatonLanguage>(std::move(automaton));
}

}  // namespace hedgerow
