#include "client/measure/inputs.h"

#include <algorithm>
#include <utility>

#include "core/xml/names.h"

namespace hedgerow::measure {
namespace {

char32_t LetterOf(const Alphabet& alphabet, uint32_t symbol) {
  return alphabet.Members(symbol).ranges().front().first;
}

std::u32string Walk(const PushdownAutomaton& automaton, uint64_t size,
                    Random& random) {
  std::u32string text;
  uint32_t state = automaton.start;
  std::vector<uint32_t> stack = {automaton.bottom};
  std::vector<uint32_t> best;
  while (text.size() < size && !stack.empty()) {
    best.clear();
    uint32_t best_score = 0;
    for (uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
      const auto move = automaton.At(state, symbol, stack.back());
      if (move.to == PushdownAutomaton::kSink ||
          automaton.alphabet.Members(symbol).empty()) {
        continue;
      }
      // The middle symbol of an odd size is best neither.
      const uint32_t score = 2 * text.size() + 1 < size    ? move.length
                             : 2 * text.size() + 1 == size ? move.length % 2
                                                           : 2 - move.length;
      if (score > best_score) best.clear();
      best_score = std::max(best_score, score);
      if (score == best_score) best.push_back(symbol);
    }
    if (best.empty()) break;
    const uint32_t symbol = AnyOf(best, random);
    const auto move = automaton.At(state, symbol, stack.back());
    stack.pop_back();
    for (uint32_t i = move.length; i-- > 0;) stack.push_back(move.replace[i]);
    state = move.to;
    text += LetterOf(automaton.alphabet, symbol);
  }
  return text;
}

// Leftmost derivations that grow for as long as there is room.
class Deriver {
 public:
  explicit Deriver(const Grammar& grammar)
      : grammar_(grammar),
        shortest_(grammar.symbols, kEndless),
        shortest_rule_(grammar.symbols),
        growing_rules_(grammar.symbols) {
    std::fill_n(shortest_.begin(), grammar.alphabet.size(), 1);
    for (bool improved = true; std::exchange(improved, false);) {
      for (const Grammar::Rule& rule : grammar.rules) {
        if (Shortest(rule) >= shortest_[rule.head]) continue;
        shortest_[rule.head] = Shortest(rule);
        shortest_rule_[rule.head] = &rule;
        improved = true;
      }
    }
    for (const Grammar::Rule& rule : grammar.rules) {
      growing_rules_[rule.head].push_back(&rule);
    }
    const auto leads_nowhere = [this](const Grammar::Rule* rule) {
      return std::all_of(
          rule->body.begin(), rule->body.end(),
          [this](uint32_t symbol) { return growing_rules_[symbol].empty(); });
    };
    for (bool dropped = true; std::exchange(dropped, false);) {
      for (auto& rules : growing_rules_) {
        dropped |= std::erase_if(rules, leads_nowhere) > 0;
      }
    }
  }

  std::u32string Derive(uint64_t size, Random& random) const {
    std::u32string text;
    uint64_t promised = shortest_[grammar_.start];
    if (promised > size) return text;
    std::vector<uint32_t> pending = {grammar_.start};
    // Unit rules can go round for ever.
    for (uint64_t choices = 64 * size; !pending.empty();) {
      const uint32_t symbol = pending.back();
      pending.pop_back();
      if (grammar_.IsTerminal(symbol)) {
        text += LetterOf(grammar_.alphabet, symbol);
        continue;
      }
      const Grammar::Rule* rule = shortest_rule_[symbol];
      if (choices > 0 && !growing_rules_[symbol].empty()) {
        --choices;
        const Grammar::Rule* longer = AnyOf(growing_rules_[symbol], random);
        if (promised + Shortest(*longer) - shortest_[symbol] <= size) {
          rule = longer;
        }
      } else if (shortest_[symbol] == 0) {
        continue;  // Deriving nothing can take exponentially many steps.
      }
      promised += Shortest(*rule) - shortest_[symbol];
      pending.insert(pending.end(), rule->body.rbegin(), rule->body.rend());
    }
    return text;
  }

 private:
  static constexpr uint64_t kEndless = uint64_t{1} << 40;

  uint64_t Shortest(const Grammar::Rule& rule) const {
    uint64_t length = 0;
    for (const uint32_t symbol : rule.body) {
      length = std::min(length + shortest_[symbol], kEndless);
    }
    return length;
  }

  const Grammar& grammar_;
  std::vector<uint64_t> shortest_;
  std::vector<const Grammar::Rule*> shortest_rule_;
  // The rules that lead to a recursion.
  std::vector<std::vector<const Grammar::Rule*>> growing_rules_;
};

}  // namespace

std::vector<std::string> LivelyLabels(const TreeAutomaton& automaton) {
  std::vector<std::string> labels;
  size_t fewest = SIZE_MAX;
  for (size_t label = 1; label < automaton.labels.size(); ++label) {
    if (!xml::IsLocalName(automaton.labels[label])) continue;
    const std::vector<uint32_t>& row = automaton.vertical[label];
    const size_t sinks =
        std::count(row.begin(), row.end(), TreeAutomaton::kSink);
    if (sinks < fewest) labels.clear();
    fewest = std::min(fewest, sinks);
    if (sinks == fewest) labels.push_back(automaton.labels[label]);
  }
  return labels;
}

// The depth is a random walk.
std::string RandomXml(const std::vector<std::string>& labels, uint64_t size,
                      Random& random) {
  std::string xml;
  std::vector<std::string> open;
  const auto close = [&] {
    xml += "</" + open.back() + ">";
    open.pop_back();
  };
  for (uint64_t nodes = 0; nodes < size; ++nodes) {
    while (open.size() > 1 && random() % 2 == 0) close();
    xml += "<" + open.emplace_back(AnyOf(labels, random)) + ">";
  }
  while (!open.empty()) close();
  return xml;
}

std::u32string RandomText(const StringLanguage& language, uint64_t size,
                          Random& random) {
  std::u32string text = language.pushdown() != nullptr
                            ? Walk(*language.pushdown(), size, random)
                            : Deriver(*language.grammar()).Derive(size, random);
  text.resize(size, text.empty() ? U'?' : text.back());
  return text;
}

void MakeWellMatched(const VisiblyPushdownAutomaton& automaton,
                     std::u32string& text) {
  using Role = VisiblyPushdownAutomaton::Role;
  const Alphabet& alphabet = automaton.alphabet;
  // The last, since the first is what the language does not know.
  char32_t internal = U'?';
  for (uint32_t symbol = 0; symbol < alphabet.size(); ++symbol) {
    if (automaton.symbols[symbol].role == Role::kInternal &&
        !alphabet.Members(symbol).empty()) {
      internal = LetterOf(alphabet, symbol);
    }
  }
  std::vector<char32_t*> open;
  for (char32_t& letter : text) {
    const Role role = automaton.symbols[alphabet.ClassOf(letter)].role;
    if (role == Role::kCall) open.push_back(&letter);
    if (role != Role::kReturn) continue;
    if (open.empty()) {
      letter = internal;
    } else {
      open.pop_back();
    }
  }
  for (char32_t* call : open) *call = internal;
}

}  // namespace hedgerow::measure
