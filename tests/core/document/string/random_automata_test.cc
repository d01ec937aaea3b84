// Random automata against a plain run.

#include <set>

#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

// Of one, two, three and four bytes.
constexpr std::u32string_view kAutomatonLetters = U"a(]\u00E9\u20AC\U0001F600";

Alphabet LetterAlphabet() {
  std::vector<CodePointSet> sets;
  for (const char32_t letter : kAutomatonLetters) {
    sets.push_back(CodePointSet::Of(letter));
  }
  return Alphabet(sets);
}

// One move in `rarity` is missing or may take the bottom off; with 0, none.
PushdownAutomaton RandomPushdown(Random& random, uint64_t rarity) {
  const uint32_t states = 2 + random() % 5;
  const uint32_t tops = 2 + random() % 3;
  PushdownAutomaton automaton(LetterAlphabet(), states, tops);
  automaton.start = 1;
  const auto rarely = [&] { return rarity != 0 && random() % rarity == 0; };
  for (uint32_t state = 1; state < states; ++state) {
    automaton.accepting[state] = random() % 2 == 0;
    for (uint32_t symbol = 1; symbol < automaton.alphabet.size(); ++symbol) {
      for (uint32_t top = 0; top < tops; ++top) {
        if (rarely()) continue;
        PushdownAutomaton::Move move;
        move.to = 1 + random() % (states - 1);
        move.length = random() % 3;
        for (uint32_t& pushed : move.replace)
          pushed = 1 + random() % (tops - 1);
        if (top == 0 && !rarely()) {
          move.length = std::max(move.length, 1U);
          move.replace[move.length - 1] = 0;
        }
        automaton.Set(state, symbol, top, move);
      }
    }
  }
  return automaton;
}

// The state, then the stack from the bottom up.
using Configuration = std::vector<uint32_t>;

void Step(const PushdownAutomaton& automaton, char32_t letter,
          Configuration& now) {
  if (now.size() == 1) {
    now[0] = PushdownAutomaton::kSink;
    return;
  }
  const auto move =
      automaton.At(now[0], automaton.alphabet.ClassOf(letter), now.back());
  now[0] = move.to;
  now.pop_back();
  for (uint32_t i = move.length; i-- > 0;) now.push_back(move.replace[i]);
}

Configuration After(const PushdownAutomaton& automaton,
                    std::u32string_view text) {
  Configuration now = {automaton.start, automaton.bottom};
  for (const char32_t letter : text) Step(automaton, letter, now);
  return now;
}

VisiblyPushdownAutomaton RandomVisiblyPushdown(Random& random, bool is_finite) {
  using Role = VisiblyPushdownAutomaton::Role;
  VisiblyPushdownAutomaton automaton{.alphabet = LetterAlphabet()};
  const uint32_t states = automaton.states = 3 + random() % 4;
  const uint32_t tops = automaton.stack_symbols = 2 + random() % 3;
  automaton.start = 1;
  automaton.accepting = {false, true, false};
  automaton.accepting.resize(states, random() % 2 == 0);
  automaton.symbols.push_back({.to = std::vector<uint32_t>(states)});
  while (automaton.symbols.size() < automaton.alphabet.size()) {
    auto& symbol = automaton.symbols.emplace_back();
    symbol.role =
        static_cast<Role>(is_finite ? 0 : automaton.symbols.size() % 3);
    const uint32_t width = symbol.role == Role::kReturn ? tops : 1;
    symbol.to.resize(width);
    while (symbol.to.size() < states * width) {
      symbol.to.push_back(1 + random() % (states - 1));
    }
    while (symbol.push.size() < states) {
      symbol.push.push_back(1 + random() % (tops - 1));
    }
  }
  return automaton;
}

bool RunVisibly(const VisiblyPushdownAutomaton& automaton,
                std::u32string_view text) {
  using Role = VisiblyPushdownAutomaton::Role;
  uint32_t state = automaton.start;
  std::vector<uint32_t> stack = {VisiblyPushdownAutomaton::kBottom};
  for (const char32_t letter : text) {
    const auto& symbol = automaton.symbols[automaton.alphabet.ClassOf(letter)];
    if (symbol.role == Role::kCall) stack.push_back(symbol.push[state]);
    if (symbol.role == Role::kReturn) {
      state = state * automaton.stack_symbols + stack.back();
      if (stack.size() > 1) stack.pop_back();
    }
    state = symbol.to[state];
  }
  return automaton.accepting[state];
}

// Each text favours some letters, so that stacks grow deep and shrink again.
Trial AutomatonTrial(Random& random) {
  return {.make_text = [&random](size_t most) {
    std::u32string letters(kAutomatonLetters);
    letters.append(random() % 4, letters[random() % letters.size()]);
    return RandomText(random, letters, most);
  }};
}

