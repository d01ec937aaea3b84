#include "core/document/string/explain.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/automata/viability.h"
#include "core/base/utf8.h"
#include "core/strings/earley/chart.h"

namespace hedgerow {
namespace {

constexpr size_t kMostNamesInMessage = 16;

// A reader takes only symbols after which a valid string is still possible.
class AutomatonReader {
 public:
  // An automaton from a file may go on long after acceptance is out of reach.
  AutomatonReader(const PushdownAutomaton& automaton, bool is_compiled,
                  const strings::Checkpoint& from)
      : automaton_(automaton),
        viability_(is_compiled ? std::nullopt : Viability::Of(automaton)),
        state_(from.state) {
    for (const uint32_t symbol : from.stack) {
      stack_.push_back(Above(stack_.back(), symbol));
    }
  }

  bool Expects(uint32_t symbol) { return IsViable(MoveOn(symbol)); }
  bool Advance(uint32_t symbol) {
    const PushdownAutomaton::Action& action =
        automaton_.ActionAt(state_, symbol);
    if (!viability_ && action.kind == PushdownAutomaton::Action::kKeep &&
        action.to != PushdownAutomaton::kSink) {
      state_ = action.to;
      return true;
    }
    const PushdownAutomaton::Move move = MoveOn(symbol);
    if (!IsViable(move)) return false;
    state_ = move.to;
    stack_.pop_back();
    for (uint32_t i = move.length; i-- > 0;) {
      stack_.push_back(Above(stack_.back(), move.replace[i]));
    }
    return true;
  }
  bool Accepts() const { return automaton_.accepting[state_]; }
  size_t bytes() const { return stack_.size() * sizeof(Entry); }

 private:
  struct Entry {
    uint32_t symbol;
    Viability::Outlook outlook;
  };

  Entry Above(Entry below, uint32_t symbol) {
    return {symbol, viability_ ? viability_->Push(below.outlook, symbol) : 0};
  }
  PushdownAutomaton::Move MoveOn(uint32_t symbol) const {
    if (stack_.size() == 1) return {};
    return automaton_.At(state_, symbol, stack_.back().symbol);
  }
  bool IsViable(const PushdownAutomaton::Move& move) {
    if (move.to == PushdownAutomaton::kSink) return false;
    if (!viability_) return true;
    Entry top = stack_[stack_.size() - 2];
    for (uint32_t i = move.length; i-- > 0;) top = Above(top, move.replace[i]);
    return viability_->IsViable(move.to, top.outlook);
  }

  const PushdownAutomaton& automaton_;
  std::optional<Viability> viability_;
  uint32_t state_;
  // The first entry stands for the empty stack.
  std::vector<Entry> stack_ = {Entry{0, Viability::kEmptyStack}};
};

class GrammarReader {
 public:
  explicit GrammarReader(const Grammar& grammar) : chart_(p_, grammar) {}

  bool Expects(uint32_t symbol) { return chart_.Expects(p_, symbol); }
  bool Advance(uint32_t symbol) { return chart_.Advance(p_, symbol); }
  bool Accepts() { return chart_.Accepts(p_, chart_.length()); }
  size_t bytes() const { return chart_.bytes(); }

