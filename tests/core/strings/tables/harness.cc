#include "tests/core/strings/tables/harness.h"

#include <algorithm>
#include <cmath>

#include "core/languages/compile.h"

namespace hedgerow::strings {

std::string Dice::Word(std::string_view letters, size_t length) {
  std::string word;
  while (word.size() < length) word += Of(letters);
  return word;
}

Alphabet AlphabetOf(std::string_view letters) {
  std::vector<CodePointSet> sets;
  for (const char letter : letters) sets.push_back(CodePointSet::Of(letter));
  return Alphabet(sets);
}

VisiblyPushdownAutomaton RandomVisiblyPushdown(Dice& dice) {
  using Role = VisiblyPushdownAutomaton::Role;
  const uint32_t states = 3 + dice.Below(2);
  const uint32_t tops = 2 + dice.Below(3);
  VisiblyPushdownAutomaton automaton{.alphabet = AlphabetOf("([)]xy"),
                                     .states = states,
                                     .stack_symbols = tops,
                                     .start = 1,
                                     .accepting = std::vector<bool>(states)};
  automaton.accepting[1 + dice.Below(states - 1)] = true;
  automaton.symbols.resize(automaton.alphabet.size(),
                           {.to = std::vector<uint32_t>(states)});
  const bool is_partial = dice.OneIn(2);
  for (int i = 0; i < 6; ++i) {
    auto& symbol = automaton.symbols[automaton.alphabet.ClassOf("([)]xy"[i])];
    symbol.role = i < 2 ? Role::kCall : i < 4 ? Role::kReturn : Role::kInternal;
    const uint32_t per_state = symbol.role == Role::kReturn ? tops : 1;
    symbol.to.assign(per_state, VisiblyPushdownAutomaton::kSink);
    while (symbol.to.size() < states * per_state) {
      symbol.to.push_back(
          is_partial && dice.OneIn(12) ? 0 : 1 + dice.Below(states - 1));
    }
    while (symbol.role == Role::kCall && symbol.push.size() < states) {
      symbol.push.push_back(1 + dice.Below(tops - 1));
    }
  }
  return automaton;
}

uint32_t RunVisiblyPushdown(const VisiblyPushdownAutomaton& automaton,
                            uint32_t state, std::string_view text,
                            std::vector<uint32_t>& stack) {
  using Role = VisiblyPushdownAutomaton::Role;
  for (const char letter : text) {
    const auto& symbol = automaton.symbols[automaton.alphabet.ClassOf(letter)];
    if (symbol.role == Role::kCall) stack.push_back(symbol.push[state]);
    if (symbol.role == Role::kReturn) {
      state *= automaton.stack_symbols;
      if (!stack.empty()) {
        state += stack.back();
        stack.pop_back();
      }
    }
    state = symbol.to[state];
  }
  return state;
}

bool ReferenceAccepts(const VisiblyPushdownAutomaton& automaton,
                      std::string_view text) {
  std::vector<uint32_t> stack;
  return automaton
      .accepting[RunVisiblyPushdown(automaton, automaton.start, text, stack)];
}

StringLanguage::Pointer ExampleLanguage(const std::string& file) {
  const std::string path = testing::SourcePath("examples/languages/" + file);
  return std::dynamic_pointer_cast<const StringLanguage>(
      CompileLanguage({file, testing::FileBytes(path)}, "").value());
}

std::string TextOf(const StringEngine& engine) {
  std::string text;
  engine.Export([&](std::string_view piece) {
    text += piece;
    return true;
  });
  return text;
}

void ForEachTrial(int count,
                  const std::function<void(Dice&, pram::Machine&,
                                           const EngineOptions&)>& trial) {
  if (testing::LongRun()) count *= 10;
  constexpr double kEpsilons[] = {0.7, 1, 2};
  for (int i = 0; i < count && !::testing::Test::HasFailure(); ++i) {
    SCOPED_TRACE("HEDGEROW_SEED=" + std::to_string(testing::BaseSeed()) +
                 ", trial " + std::to_string(i));
    Dice dice(testing::BaseSeed() + i);
    pram::Machine machine(i % 4 == 0 ? pram::Mode::kChecked
                                     : pram::Mode::kMetered);
    trial(dice, machine, {.epsilon = kEpsilons[i % 3]});
    EXPECT_EQ(machine.breach(), "");
  }
}

void EditAtRandom(Dice& dice, pram::Machine& machine, StringEngine& engine,
                  std::string& text, std::string_view letters, size_t longest) {
  const size_t begin = dice.Below(text.size() + 1);
  size_t removed = dice.OneIn(40) ? dice.Below(longest) : dice.Below(2);
  removed = std::min(removed, text.size() - begin);
  const size_t added = std::min<size_t>(dice.OneIn(4) ? dice.Below(4) : 1,
                                        longest - text.size() + removed);
  const size_t third = letters.size() / 3;
  const std::string word = dice.Word(
      dice.OneIn(3)
          ? letters
          : letters.substr(2 * begin < text.size() ? 0 : third, third),
      added);
  pram::Processor p = machine.Start();
  ASSERT_OK(engine.Replace(p, begin, begin + removed, word));
  text.replace(begin, removed, word);
  ASSERT_EQ(TextOf(engine), text);
}

void ExpectVerdicts(pram::Machine& machine, StringEngine& engine,
                    const std::function<bool(size_t, size_t)>& accepts) {
  pram::Processor p = machine.Start();
  for (size_t end = 0; end <= engine.size(); ++end) {
    for (size_t begin = 0; begin <= end; ++begin) {
      ASSERT_EQ(engine.Accepts(p, begin, end).value(), accepts(begin, end))
          << begin << ":" << end << " of " << TextOf(engine);
    }
  }
}

void SizedCost::Edit(StringEngine& engine, size_t begin, size_t end,
                     const std::string& word) {
  const auto note = [](pram::Cost& most, const pram::Processor& p) {
    most.work = std::max(most.work, p.cost().work);
    most.depth = std::max(most.depth, p.cost().depth);
  };
  pram::Machine machine;
  pram::Processor writer = machine.Start();
  EXPECT_OK(engine.Replace(writer, begin, end, word));
  note(edit, writer);
  pram::Processor reader = machine.Start();
  EXPECT_OK(engine.Accepts(reader, begin / 2, engine.size() * 3 / 4));
  note(query, reader);
}

SizedCost CostliestEdit(StringEngine& engine) {
  const std::string text = TextOf(engine);
  SizedCost worst{text.size()};
  for (const size_t at : {text.size() / 3, text.size() * 2 / 3}) {
    worst.Edit(engine, at, at + 1, text.substr(at, 1));
    worst.Edit(engine, at, at + 1, "");
    worst.Edit(engine, at, at, text.substr(at, 1));
  }
  return worst;
}

void ExpectWithin(const std::vector<SizedCost>& costs, const Bound& bound) {
  const auto limit = [&](size_t size) {
    return bound.factor * std::pow(size, bound.exponent);
  };
  for (const SizedCost& cost : costs) {
    SCOPED_TRACE("size " + std::to_string(cost.size));
    EXPECT_LE(cost.edit.work, limit(cost.size));
    EXPECT_LE(cost.edit.depth, bound.depth);
    EXPECT_LE(cost.query.work, bound.query_work);
  }
  const double growth =
      static_cast<double>(costs.back().size) / costs.front().size;
  EXPECT_GT(costs.front().edit.work * std::pow(growth, bound.exponent + 1),
            limit(costs.back().size))
      << "the bound is too loose to tell exponents apart";
}

}  // namespace hedgerow::strings