TEST(RandomAutomata, RopeRunsPushdownAutomata) {
  for (int round = 0; round < (LongRun() ? 240 : 60); ++round) {
    SCOPED_TRACE("seed " + std::to_string(BaseSeed() + round));
    Random random(BaseSeed() + round);
    const PushdownAutomaton automaton = RandomPushdown(random, round % 2 * 40);
    Trial trial = AutomatonTrial(random);
    trial.judge = [&](std::u32string_view text) -> bool {
      return automaton.accepting[After(automaton, text)[0]];
    };
    trial.longest = round % 10 == 0 ? 100'000 : round % 3 == 0 ? 30 : 5000;
    trial.edits = 100;
    trial.Run(StringLanguage::FromPushdown(automaton), {.algorithm = "rope"},
              random);
    ASSERT_FALSE(HasFailure());
  }
}

TEST(RandomAutomata, RopeRunsVisiblyPushdownAutomata) {
  for (int round = 0; round < (LongRun() ? 120 : 30); ++round) {
    SCOPED_TRACE("seed " + std::to_string(BaseSeed() + round));
    Random random(BaseSeed() + round);
    const auto automaton = RandomVisiblyPushdown(random, round % 4 == 3);
    Trial trial = AutomatonTrial(random);
    trial.judge = [&](auto text) { return RunVisibly(automaton, text); };
    trial.longest = round % 10 == 0 ? 200'000 : 8000;
    trial.edits = 100;
    trial.Run(
        StringLanguage::FromVisiblyPushdown(automaton),
        {.algorithm = "rope",
         .mode = round % 2 == 0 ? pram::Mode::kMetered : pram::Mode::kChecked},
        random);
    ASSERT_FALSE(HasFailure());
  }
}

TEST(RandomAutomata, ZonesRunFiniteAutomata) {
  for (int round = 0; round < (LongRun() ? 80 : 20); ++round) {
    SCOPED_TRACE("seed " + std::to_string(BaseSeed() + round));
    Random random(BaseSeed() + round);
    const auto automaton = RandomVisiblyPushdown(random, /*is_finite=*/true);
    Trial trial = AutomatonTrial(random);
    trial.judge = [&](auto text) { return RunVisibly(automaton, text); };
    const bool is_checked = round % 5 == 0;
    trial.longest = is_checked ? 20 : 200;
    trial.edits = 100;
    trial.Run(
        StringLanguage::FromVisiblyPushdown(automaton),
        {.algorithm = "zones",
         .mode = is_checked ? pram::Mode::kChecked : pram::Mode::kMetered},
        random);
    ASSERT_FALSE(HasFailure());
  }
}

// A search of all configurations that stay below a generous height.
bool CanAccept(const PushdownAutomaton& automaton, const Configuration& from) {
  std::set<Configuration> seen = {from};
  for (std::vector<Configuration> pending = {from}; !pending.empty();) {
    const Configuration now = pending.back();
    pending.pop_back();
    if (automaton.accepting[now[0]]) return true;
    for (const char32_t letter : kAutomatonLetters) {
      Configuration next = now;
      Step(automaton, letter, next);
      if (next[0] != PushdownAutomaton::kSink &&
          next.size() <= from.size() + 6 && seen.insert(next).second) {
        pending.push_back(next);
      }
    }
  }
  return false;
}

TEST(RandomAutomata, ExplainFindsWhereAcceptanceGoesOutOfReach) {
  int before_the_sink = 0;
  for (int round = 0; round < 1000; ++round) {
    SCOPED_TRACE("seed " + std::to_string(BaseSeed() + round));
    Random random(BaseSeed() + round);
    const PushdownAutomaton automaton = RandomPushdown(random, 2);
    const std::u32string text = RandomText(random, kAutomatonLetters, 4);
    const auto problems = Must(
        Must(LoadText(StringLanguage::FromPushdown(automaton), Encode(text)))
            ->Explain(1));
    ASSERT_EQ(problems.empty(), automaton.accepting[After(automaton, text)[0]]);
    if (problems.empty()) continue;
    size_t position = 0;
    for (; position < text.size(); ++position) {
      const Configuration next = After(automaton, text.substr(0, position + 1));
      if (CanAccept(automaton, next)) continue;
      before_the_sink += next[0] == PushdownAutomaton::kSink ? 0 : 1;
      break;
    }
    ASSERT_EQ(problems[0].position, position);
  }
  EXPECT_GT(before_the_sink, 20);
}

}  // namespace
}  // namespace hedgerow::testing
