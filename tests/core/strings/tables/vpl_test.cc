#include "core/strings/tables/table_engine.h"
#include "core/strings/vpl/vpl_tables.h"
#include "gmock/gmock.h"
#include "tests/core/strings/tables/harness.h"

namespace hedgerow::strings {
namespace {

using VplEngine = TableEngine<VplTables>;

// The tables' definitions, by scanning.
class VplDefinitions {
 public:
  VplDefinitions(const VisiblyPushdownAutomaton& automaton,
                 const VplTables& tables, std::string_view text)
      : automaton_(automaton), tables_(tables), text_(text) {
    for (const char letter : text) {
      heights_.push_back(heights_.back() + (letter == '(' || letter == '[') -
                         (letter == ')' || letter == ']'));
    }
  }

  // Returns the largest k of v-pop-state.
  uint32_t Expect() {
    for (Position i = 0; i <= text_.size(); ++i) {
      ExpectJumps(i);
      for (Position j = i; j <= text_.size(); ++j) {
        if (::testing::Test::HasFailure()) return 0;
        ExpectRange(i, j);
        ExpectPops(i, j);
      }
    }
    return deepest_;
  }

 private:
  Position Jump(Position from, int direction, int d) const {
    for (Position at = from; at <= text_.size(); at += direction) {
      if (heights_[at] == heights_[from] - d) return at;
    }
    return kNowhere;
  }
  uint32_t Run(uint32_t state, Position begin, Position end) {
    return RunVisiblyPushdown(automaton_, state,
                              text_.substr(begin, end - begin), stack_);
  }

  void ExpectJumps(Position from) {
    ASSERT_EQ(tables_.Height(p_, from), heights_[from]) << text_;
    for (uint32_t d = 0; d <= text_.size(); ++d) {
      ASSERT_EQ(tables_.Left(p_, from, d), Jump(from, -1, d)) << text_;
      ASSERT_EQ(tables_.Right(p_, from, d), Jump(from, 1, d)) << text_;
    }
  }

  void ExpectRange(Position begin, Position end) {
    for (uint32_t state = 0; state < automaton_.states; ++state) {
      stack_.clear();
      ASSERT_EQ(tables_.StateAt(p_, {begin, state}, end),
                Run(state, begin, end))
          << begin << ":" << end << " of " << text_;
      ASSERT_EQ(tables_.OpenCalls(p_, begin, end), stack_.size()) << text_;
    }
  }

  // Checks every k: the special ones are the stored entries.
  void ExpectPops(Position j, Position m) {
    for (uint32_t k = 1;; ++k) {
      const Position bottom = Jump(j, -1, k);
      const Position end = Jump(m, 1, k);
      if (bottom == kNowhere || end == kNowhere) return;
      deepest_ = std::max(deepest_, k);
      for (uint32_t pushing = 1; pushing < automaton_.states; ++pushing) {
        for (uint32_t popping = 1; popping < automaton_.states; ++popping) {
          stack_.clear();
          const uint32_t expected =
              Run(pushing, bottom, j) == 0 ? 0 : Run(popping, m, end);
          ASSERT_EQ(
              tables_.Pop(p_, {{bottom, pushing}, j}, {m, popping}, k).state,
              expected)
              << "v-pop-state(" << j << ", " << m << ", " << k << ") of "
              << text_;
        }
      }
    }
  }

