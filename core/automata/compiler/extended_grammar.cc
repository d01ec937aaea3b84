#include "core/automata/compiler/extended_grammar.h"

#include <optional>
#include <tuple>
#include <utility>

#include "core/base/sorted.h"

namespace hedgerow {
namespace {

class BnfWriter {
 public:
  explicit BnfWriter(const ExtendedGrammar& source)
      : source_(source),
        nullable_(source.Nullable()),
        symbol_of_(source.expressions.size()),
        non_empty_symbol_of_(source.expressions.size()),
        symbol_of_set_(source.sets.size()) {
    bnf_.alphabet = source.MakeAlphabet();
    bnf_.symbols = bnf_.alphabet.size();
  }

  Grammar Write() && {
    const std::vector<uint32_t> reachable = source_.Reachable();
    for (const uint32_t id : reachable) {
      const Expression& expression = source_.expressions[id];
      symbol_of_[id] = expression.kind == Expression::kTerminal
                           ? SymbolOfSet(expression.index)
                           : bnf_.symbols++;
    }
    for (const uint32_t id : reachable) WriteRules(id);
    while (!unwritten_.empty()) {
      const uint32_t id = unwritten_.back();
      unwritten_.pop_back();
      WriteNonEmptyRules(id);
    }
    bnf_.start = Define({{symbol_of_[source_.rules[source_.start].body]}});
    return std::move(bnf_);
  }

 private:
  using Body = std::vector<uint32_t>;

  uint32_t Define(std::vector<Body> bodies) {
    for (Body& body : bodies) {
      bnf_.rules.push_back({bnf_.symbols, std::move(body)});
    }
    return bnf_.symbols++;
  }

  uint32_t SymbolOfSet(uint32_t set) {
    if (symbol_of_set_[set] == 0) {
      std::vector<Body> bodies;
      for (const uint32_t symbol : bnf_.alphabet.ClassesOf(source_.sets[set])) {
        bodies.push_back({symbol});
      }
      symbol_of_set_[set] =
          bodies.size() == 1 ? bodies[0][0] : Define(std::move(bodies));
    }
    return symbol_of_set_[set];
  }

  Body Exactly(uint32_t symbol, uint32_t count) {
    Body body;
    for (; count > 0; count /= 2) {
      if (count % 2 == 1) body.push_back(symbol);
      if (count > 1) symbol = Define({{symbol, symbol}});
    }
    return body;
  }

  // Unambiguous, with the long blocks first, so that a parser follows one
  // alignment of them. Recurses log(count) deep.
  Body UpTo(uint32_t symbol, uint32_t count) {
    if (count == 0) return {};
    if (count % 2 == 0) {
      return {Define({UpTo(symbol, count - 1), Exactly(symbol, count)})};
    }
    Body body =
        count > 1 ? UpTo(Define({{symbol, symbol}}), count / 2) : Body();
    body.push_back(Define({{}, {symbol}}));
    return body;
  }

  // The symbol for an expression's strings other than the empty one.
  uint32_t NonEmpty(uint32_t id) {
    if (!nullable_[id]) return symbol_of_[id];
    if (non_empty_symbol_of_[id] == 0) {
      non_empty_symbol_of_[id] = bnf_.symbols++;
      unwritten_.push_back(id);
    }
    return non_empty_symbol_of_[id];
  }

  void WriteRepeat(uint32_t head, uint32_t part, uint32_t least,
                   uint32_t most) {
    Body body = Exactly(part, least);
    if (most == Expression::kUnbounded) {
      bnf_.rules.push_back({head, {head, part}});
    } else {
      const Body more = UpTo(part, most - least);
      body.insert(body.end(), more.begin(), more.end());
    }
    bnf_.rules.push_back({head, std::move(body)});
  }

