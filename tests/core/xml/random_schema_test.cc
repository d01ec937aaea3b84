// Random RELAX NG schemas, with several patterns for a name, under random
// edits, beside a matcher that tries every way to divide an element's content.

#include <map>
#include <random>

#include "absl/strings/str_format.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::testing {
namespace {

constexpr int kNames = 7;
constexpr int kDefinitions = 12;
constexpr size_t kMostChildren = 5;

std::string NameOfDefinition(int definition) {
  return std::string(1, static_cast<char>('a' + definition % kNames));
}

struct Rule {
  std::string kind;  // As in RELAX NG.
  int definition = 0;
  std::vector<Rule> parts;
};

struct PlainNode {
  uint64_t number = 0;
  std::string name;
  bool has_attribute = false;
  bool has_head = false;
  bool has_tail = false;
  std::vector<PlainNode> children;
};

Rule RandomRule(std::mt19937_64& random, int depth) {
  const auto reference = [&] {
    return Rule{"ref", static_cast<int>(random() % kDefinitions)};
  };
  const uint64_t pick = random() % (depth == 0 ? 6 : 16);
  if (pick < 4) return reference();
  if (pick < 6)
    return {random() % 4 == 0 ? "attribute" : pick == 4 ? "text" : "empty"};
  if (pick == 6) {  // Large enough to be split.
    Rule all{"interleave"};
    for (int name = 0; name < kNames - 1; ++name) {
      const Rule one{"ref", (name + kNames < kDefinitions && random() % 2 == 0)
                                ? name + kNames
                                : name};
      all.parts.push_back(random() % 6 == 0 ? one : Rule{"optional", 0, {one}});
    }
    return all;
  }
  if (pick < 11) {
    return {pick < 9 ? "optional" : "zeroOrMore",
            0,
            {RandomRule(random, depth - 1)}};
  }
  return {pick < 13   ? "choice"
          : pick < 15 ? "group"
                      : "interleave",
          0,
          {RandomRule(random, depth - 1), RandomRule(random, depth - 1)}};
}

std::string Spelled(const Rule& rule) {
  if (rule.kind == "ref")
    return absl::StrFormat("<ref name='d%d'/>", rule.definition);
  if (rule.kind == "attribute") return "<attribute name='x'/>";
  std::string inside;
  for (const Rule& part : rule.parts) inside += Spelled(part);
  return absl::StrFormat("<%s>%s</%s>", rule.kind, inside, rule.kind);
}

// An element's attribute, text and children in a row. A child is the set of
// definitions that it matches.
class SlowMatcher {
 public:
  static constexpr int kText = -1;
  static constexpr int kAttribute = -2;

  explicit SlowMatcher(std::vector<int> items) : items_(std::move(items)) {}
  bool Matches(const Rule& rule) {
    return Matches(rule, (1U << items_.size()) - 1);
  }

 private:
  bool Matches(const Rule& rule, unsigned set) {
    const auto known = known_.find({&rule, set});
    if (known != known_.end()) return known->second;
    const bool matches = Decide(rule, set);
    return known_[{&rule, set}] = matches;
  }

  bool Decide(const Rule& rule, unsigned set) {
    const std::string& kind = rule.kind;
    if (rule.parts.empty()) {
      std::vector<int> items;
      for (size_t i = 0; i < items_.size(); ++i) {
        if ((set >> i & 1) != 0) items.push_back(items_[i]);
      }
      if (kind == "empty") return items.empty();
      if (kind == "text") return items == std::vector(items.size(), kText);
      if (kind == "attribute") return items == std::vector{kAttribute};
      return items.size() == 1 && items[0] > 0 &&
             (items[0] >> rule.definition & 1) != 0;
    }
    if (kind == "choice")
      return Matches(rule.parts[0], set) || Matches(rule.parts[1], set);
    if (kind == "optional") return set == 0 || Matches(rule.parts[0], set);
    return (kind == "zeroOrMore" && set == 0) || Divides(rule, 0, set);
  }

  // Whether part `index` and what follows it can share `set`.
  bool Divides(const Rule& rule, size_t index, unsigned set) {
    const bool repeats = rule.kind == "zeroOrMore";
    if (!repeats && index + 1 == rule.parts.size())
      return Matches(rule.parts[index], set);
    const unsigned unordered =
        !items_.empty() && items_[0] == kAttribute ? 1 : 0;
    for (unsigned first = set;; first = (first - 1) & set) {
      const unsigned rest = set & ~first;
      const unsigned later = rest & ~unordered;
      const bool in_order =
          later == 0 || (first & ~unordered) < (later & -later);
      if ((in_order || rule.kind == "interleave") && !(repeats && first == 0) &&
          Matches(rule.parts[index], first) &&
          (repeats ? Matches(rule, rest) : Divides(rule, index + 1, rest))) {
        return true;
      }
      if (first == 0) return false;
    }
  }