 private:
  pram::Machine machine_;
  pram::Processor p_ = machine_.Start();
  strings::earley::Chart chart_;
};

// Single symbols, and ranges such as "a-z".
std::vector<std::string> NamesOf(std::vector<CodePointRange> ranges) {
  std::sort(ranges.begin(), ranges.end());
  const auto are_alike = [](char32_t a, char32_t b) {
    const auto is_word = [](char32_t c) {
      return c >= 0x80 || absl::ascii_isalnum(c);
    };
    return a + 1 == b && is_word(a) && is_word(b);
  };
  std::vector<std::string> names;
  for (size_t i = 0; i < ranges.size(); ++i) {
    auto [first, last] = ranges[i];
    while (i + 1 < ranges.size() && are_alike(last, ranges[i + 1].first)) {
      last = ranges[++i].last;
    }
    if (last - first >= 3) {
      names.push_back(CodePointName(first) + "-" + CodePointName(last));
      continue;
    }
    for (; first <= last; ++first) names.push_back(CodePointName(first));
  }
  return names;
}

std::string Quoted(const std::string& name) {
  if (name.size() > 1) return name;
  return name == "\"" ? "'\"'" : "\"" + name + "\"";
}

std::string Message(uint64_t position, std::optional<char32_t> found,
                    const std::vector<std::string>& expected) {
  if (expected.empty()) {
    // Only an automaton too large to analyse is followed into a dead end.
    return position == 0 ? "the language has no valid string"
                         : "no valid string begins with the text before this";
  }
  std::vector<std::string> names;
  for (const std::string& name : expected) {
    if (names.size() == kMostNamesInMessage) {
      names.push_back(absl::StrCat(expected.size() - names.size(), " more"));
      break;
    }
    names.push_back(Quoted(name));
  }
  const std::string last = names.back();
  names.pop_back();
  return absl::StrCat("unexpected ",
                      found ? Quoted(CodePointName(*found)) : "end of text",
                      "; expected ", absl::StrJoin(names, ", "),
                      names.empty() ? "" : " or ", last);
}

// `reader` has read the text up to `start`.
template <typename Reader>
absl::StatusOr<std::optional<Problem>> Explain(
    Reader reader, uint64_t start, const Alphabet& alphabet,
    const strings::StringEngine& engine, size_t memory_budget) {
  uint64_t position = start;
  std::optional<char32_t> found;
  engine.ExportFrom(start, [&](std::string_view piece) {
    for (size_t offset = 0; offset < piece.size(); ++position) {
      const char32_t code_point = utf8::Next(piece, offset);
      if (!reader.Advance(alphabet.ClassOf(code_point))) found = code_point;
      if (found || reader.bytes() > memory_budget) return false;
    }
    return true;
  });
  if (reader.bytes() > memory_budget) {
    return strings::OverBudgetError("explain", memory_budget);
  }
  if (!found && reader.Accepts()) return std::nullopt;

  std::vector<CodePointRange> ranges;
  for (uint32_t symbol = 0; symbol < alphabet.size(); ++symbol) {
    if (!reader.Expects(symbol)) continue;
    const std::vector<CodePointRange>& more = alphabet.Members(symbol).ranges();
    ranges.insert(ranges.end(), more.begin(), more.end());
  }
  std::vector<std::string> expected = NamesOf(std::move(ranges));
  if (reader.Accepts()) expected.emplace_back("end of text");
  return Problem{.message = Message(position, found, expected),
                 .expected = expected,
                 .position = position};
}

}  // namespace

bool ExplainsFromCheckpoint(const StringLanguage& language,
                            const strings::StringEngine& engine) {
  return language.grammar() != nullptr && engine.keeps_checkpoints();
}

absl::StatusOr<std::optional<Problem>> ExplainString(
    const StringLanguage& language, strings::StringEngine& engine,
    size_t memory_budget) {
  const Grammar* grammar = language.grammar();
  const PushdownAutomaton* automaton = language.pushdown();
  if (automaton == nullptr) {
    return Explain(GrammarReader(*grammar), 0, grammar->alphabet, engine,
                   memory_budget);
  }
  const bool is_compiled = grammar != nullptr;
  strings::Checkpoint from{
      0, automaton->start, {static_cast<uint16_t>(automaton->bottom)}};
  if (ExplainsFromCheckpoint(language, engine)) {
    pram::Machine machine;
    pram::Processor p = machine.Start();
    from = engine.LastCheckpoint(p).value_or(from);
  }
  return Explain(AutomatonReader(*automaton, is_compiled, from), from.position,
                 automaton->alphabet, engine, memory_budget);
}

}  // namespace hedgerow
