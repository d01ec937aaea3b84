#include "core/strings/cfl/cfl_tables.h"
#include "core/strings/tables/table_engine.h"
#include "tests/core/strings/tables/harness.h"

namespace hedgerow::strings {
namespace {

using CflEngine = TableEngine<CflTables>;

// With empty rules, unit rules, cycles and useless symbols.
Grammar RandomGrammar(Dice& dice, uint32_t nonterminals) {
  Grammar grammar{.alphabet = AlphabetOf("abc")};
  grammar.start = grammar.alphabet.size();
  grammar.symbols = grammar.start + nonterminals;
  for (uint32_t head = grammar.start; head < grammar.symbols; ++head) {
    for (uint32_t rules = 2 + dice.Below(3); rules > 0; --rules) {
      std::vector<uint32_t> body(dice.Below(4));
      for (uint32_t& symbol : body) {
        symbol = dice.OneIn(2) ? grammar.alphabet.ClassOf(dice.Of("abc"))
                               : grammar.start + dice.Below(nonterminals);
      }
      grammar.rules.push_back({head, body});
    }
  }
  return grammar;
}

// The reference evaluator: applies rules until nothing new is derived. For each
// symbol and begin, the set of ends, as bits.
using Spans = std::vector<std::vector<uint32_t>>;
Spans Derive(const Grammar& grammar, const std::vector<uint32_t>& form) {
  Spans spans(grammar.symbols, std::vector<uint32_t>(form.size() + 1));
  for (size_t i = 0; i < form.size(); ++i) spans[form[i]][i] = 2U << i;
  for (size_t begin = form.size() + 1; begin-- > 0;) {
    for (bool grew = true; std::exchange(grew, false);) {
      for (const Grammar::Rule& rule : grammar.rules) {
        uint32_t ends = 1U << begin;
        for (const uint32_t symbol : rule.body) {
          for (uint32_t from = std::exchange(ends, 0); from != 0;
               from &= from - 1) {
            ends |= spans[symbol][std::countr_zero(from)];
          }
        }
        grew |= (ends & ~spans[rule.head][begin]) != 0;
        spans[rule.head][begin] |= ends;
      }
    }
  }
  return spans;
}

std::vector<uint32_t> FormOf(const Grammar& grammar, const std::string& text) {
  std::vector<uint32_t> form;
  for (const char letter : text)
    form.push_back(grammar.alphabet.ClassOf(letter));
  return form;
}

// The binary grammar as a plain one. Its empty and unit rules appear as their
// closures, which the verdicts on the source grammar check.
Grammar Plain(const BinaryGrammar& binary) {
  const uint32_t first = binary.alphabet().size();
  Grammar plain{binary.alphabet(), first + binary.nonterminals(), first};
  for (const auto& [head, left, right] : binary.binary_rules()) {
    plain.rules.push_back({first + head, {first + left, first + right}});
  }
  for (uint32_t terminal = 0; terminal < first; ++terminal) {
    for (const uint32_t head : binary.HeadsOf(terminal)) {
      plain.rules.push_back({first + head, {terminal}});
    }
  }
  for (uint32_t head = 0; head < binary.nonterminals(); ++head) {
    if (binary.IsNullable(head)) plain.rules.push_back({first + head, {}});
    for (const uint32_t child : binary.DerivedAlone(head)) {
      if (child != head) plain.rules.push_back({first + head, {first + child}});
    }
  }
  return plain;
}

// Puts each Y in place of each range and parses the result.
void ExpectRelations(const Grammar& plain, const CflTables& tables,
                     const std::string& text) {
  pram::Machine machine;
  pram::Processor p = machine.Start();
  const uint32_t side = plain.symbols - plain.start;
  for (size_t gap = 0; gap < PairCount(text.size()); ++gap) {
    const auto [i2, j1] = PairAt(gap);
    for (uint32_t y = 0; y < side; ++y) {
      std::vector<uint32_t> form =
          FormOf(plain, text.substr(0, i2) + "?" + text.substr(j1));
      form[i2] = plain.start + y;
      const Spans spans = Derive(plain, form);
      for (Position i1 = 0; i1 <= i2; ++i1) {
        for (Position j2 = j1; j2 <= text.size(); ++j2) {
          for (uint32_t x = 0; x < side; ++x) {
            const bool derives =
                (spans[plain.start + x][i1] >> (i2 + 1 + j2 - j1) & 1) != 0;
            if (derives == tables.relations().Holds(
                               p, TupleIndex(i1, i2, j1, j2), {x, y})) {
              continue;
            }
            FAIL() << "R(" << i1 << ", " << i2 << ", " << j1 << ", " << j2
                   << ") of " << text;
          }
        }
      }
    }
  }
}

void EditAndCompare(Dice& dice, pram::Machine& machine, const Grammar& grammar,
                    int edits, size_t longest) {
  const Grammar plain = Plain(BinaryGrammar(grammar));
  std::string text = dice.Word("abc", dice.Below(longest));
  pram::Processor p = machine.Start();
  const auto engine = CflEngine::Load(p, grammar, text, {}).value();
  for (int edit = 0; edit <= edits && !::testing::Test::HasFailure(); ++edit) {
    if (edit > 0) EditAtRandom(dice, machine, *engine, text, "abc", longest);
    ExpectRelations(plain, engine->tables(), text);
    const Spans spans = Derive(grammar, FormOf(grammar, text));
    ExpectVerdicts(machine, *engine, [&](size_t begin, size_t end) {
      return (spans[grammar.start][begin] >> end & 1) != 0;
    });
  }
}

TEST(Cfl, EveryEntryAndVerdictIsRightAfterEachEdit) {
  ForEachTrial(
      80, [](Dice& dice, pram::Machine& machine, const EngineOptions&) {
        EditAndCompare(dice, machine, RandomGrammar(dice, 1 + dice.Below(3)),
                       25, 5 + dice.Below(4));
      });
}

TEST(Cfl, TakesMoreNonterminalsThanAWordHasBits) {
  Dice dice(testing::BaseSeed());
  Grammar grammar;
  do {
    grammar = RandomGrammar(dice, 50);
  } while (BinaryGrammar(grammar).nonterminals() <= 70);
  pram::Machine machine;
  EditAndCompare(dice, machine, grammar, 6, 5);
}

TEST(Cfl, StaysWithinTheorem41) {
  // S -> S S | a fills every relation.
  const Grammar grammar{AlphabetOf("a"), 3, 2, {{2, {2, 2}}, {2, {1}}}};
  std::vector<SizedCost> costs;
  for (const size_t size : {8, 16, 32, 48}) {
    pram::Machine machine;
    pram::Processor p = machine.Start();
    costs.push_back(CostliestEdit(
        *CflEngine::Load(p, grammar, std::string(size, 'a'), {}).value()));
  }
  ExpectWithin(costs,
               {.factor = 0.02, .exponent = 7, .depth = 50, .query_work = 4});
  ExpectWithin(costs,
               {.factor = 0.15, .exponent = 6, .depth = 50, .query_work = 4});
}

}  // namespace
}  // namespace hedgerow::strings