  std::vector<int> items_;
  std::map<std::pair<const Rule*, unsigned>, bool> known_;
};

// The definitions that each node matches, by its number.
int Evaluate(const std::vector<Rule>& rules, const PlainNode& node,
             std::map<uint64_t, int>& matched) {
  std::vector<int> items;
  if (node.has_attribute) items.push_back(SlowMatcher::kAttribute);
  if (node.has_head) items.push_back(SlowMatcher::kText);
  for (const PlainNode& child : node.children) {
    items.push_back(Evaluate(rules, child, matched));
    if (child.has_tail) items.push_back(SlowMatcher::kText);
  }
  SlowMatcher matcher(items);
  int definitions = 0;
  for (int d = 0; d < kDefinitions; ++d) {
    if (NameOfDefinition(d) == node.name && matcher.Matches(rules[d]))
      definitions |= 1 << d;
  }
  return matched[node.number] = definitions;
}

// Edits both trees alike, at the end of a random walk down.
void EditBoth(std::mt19937_64& random, PlainNode& root, Document& document) {
  PlainNode* node = &root;
  while (!node->children.empty() && random() % 5 > 0) {
    node = &node->children[random() % node->children.size()];
  }
  auto& children = node->children;
  const std::string name =
      NameOfDefinition(static_cast<int>(random() % kNames));
  const size_t place = random() % (children.size() + 1);
  const uint64_t pick = random() % 12;
  const bool on = random() % 3 == 0;
  if (pick < 6 && children.size() < kMostChildren) {
    op::AddChild add{.parent = node->number, .label = name};
    if (place < children.size()) add.before = children[place].number;
    children.insert(children.begin() + place,
                    {Must(document.Apply(add)).node, name});
  } else if (pick < 7 && place < children.size()) {
    After(document, op::DeleteNode{children[place].number});
    (place == 0 ? node->has_head : children[place - 1].has_tail) |=
        children[place].has_tail;
    children.erase(children.begin() + place);
  } else if (pick < 9) {
    After(document, op::RelabelNode{node->number, node->name = name});
  } else if (pick < 10) {
    node->has_attribute = on;
    After(document, on ? Operation(op::SetAttribute{node->number, "x", ""})
                       : op::RemoveAttribute{node->number, "x"});
  } else {
    const bool after = pick == 11 && node != &root;
    (after ? node->has_tail : node->has_head) = on;
    After(document, op::SetText{node->number, after, on ? "t" : " "});
  }
}

TEST(RandomSchemas, AgreeWithASlowMatcher) {
  std::array<int, 2> verdicts{};
  uint64_t seed = BaseSeed();
  for (int schemas = 0; schemas < (LongRun() ? 2000 : 200); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    // The root is d0 or an element that makes every definition reachable.
    std::string all;
    std::string definitions;
    std::vector<Rule> rules;
    for (int d = 0; d < kDefinitions; ++d) {
      rules.push_back({"optional", 0, {RandomRule(random, 3)}});
      all += Spelled({"ref", d});
      definitions += absl::StrFormat(
          "<define name='d%d'><element name='%s'>%s</element></define>", d,
          NameOfDefinition(d), Spelled(rules[d]));
    }
    const auto language = CompileLanguage(
        {"r.rng",
         RelaxNgText(absl::StrFormat(
             "<grammar><start><choice><ref name='d0'/><element name='z'>%s"
             "</element></choice></start>%s</grammar>",
             all, definitions))},
        "");
    if (FaultOf(language.status()) == Fault::kBadLanguage) continue;
    ASSERT_OK(language);
    const auto document =
        Must(CreateDocument(*language, "a",
                            {.epsilon = schemas % 2 == 0 ? 0.7 : 1.5,
                             .mode = schemas % 8 == 0 ? pram::Mode::kChecked
                                                      : pram::Mode::kMetered}));
    ++schemas;
    PlainNode root{1, "a"};
    for (int batch = 0; batch < 150; ++batch) {
      const PlainNode before = root;
      ASSERT_OK(document->Begin());
      bool valid = true;
      for (int edits = 1 + batch % 3; edits > 0; --edits) {
        EditBoth(random, root, *document);
        std::map<uint64_t, int> matched;
        valid = (Evaluate(rules, root, matched) & 1) != 0;
        ++verdicts[valid ? 1 : 0];
        ASSERT_EQ(After(*document, op::QueryWhole{}), valid)
            << Exported(*document);
        ASSERT_EQ(Must(document->Explain(1)).empty(), valid)
            << Exported(*document);
        for (const auto& [number, found] : matched) {
          ASSERT_EQ(After(*document, op::QueryNode{number}), found != 0)
              << number;
        }
      }
      // The last batches let faults pile up.
      const bool keep = valid || batch > 120;
      if (!keep) root = before;
      ASSERT_OK(keep ? document->Commit() : document->Rollback());
    }
  }
  EXPECT_GT(verdicts[0], verdicts[1] / 10);
  EXPECT_GT(verdicts[1], verdicts[0] / 10);
}

}  // namespace
}  // namespace hedgerow::testing
