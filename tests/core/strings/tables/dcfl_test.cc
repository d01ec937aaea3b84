#include "core/strings/dcfl/dcfl_tables.h"
#include "core/strings/tables/table_engine.h"
#include "tests/core/strings/tables/harness.h"

namespace hedgerow::strings {
namespace {

using DcflEngine = TableEngine<DcflTables>;

// a and b mostly push, c and d mostly pop, and e and f do anything.
PushdownAutomaton RandomPushdown(Dice& dice) {
  const uint32_t states = 3 + dice.Below(2);
  const uint32_t tops = 2;
  PushdownAutomaton automaton(AlphabetOf("abcdef"), states, tops);
  automaton.start = 1;
  automaton.bottom = dice.Below(tops);
  automaton.accepting[1 + dice.Below(states - 1)] = true;
  const bool is_partial = dice.OneIn(2);
  // The last of four states has no moves, and is rarely entered.
  for (uint32_t state = 1; state < 3; ++state) {
    for (char letter = 'a'; letter <= 'f'; ++letter) {
      for (uint32_t top = 0; top < tops; ++top) {
        if (is_partial && dice.OneIn(16)) continue;
        const uint32_t usual = letter < 'c' ? 2 : 0;
        automaton.Set(state, automaton.alphabet.ClassOf(letter), top,
                      {dice.OneIn(16) ? states - 1 : 1 + dice.Below(2),
                       letter > 'd' || dice.OneIn(8) ? dice.Below(3) : usual,
                       {dice.Below(tops), dice.Below(tops)}});
      }
    }
  }
  return automaton;
}

// The reference evaluator: the automaton on a real stack.
struct PushdownRun {
  struct Entry {
    uint32_t symbol;
    Position written_at;
  };

  bool CanMove() const { return state != 0 && !stack.empty(); }
  void Move(const PushdownAutomaton& automaton, const std::string& text) {
    const auto move = automaton.At(
        state, automaton.alphabet.ClassOf(text[position]), stack.back().symbol);
    stack.pop_back();
    for (uint32_t i = move.length; i-- > 0;) {
      stack.push_back({move.replace[i], position});
    }
    state = move.to;
    ++position;
  }
  void RunTo(const PushdownAutomaton& automaton, const std::string& text,
             Position end) {
    while (CanMove() && position < end) Move(automaton, text);
  }
  DcflTables::Run Summary() const {
    if (state == 0) return DcflTables::kStuck;
    const auto last = static_cast<uint16_t>(state);
    if (stack.empty()) return {last, 0, 0, static_cast<uint16_t>(position)};
    return {last, static_cast<uint16_t>(stack.back().symbol),
            static_cast<uint16_t>(stack.size() - 1), kShortNowhere};
  }

