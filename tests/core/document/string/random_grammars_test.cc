// Random ABNF against a CYK parser that shares nothing with the compiler.

#include <map>

#include "absl/strings/str_cat.h"
#include "tests/core/document/string/fixtures.h"

namespace hedgerow::testing {
namespace {

constexpr std::u32string_view kGrammarLetters = U"ab()";

class RandomGrammar {
 public:
  explicit RandomGrammar(Random& random)
      : random_(random), rules_(1 + random() % 4) {
    const uint64_t style = random() % 7;
    for (auto& alternatives : rules_) {
      alternatives.resize(1 + random() % 3);
      for (Sequence& sequence : alternatives) sequence = MakeSequence(style);
    }
  }

  std::string Text() const {
    std::string text;
    for (size_t rule = 0; rule < rules_.size(); ++rule) {
      const char* sign = " =";
      for (const Sequence& sequence : rules_[rule]) {
        absl::StrAppend(&text, "r", rule, std::exchange(sign, " =/"),
                        sequence.empty() ? " \"\"" : "");
        for (const Element& element : sequence) {
          absl::StrAppend(
              &text, " ", element.least, "*",
              element.most == kMany ? "" : absl::StrCat(element.most),
              element.letter == 0 ? absl::StrCat("r", element.rule)
                                  : absl::StrCat("%d", int{element.letter}));
        }
        text += "\n";
      }
    }
    return text;
  }

  // Bit j of table[i][rule] says that the rule derives text[i..j). Empty and
  // unit rules make each row a fixed point.
  bool Derives(std::u32string_view text) const {
    Table table(text.size() + 1, std::vector<uint32_t>(rules_.size()));
    for (size_t begin = text.size() + 1; begin-- > 0;) {
      for (std::vector<uint32_t> before; before != table[begin];) {
        before = table[begin];
        for (size_t rule = 0; rule < rules_.size(); ++rule) {
          for (const Sequence& sequence : rules_[rule]) {
            uint32_t ends = 1U << begin;
            for (const Element& element : sequence) {
              ends = Past(element, ends, text, table);
            }
            table[begin][rule] |= ends;
          }
        }
      }
    }
    return (table[0][0] >> text.size() & 1) != 0;
  }

  // The start of a random derivation, which is often all of it.
  std::u32string Sample(size_t most) const {
    std::u32string text;
    Sequence pending = {{}};
    for (int step = 0; step < 60 && !pending.empty(); ++step) {
      const Element element = pending.back();
      pending.pop_back();
      int count = element.least;
      while (count < element.most && random_() % 2 == 0) ++count;
      for (; count > 0; --count) {
        if (element.letter != 0) {
          text += element.letter;
          continue;
        }
        const auto& alternatives = rules_[element.rule];
        const Sequence& chosen = alternatives[random_() % alternatives.size()];
        pending.insert(pending.end(), chosen.rbegin(), chosen.rend());
      }
    }
    return text.substr(0, most);
  }

 private:
  static constexpr int kMany = 16;  // More than any text here is long.
  struct Element {
    char letter = 0;  // Or else a rule.
    size_t rule = 0;
    int least = 1;
    int most = 1;
  };
  using Sequence = std::vector<Element>;
  using Table = std::vector<std::vector<uint32_t>>;