  void WriteRules(uint32_t id) {
    const Expression& expression = source_.expressions[id];
    if (expression.kind == Expression::kTerminal) return;
    const uint32_t head = symbol_of_[id];
    if (expression.kind == Expression::kRepeat) {
      // Empty rounds are not counted, or a parser would try every way to spread
      // the text over the rounds.
      const uint32_t part = expression.parts[0];
      const bool counts =
          expression.most > 1 && expression.most != Expression::kUnbounded;
      return WriteRepeat(head, counts ? NonEmpty(part) : symbol_of_[part],
                         nullable_[part] ? 0 : expression.least,
                         expression.most);
    }
    Body parts = source_.Below(id);
    for (uint32_t& part : parts) part = symbol_of_[part];
    if (expression.kind == Expression::kChoice) {
      for (const uint32_t part : parts) bnf_.rules.push_back({head, {part}});
      return;
    }
    bnf_.rules.push_back({head, std::move(parts)});
  }

  void WriteNonEmptyRules(uint32_t id) {
    const Expression& expression = source_.expressions[id];
    const uint32_t head = non_empty_symbol_of_[id];
    const Body parts = source_.Below(id);
    if (expression.kind == Expression::kRepeat) {
      return WriteRepeat(head, NonEmpty(parts[0]), 1, expression.most);
    }
    // In a sequence, any part may be the first that is not empty.
    Body rest;
    for (size_t i = parts.size(); i-- > 0;) {
      Body body = rest;
      body.insert(body.begin(), NonEmpty(parts[i]));
      bnf_.rules.push_back({head, std::move(body)});
      if (expression.kind != Expression::kSequence || i == 0) continue;
      rest.insert(rest.begin(), symbol_of_[parts[i]]);
      if (rest.size() > 1) rest = {Define({rest})};
    }
  }

