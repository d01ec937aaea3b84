#include "core/strings/nested_zones/nested_zones.h"

#include "gmock/gmock.h"
#include "tests/core/strings/tables/harness.h"

namespace hedgerow::strings {
namespace {

int RiseOf(char letter) {
  return (letter == '(' || letter == '[') - (letter == ')' || letter == ']');
}

bool IsWellMatched(std::string_view text) {
  int height = 0;
  for (const char letter : text) {
    if ((height += RiseOf(letter)) < 0) return false;
  }
  return height == 0;
}

std::string WellMatched(Dice& dice, size_t length) {
  std::string text;
  for (size_t height = 0; text.size() < length;) {
    const size_t spare = length - text.size() - height;
    const char letter = dice.Of(spare == 0 ? ")]" : "([)]xy");
    if (RiseOf(letter) > 0 ? spare < 2 : RiseOf(letter) < 0 && height == 0) {
      continue;
    }
    text += letter;
    height += RiseOf(letter);
  }
  return text;
}

bool IsTaken(std::string_view removed, std::string_view added) {
  return (IsWellMatched(removed) && IsWellMatched(added)) ||
         std::equal(removed.begin(), removed.end(), added.begin(), added.end(),
                    [](char a, char b) { return RiseOf(a) == RiseOf(b); });
}

// Some edits are of each kind that is taken, and some are arbitrary.
void TryRandomEdit(Dice& dice, pram::Machine& machine, StringEngine& engine,
                   std::string& text, size_t longest) {
  const size_t begin = dice.Below(text.size() + 1);
  size_t removed =
      std::min<size_t>(dice.Below(dice.OneIn(8) ? 40 : 3), text.size() - begin);
  std::string word =
      dice.Word("([)]xy", dice.OneIn(2) ? removed : dice.Below(3));
  if (dice.OneIn(2)) {
    while (!IsWellMatched(text.substr(begin, removed))) --removed;
    word = WellMatched(dice, text.size() < longest ? dice.Below(7) : 0);
  }
  pram::Processor p = machine.Start();
  const absl::Status status = engine.Replace(p, begin, begin + removed, word);
  if (IsTaken(text.substr(begin, removed), word)) {
    ASSERT_OK(status);
    text.replace(begin, removed, word);
  } else {
    ASSERT_EQ(status.code(), absl::StatusCode::kFailedPrecondition);
    ASSERT_THAT(std::string(status.message()), ::testing::HasSubstr("vpl"));
  }
  ASSERT_EQ(TextOf(engine), text);
}

TEST(NestedZones, EverySubstringsVerdictIsRightAfterEachEdit) {
  ForEachTrial(24, [](Dice& dice, pram::Machine& machine,
                      const EngineOptions& options) {
    const VisiblyPushdownAutomaton automaton = RandomVisiblyPushdown(dice);
    std::string text = WellMatched(dice, dice.Below(24));
    pram::Processor p = machine.Start();
    const auto engine = LoadNestedZones(p, automaton, text, options).value();
    for (int edit = 0; edit < 100 && !HasFailure(); ++edit) {
      TryRandomEdit(dice, machine, *engine, text, 20);
      ExpectVerdicts(machine, *engine, [&](size_t begin, size_t end) {
        return ReferenceAccepts(automaton, text.substr(begin, end - begin));
      });
    }
  });
}

TEST(NestedZones, StaysRightWhileZonesAreRecomputed) {
  uint64_t rounds = 0;
  ForEachTrial(4, [&](Dice& dice, pram::Machine& machine,
                      const EngineOptions& options) {
    const VisiblyPushdownAutomaton automaton = RandomVisiblyPushdown(dice);
    std::string text = WellMatched(dice, 500);
    pram::Processor p = machine.Start();
    const auto engine = LoadNestedZones(p, automaton, text, options).value();
    for (int edit = 0; edit < 1500 && !HasFailure(); ++edit) {
      TryRandomEdit(dice, machine, *engine, text, 3000);
      const size_t end = dice.Below(text.size() + 1);
      const size_t begin = dice.Below(end + 1);
      ASSERT_EQ(engine->Accepts(p, begin, end).value(),
                ReferenceAccepts(automaton, text.substr(begin, end - begin)));
    }
    rounds += engine->rounds();
  });
  EXPECT_GT(rounds, 0U);
}

TEST(NestedZones, RefusesToLoadIllMatchedText) {
  const auto language = ExampleLanguage("brackets.json");
  for (const auto& [text, cause] :
       {std::pair("x())", "the return at position 3"),
        std::pair("x[()", "the call at position 1")}) {
    pram::Machine machine;
    pram::Processor p = machine.Start();
    const absl::Status status =
        LoadNestedZones(p, *language->visibly_pushdown(), text, {}).status();
    EXPECT_EQ(status.code(), absl::StatusCode::kFailedPrecondition);
    EXPECT_THAT(std::string(status.message()), ::testing::HasSubstr(cause));
  }
}

TEST(NestedZones, AnInsertionPastTheBudgetChangesNothing) {
  const auto language = ExampleLanguage("brackets.json");
  pram::Machine machine;
  pram::Processor p = machine.Start();
  const auto engine = LoadNestedZones(p, *language->visibly_pushdown(), "(xx)",
                                      {.memory_budget = 1 << 20})
                          .value();
  Dice dice(testing::BaseSeed());
  EXPECT_EQ(engine->Replace(p, 1, 2, WellMatched(dice, 100000)).code(),
            absl::StatusCode::kResourceExhausted);
  EXPECT_EQ(TextOf(*engine), "(xx)");
  EXPECT_TRUE(engine->Accepts(p, 0, 4).value());
}

TEST(NestedZones, ARelabellingPastTheBudgetChangesNothing) {
  // x rotates the states and y swaps two, so values hardly ever repeat.
  constexpr uint32_t kStates = 21;
  VisiblyPushdownAutomaton automaton{AlphabetOf("xy"), kStates, 1, 1,
                                     std::vector<bool>(kStates)};
  automaton.accepting[1] = true;
  automaton.symbols.resize(3, {.to = std::vector<uint32_t>(kStates)});
  for (uint32_t state = 1; state < kStates; ++state) {
    automaton.symbols[1].to[state] = state % (kStates - 1) + 1;
    automaton.symbols[2].to[state] = state < 3 ? 3 - state : state;
  }
  const std::string text(4000, 'x');
  pram::Machine machine;
  pram::Processor p = machine.Start();
  const auto engine =
      LoadNestedZones(p, automaton, text, {.memory_budget = 2 << 20}).value();
  Dice dice(testing::BaseSeed());
  EXPECT_EQ(engine->Replace(p, 0, 4000, dice.Word("xy", 4000)).code(),
            absl::StatusCode::kResourceExhausted);
  EXPECT_EQ(TextOf(*engine), text);
  EXPECT_TRUE(engine->Accepts(p, 0, 4000).value());
  EXPECT_OK(engine->Undo(p, 0, 1, "yy"));
}

TEST(NestedZones, StaysWithinProposition43) {
  const auto language = ExampleLanguage("brackets.json");
  std::vector<SizedCost> costs;
  for (const size_t size : {1 << 8, 1 << 12, 1 << 16, 1 << 20}) {
    Dice dice(testing::BaseSeed());
    std::string text = WellMatched(dice, size);
    pram::Machine machine;
    pram::Processor p = machine.Start();
    const auto engine =
        LoadNestedZones(p, *language->visibly_pushdown(), text, {}).value();
    SizedCost& worst = costs.emplace_back(SizedCost{size});
    // The insertions crowd one place, so that zones overflow.
    const size_t crowded = size / 2;
    for (int round = 0; round < 200; ++round) {
      const size_t at = dice.Below(crowded);
      const char* types[] = {")]", "xy", "(["};
      worst.Edit(*engine, at, at + 1,
                 dice.Word(types[RiseOf(text[at]) + 1], 1));
      worst.Edit(*engine, crowded, crowded, "x");
      if (round % 4 == 0) worst.Edit(*engine, crowded, crowded + 1, "()");
    }
  }
  ExpectWithin(
      costs,
      {.factor = 1000, .exponent = 0.7, .depth = 20000, .query_work = 5000});
}

}  // namespace
}  // namespace hedgerow::strings