  // The styles favour tail, head, head and tail, bracketed, and any recursion;
  // then recursion beside what may be empty, and brackets in different rules.
  Sequence MakeSequence(uint64_t style) {
    const auto some_rule = [&] {
      return Element{.rule = random_() % rules_.size()};
    };
    Sequence sequence(random_() % 4);
    if (style == 5) {
      for (Element& element : sequence) {
        element.letter = kGrammarLetters[random_() % 2];
        if (random_() % 2 == 0) element = some_rule();
        if (random_() % 2 == 0) element.least = 0;
        if (random_() % 4 == 0) element.most = random_() % 2 == 0 ? kMany : 3;
      }
      return sequence;
    }
    if (style == 6) {
      sequence.resize(1 + random_() % 2);
      for (Element& element : sequence) {
        element.letter = "a(())"[random_() % 5];
        if (random_() % 2 == 0) element = some_rule();
      }
      return sequence;
    }
    for (Element& element : sequence) {
      element.letter = kGrammarLetters[random_() % (style == 3 ? 2 : 4)];
      if (style >= 3 && random_() % 3 == 0) element = some_rule();
      if (random_() % 4 != 0) continue;
      element.least = random_() % 3;
      element.most = random_() % 2 == 0 ? kMany : element.least + random_() % 6;
    }
    if ((style == 0 || style == 2) && random_() % 2 == 0) {
      sequence.push_back(some_rule());
    }
    if ((style == 1 || style == 2) && random_() % 2 == 0) {
      sequence.insert(sequence.begin(), some_rule());
    }
    if (style == 3 && random_() % 4 != 0) {
      sequence.insert(sequence.begin(), {'('});
      sequence.push_back({')'});
    }
    return sequence;
  }

  static uint32_t Past(const Element& element, uint32_t begins,
                       std::u32string_view text, const Table& table) {
    uint32_t ends = element.least == 0 ? begins : 0;
    for (int count = 1; count <= element.most && begins != 0; ++count) {
      uint32_t next = 0;
      for (size_t i = 0; i <= text.size(); ++i) {
        if ((begins >> i & 1) == 0) continue;
        if (element.letter == 0) {
          next |= table[i][element.rule];
        } else if (i < text.size() &&
                   text[i] == static_cast<char32_t>(element.letter)) {
          next |= 2U << i;
        }
      }
      begins = next;
      if (count >= element.least) ends |= begins;
    }
    return ends;
  }

  Random& random_;
  std::vector<std::vector<Sequence>> rules_;
};

TEST(RandomGrammars, AgreeWithCyk) {
  std::map<std::string, int> classes;
  Trial trial{.edits = 25};
  for (int round = 0; round < (LongRun() ? 10'000 : 2000); ++round) {
    Random random(BaseSeed() + round);
    const RandomGrammar grammar(random);
    SCOPED_TRACE(
        absl::StrCat("seed ", BaseSeed() + round, "\n", grammar.Text()));
    const LanguagePointer language = Must(Abnf(grammar.Text()));
    ++classes[language->Summary().language_class];
    trial.judge = [&](auto text) { return grammar.Derives(text); };
    trial.make_text = [&](size_t most) {
      return random() % 4 == 0 ? RandomText(random, kGrammarLetters, most)
                               : grammar.Sample(most);
    };
    trial.Run(language, {.algorithm = "earley"}, random);
    if (language->Summary().algorithm == "rope") {
      trial.Run(language, {.algorithm = "rope"}, random);
    }
    ASSERT_FALSE(HasFailure());
  }
  EXPECT_EQ(classes.size(), 4) << ::testing::PrintToString(classes);
  EXPECT_GT(trial.accepted, trial.rejected / 10);
}

TEST(RandomGrammars, AutomatonAndParserExplainAlike) {
  for (int round = 0; round < 1000; ++round) {
    Random random(BaseSeed() + round);
    const RandomGrammar grammar(random);
    SCOPED_TRACE(
        absl::StrCat("seed ", BaseSeed() + round, "\n", grammar.Text()));
    const LanguagePointer compiled = Must(Abnf(grammar.Text()));
    const LanguagePointer plain = StringLanguage::FromGrammar(
        *static_cast<const StringLanguage&>(*compiled).grammar());
    const std::string text =
        Encode(grammar.Sample(8) + RandomText(random, kGrammarLetters, 3));
    const auto ours = Must(Must(LoadText(compiled, text))->Explain(1));
    const auto theirs = Must(Must(LoadText(plain, text))->Explain(1));
    ASSERT_EQ(ours.size(), theirs.size()) << text;
    if (ours.empty()) continue;
    ASSERT_EQ(ours[0].position, theirs[0].position) << text;
    ASSERT_EQ(ours[0].expected, theirs[0].expected) << text;
  }
}

}  // namespace
}  // namespace hedgerow::testing