  Position position;
  uint32_t state;
  std::vector<Entry> stack;
};

// Checks every k: the special ones are the stored entries.
void ExpectStack(const DcflTables& tables, const std::string& text,
                 const DcflTables::Stack& stack, PushdownRun buried) {
  pram::Machine machine;
  pram::Processor p = machine.Start();
  buried.stack.pop_back();
  for (uint32_t k = 1; k <= stack.height; ++k) {
    ASSERT_EQ(tables.Drop(p, stack, k).end,
              buried.stack[stack.height - k].written_at);
  }
  const StateSubset& states = tables.language().after_pop();
  for (size_t state = 0; state < states.size(); ++state) {
    for (Position from = stack.end; from <= text.size(); ++from) {
      PushdownRun run{from, states[state], buried.stack};
      for (uint32_t k = 1; k <= stack.height; ++k) {
        const auto popped = [&] {
          return run.stack.size() + k <= stack.height;
        };
        while (run.state != 0 && run.position < text.size() && !popped()) {
          run.Move(tables.language().automaton(), text);
        }
        const DcflTables::Head expected =
            run.state != 0 && popped()
                ? DcflTables::Head{run.position, run.state}
                : DcflTables::kNever;
        ASSERT_TRUE(tables.Pop(p, stack, {from, states[state]}, k) == expected)
            << "pop-pos(" << stack.begin << ", " << stack.end << ", " << from
            << ", " << k << ") of " << text;
      }
    }
  }
}

// Returns the height of the highest stack.
uint32_t ExpectDefinitions(const DcflTables& tables, const std::string& text) {
  pram::Machine machine;
  pram::Processor p = machine.Start();
  uint32_t highest = 0;
  for (size_t number = 0; number < tables.language().modes(); ++number) {
    const Mode mode = tables.language().ModeAt(number);
    for (Position begin = 0; begin < text.size(); ++begin) {
      PushdownRun run{begin, mode.state, {{mode.top, 0}}};
      for (Position end = begin + 1; end <= text.size(); ++end) {
        run.RunTo(tables.language().automaton(), text, end);
        EXPECT_TRUE(tables.RunOver(p, begin, end, mode) == run.Summary())
            << "run(" << begin << ", " << end << ") of " << text;
        if (::testing::Test::HasFailure()) return highest;
        const uint32_t height = run.Summary().buried;
        if (height > 0)
          ExpectStack(tables, text, {begin, end, mode, height}, run);
        highest = std::max(highest, height);
      }
    }
  }
  return highest;
}

TEST(Dcfl, EveryEntryAndVerdictIsRightAfterEachEdit) {
  uint32_t highest = 0;
  ForEachTrial(40, [&](Dice& dice, pram::Machine& machine,
                       const EngineOptions& options) {
    const PushdownAutomaton automaton = RandomPushdown(dice);
    const size_t half = dice.Below(10);
    std::string text = dice.Word("aabbe", half);
    text += dice.Word("ccddf", half);
    pram::Processor p = machine.Start();
    const auto engine = DcflEngine::Load(p, automaton, text, options).value();
    for (int edit = 0; edit <= 60 && !HasFailure(); ++edit) {
      if (edit > 0) EditAtRandom(dice, machine, *engine, text, "abcdef", 22);
      highest = std::max(highest, ExpectDefinitions(engine->tables(), text));
      ExpectVerdicts(machine, *engine, [&](Position begin, Position end) {
        PushdownRun run{begin, automaton.start, {{automaton.bottom, 0}}};
        run.RunTo(automaton, text, end);
        return run.position == end && automaton.accepting[run.state];
      });
    }
  });
  EXPECT_GE(highest, 12U) << "no stack was high enough for a long digit walk";
}

std::string Mirrored(size_t size) {
  const std::string word = Dice(size).Word("ab", size / 2 - 1);
  return word + "|" + std::string(word.rbegin(), word.rend()) + ".";
}

TEST(Dcfl, KeepsItsEntriesWhenNDoublesAndTheBaseChanges) {
  const auto language = ExampleLanguage("mirror.json");
  pram::Machine machine;
  pram::Processor p = machine.Start();
  std::string text = Mirrored(62);
  const auto engine =
      DcflEngine::Load(p, *language->pushdown(), text, {.epsilon = 1}).value();
  EXPECT_EQ(engine->tables().special().base(), 4U);
  ASSERT_OK(engine->Replace(p, 30, 31, "a|a"));
  text.replace(30, 1, "a|a");
  EXPECT_EQ(engine->tables().special().base(), 6U);
  EXPECT_EQ(ExpectDefinitions(engine->tables(), text), 31U);
  EXPECT_TRUE(engine->Accepts(p, 0, 64).value());
}

TEST(Dcfl, StaysWithinTheorem42) {
  const auto language = ExampleLanguage("mirror.json");
  std::vector<SizedCost> costs;
  for (const size_t size : {16, 32, 64, 128}) {
    pram::Machine machine;
    pram::Processor p = machine.Start();
    costs.push_back(CostliestEdit(
        *DcflEngine::Load(p, *language->pushdown(), Mirrored(size), {})
             .value()));
  }
  // The longest path through the code has 25 + 19 / theta accesses.
  ExpectWithin(costs,
               {.factor = 1, .exponent = 3.7, .depth = 120, .query_work = 2});
}

}  // namespace
}  // namespace hedgerow::strings