  const ExtendedGrammar& source_;
  const std::vector<bool> nullable_;
  Grammar bnf_;
  std::vector<uint32_t> symbol_of_;
  std::vector<uint32_t> non_empty_symbol_of_;  // 0 until needed.
  std::vector<uint32_t> unwritten_;            // Those with no rules yet.
  std::vector<uint32_t> symbol_of_set_;        // 0 until needed.
};

// How often `inner`'s part comes if `inner` is repeated, unless those numbers
// have gaps or are too large.
std::optional<std::pair<uint32_t, uint32_t>> JointCounts(
    const Expression& inner, uint64_t least, uint64_t most) {
  constexpr uint32_t kUnbounded = Expression::kUnbounded;
  // The gaps narrow, so the first one decides.
  if (least < most && (least + 1) * inner.least > least * inner.most + 1) {
    return std::nullopt;
  }
  const bool loops = most == kUnbounded || inner.most == kUnbounded;
  if ((loops ? least * inner.least : most * inner.most) >= kUnbounded) {
    return std::nullopt;
  }
  return std::pair(least * inner.least, loops ? kUnbounded : most * inner.most);
}

}  // namespace

uint32_t ExtendedGrammar::Add(Expression expression) {
  expression.owner = current_rule;
  expressions.push_back(std::move(expression));
  return expressions.size() - 1;
}

uint32_t ExtendedGrammar::Terminal(const CodePointSet& set) {
  const auto [entry, is_new] = set_numbers_.try_emplace(set, sets.size());
  if (is_new) sets.push_back(set);
  return Add({.kind = Expression::kTerminal, .index = entry->second});
}

uint32_t ExtendedGrammar::Sequence(std::vector<uint32_t> parts) {
  if (parts.size() == 1) return parts[0];
  return Add({.kind = Expression::kSequence, .parts = std::move(parts)});
}

uint32_t ExtendedGrammar::Choice(std::vector<uint32_t> parts) {
  if (parts.size() == 1) return parts[0];
  return Add({.kind = Expression::kChoice, .parts = std::move(parts)});
}

uint32_t ExtendedGrammar::Repeat(uint32_t part, uint32_t least, uint32_t most) {
  if (most == 0) return Sequence({});
  if (least == 1 && most == 1) return part;
  // A repeat of a repeat is so ambiguous that no parser could follow it far.
  if (const Expression& inner = expressions[part];
      inner.kind == Expression::kRepeat) {
    if (const auto counts = JointCounts(inner, least, most)) {
      std::tie(least, most) = *counts;
      part = inner.parts[0];
    }
  }
  return Add({.kind = Expression::kRepeat,
              .parts = {part},
              .least = least,
              .most = most});
}

std::vector<uint32_t> ExtendedGrammar::Below(uint32_t expression) const {
  const Expression& above = expressions[expression];
  if (above.kind == Expression::kRule) return {rules[above.index].body};
  return above.parts;
}

std::vector<uint32_t> ExtendedGrammar::Reachable() const {
  std::vector<uint32_t> found = {rules[start].body};
  std::vector<bool> seen(expressions.size());
  seen[found[0]] = true;
  for (size_t i = 0; i < found.size(); ++i) {
    for (const uint32_t part : Below(found[i])) {
      if (!seen[part]) found.push_back(part);
      seen[part] = true;
    }
  }
  return found;
}

std::vector<bool> ExtendedGrammar::Matching(bool only_empty) const {
  // How many more matching parts each expression waits for.
  std::vector<int64_t> missing(expressions.size());
  std::vector<std::vector<uint32_t>> above(expressions.size());
  std::vector<uint32_t> ready;
  for (uint32_t id = 0; id < expressions.size(); ++id) {
    const Expression& expression = expressions[id];
    for (const uint32_t part : Below(id)) {
      above[part].push_back(id);
      ++missing[id];
    }
    if (expression.kind == Expression::kChoice) missing[id] = 1;
    if (expression.kind == Expression::kRepeat && expression.least == 0) {
      missing[id] = 0;
    }
    if (expression.kind == Expression::kTerminal) {
      missing[id] = only_empty || sets[expression.index].empty() ? 1 : 0;
    }
    if (expression.kind == Expression::kAssertion && only_empty) {
      missing[id] = 1;
    }
    if (missing[id] == 0) ready.push_back(id);
  }
  std::vector<bool> matching(expressions.size());
  for (size_t i = 0; i < ready.size(); ++i) {
    matching[ready[i]] = true;
    for (const uint32_t id : above[ready[i]]) {
      if (--missing[id] == 0) ready.push_back(id);
    }
  }
  return matching;
}

std::vector<bool> ExtendedGrammar::Nullable() const {
  return Matching(/*only_empty=*/true);
}

void ExtendedGrammar::Trim() {
  const std::vector<bool> productive = Matching(/*only_empty=*/false);
  for (uint32_t id = 0; id < expressions.size(); ++id) {
    Expression& expression = expressions[id];
    std::erase_if(expression.parts, [&](uint32_t part) {
      return !productive[id] || !productive[part];
    });
    if (!productive[id]) {
      expression.kind = Expression::kChoice;
    } else if (expression.kind == Expression::kRepeat &&
               expression.parts.empty()) {
      expression.kind = Expression::kSequence;
    }
  }
}

absl::Status ExtendedGrammar::CheckAlphabet(
    const std::string& file_name) const {
  constexpr size_t kMostOverlaps = 4'000'000;
  if (Alphabet::StepsFor(sets) <= kMostOverlaps) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      file_name + ": its sets of code points would pass the state budget of " +
      std::to_string(kMostOverlaps) + " overlaps");
}

Alphabet ExtendedGrammar::MakeAlphabet(std::vector<CodePointSet> more) const {
  std::vector<uint32_t> used;
  for (const uint32_t id : Reachable()) {
    if (expressions[id].kind == Expression::kTerminal) {
      used.push_back(expressions[id].index);
    }
  }
  SortAndDeduplicate(used);
  for (const uint32_t set : used) more.push_back(sets[set]);
  return Alphabet(more);
}

Grammar ExtendedGrammar::ToBnf() const { return BnfWriter(*this).Write(); }

void ExpressionBuilder::EndAlternative(ExtendedGrammar& grammar) {
  alternatives_.push_back(grammar.Sequence(std::exchange(sequence_, {})));
}

uint32_t ExpressionBuilder::Finish(ExtendedGrammar& grammar) {
  EndAlternative(grammar);
  return grammar.Choice(std::exchange(alternatives_, {}));
}

}  // namespace hedgerow