  const VisiblyPushdownAutomaton& automaton_;
  const VplTables& tables_;
  std::string_view text_;
  std::vector<int> heights_ = {0};
  std::vector<uint32_t> stack_;
  uint32_t deepest_ = 0;
  pram::Machine machine_;
  pram::Processor p_ = machine_.Start();
};

TEST(Vpl, EveryEntryAndVerdictIsRightAfterEachEdit) {
  uint32_t deepest = 0;
  ForEachTrial(36, [&](Dice& dice, pram::Machine& machine,
                       const EngineOptions& options) {
    const VisiblyPushdownAutomaton automaton = RandomVisiblyPushdown(dice);
    const size_t half = dice.Below(17);
    std::string text = dice.Word("(([[x)", half);
    text += dice.Word("))]]y(", half);
    pram::Processor p = machine.Start();
    const auto engine = VplEngine::Load(p, automaton, text, options).value();
    for (int edit = 0; edit <= 60 && !HasFailure(); ++edit) {
      if (edit > 0) EditAtRandom(dice, machine, *engine, text, "([)]xy", 34);
      deepest = std::max(
          deepest, VplDefinitions(automaton, engine->tables(), text).Expect());
      ExpectVerdicts(machine, *engine, [&](size_t begin, size_t end) {
        return ReferenceAccepts(automaton, text.substr(begin, end - begin));
      });
    }
  });
  EXPECT_GE(deepest, 12U) << "no stack was high enough for a long digit walk";
}

std::string Nested(size_t size) {
  return std::string(size / 2, '(') + std::string(size / 2, ')');
}

TEST(Vpl, StaysWithinTheorem44) {
  const auto language = ExampleLanguage("brackets.json");
  std::vector<SizedCost> costs;
  for (const size_t size : {32, 64, 128, 256, 512}) {
    pram::Machine machine;
    pram::Processor p = machine.Start();
    costs.push_back(CostliestEdit(
        *VplEngine::Load(p, *language->visibly_pushdown(), Nested(size), {})
             .value()));
  }
  // The longest path through the code has 61 + 12 / theta accesses.
  ExpectWithin(costs,
               {.factor = 10, .exponent = 2.7, .depth = 121, .query_work = 2});
}

TEST(Vpl, CountsTheSameOnAllCoresAsWhenChecked) {
  const auto language = ExampleLanguage("brackets.json");
  const auto cost = [&](pram::Mode mode) {
    pram::Machine machine(mode);
    pram::Processor p = machine.Start();
    EXPECT_OK(VplEngine::Load(p, *language->visibly_pushdown(), Nested(70), {})
                  .value()
                  ->Replace(p, 20, 21, "]"));
    EXPECT_EQ(machine.breach(), "");
    return p.cost();
  };
  EXPECT_TRUE(cost(pram::Mode::kMetered) == cost(pram::Mode::kChecked));
}

TEST(TableEngine, TakesExactlyTheLongestStringThatItsRefusalNames) {
  const auto language = ExampleLanguage("brackets.json");
  const VisiblyPushdownAutomaton& automaton = *language->visibly_pushdown();
  const EngineOptions options{.memory_budget = 100000};
  pram::Machine machine;
  pram::Processor p = machine.Start();
  const absl::Status refusal =
      VplEngine::Load(p, automaton, Nested(1 << 20), options).status();
  ASSERT_EQ(refusal.code(), absl::StatusCode::kResourceExhausted);
  const std::string message(refusal.message());
  ASSERT_THAT(message, ::testing::ContainsRegex("vpl needs [0-9.]+ TiB"));
  const size_t longest = std::stoi(message.substr(message.find("has ") + 4));

  const std::string text(longest, 'x');
  const auto engine = VplEngine::Load(p, automaton, text, options);
  ASSERT_OK(engine);
  EXPECT_LE(2 * (*engine)->Report().bytes, options.memory_budget);
  EXPECT_EQ((*engine)->Replace(p, 0, 1, "()").code(), refusal.code());
  EXPECT_EQ(TextOf(**engine), text);
  EXPECT_OK((*engine)->Replace(p, 0, 2, "()"));
}

TEST(TableEngine, KeepsSymbolsThatTheLanguageDoesNotKnow) {
  const auto language = ExampleLanguage("brackets.json");
  pram::Machine machine;
  pram::Processor p = machine.Start();
  const auto engine =
      VplEngine::Load(p, *language->visibly_pushdown(), "(é)", {}).value();
  ASSERT_OK(engine->Replace(p, 3, 3, "🌳[]"));
  EXPECT_EQ(TextOf(*engine), "(é)🌳[]");
  EXPECT_FALSE(engine->Accepts(p, 0, 3).value());
  EXPECT_TRUE(engine->Accepts(p, 4, 6).value());
  ASSERT_OK(engine->Replace(p, 0, 6, ""));
  EXPECT_EQ(engine->size(), 0U);
  EXPECT_TRUE(engine->Accepts(p, 0, 0).value());
}

TEST(Tuples, AreFoundAgainFromTheirNumbers) {
  for (const Position last : {0U, 1U, 2U, 3U, 26U, 1000U, kLongestString}) {
    for (const Position middle : {0U, last / 2, last}) {
      for (const Position first : {0U, middle}) {
        const Triple found = TripleAt(TupleIndex(first, middle, last));
        EXPECT_THAT((std::vector{found.first, found.second, found.third}),
                    ::testing::ElementsAre(first, middle, last));
      }
    }
  }
}

}  // namespace
}  // namespace hedgerow::strings
