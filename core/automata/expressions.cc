#include "core/automata/expressions.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/base/cancellation.h"
#include "core/base/sorted.h"

namespace hedgerow {
namespace {

constexpr uint32_t kDeepest = 1000;
// In words of memory, roughly. DocBook takes under a tenth of it.
constexpr size_t kMostWork = 30'000'000;
constexpr size_t kWorkPerQuestion = 1 << 14;
constexpr size_t kWorkPerNode = 40;

}  // namespace

Expressions::Expressions() {
  nodes_.push_back({.kind = Kind::kNone});
  nodes_.push_back({.kind = Kind::kEmpty, .nullable = true});
}

bool Expressions::Spend(size_t work) {
  const bool asks =
      work_ / kWorkPerQuestion != (work_ + work) / kWorkPerQuestion;
  if (asks && !CheckCancelled().ok()) GiveUp();
  work_ += work;
  if (work_ > kMostWork) too_large_ = true;
  return !too_large_;
}

Expression Expressions::Intern(Kind kind, std::vector<Expression> parts,
                               Letter letter) {
  std::vector<uint32_t> key = parts;
  key.push_back(static_cast<uint32_t>(kind));
  key.push_back(letter);
  if (const auto found = numbers_.find(key); found != numbers_.end()) {
    return found->second;
  }
  Node node{.kind = kind, .letter = letter, .parts = std::move(parts)};
  size_t nullables = 0;
  for (size_t i = 0; i < node.parts.size(); ++i) {
    const Node& part = nodes_[node.parts[i]];
    const bool continues =
        kind == Kind::kSequence && part.kind == kind && i == 1;
    node.depth = std::max(node.depth, part.depth + (continues ? 0 : 1));
    nullables += part.nullable ? 1 : 0;
  }
  node.nullable = nullables > 0 &&
                  (kind == Kind::kChoice || nullables == node.parts.size());
  if (node.depth > kDeepest) too_large_ = true;
  if (!Spend(kWorkPerNode + key.size())) return kNoWord;
  nodes_.push_back(std::move(node));
  return numbers_[std::move(key)] = nodes_.size() - 1;
}

Expression Expressions::Of(Letter letter) {
  return Intern(Kind::kLetter, {}, letter);
}

Expression Expressions::Then(Expression first, Expression rest) {
  if (first == kNoWord || rest == kNoWord) return kNoWord;
  if (first == kEmptyWord) return rest;
  return rest == kEmptyWord ? first : Intern(Kind::kSequence, {first, rest});
}

Expression Expressions::Sequence(const std::vector<Expression>& parts) {
  Expression rest = kEmptyWord;
  for (size_t i = parts.size(); i-- > 0;) rest = Then(parts[i], rest);
  return rest;
}

std::vector<Expression> Expressions::Flatten(
    Kind kind, Expression neutral, const std::vector<Expression>& parts) {
  std::vector<Expression> flat;
  for (const Expression part : parts) {
    const Node& node = nodes_[part];
    if (node.kind != kind) {
      if (part != neutral) flat.push_back(part);
    } else if (Spend(node.parts.size())) {
      flat.insert(flat.end(), node.parts.begin(), node.parts.end());
    }
  }
  std::sort(flat.begin(), flat.end());
  return flat;
}

Expression Expressions::Choice(const std::vector<Expression>& parts) {
  std::vector<Expression> flat = Flatten(Kind::kChoice, kNoWord, parts);
  flat.erase(std::unique(flat.begin(), flat.end()), flat.end());
  if (flat.empty()) return kNoWord;
  return flat.size() == 1 ? flat[0] : Intern(Kind::kChoice, std::move(flat));
}

Expression Expressions::Interleave(const std::vector<Expression>& parts) {
  std::vector<Expression> flat = Flatten(Kind::kInterleave, kEmptyWord, parts);
  if (flat.empty()) return kEmptyWord;
  if (flat.size() == 1 || flat[0] == kNoWord) return flat[0];
  return Intern(Kind::kInterleave, std::move(flat));
}

// (a+ | b?)+ becomes ((a | b)+)?, so that mixed content has one state.
Expression Expressions::Repeat(Expression part) {
  std::vector<Expression> members;
  bool optional = false;
  for (const Expression member : Flatten(Kind::kChoice, kNoWord, {part})) {
    if (member == kEmptyWord) {
      optional = true;
    } else {
      members.push_back(kind(member) == Kind::kRepeat ? parts(member)[0]
                                                      : member);
    }
  }
  const Expression repeated =
      members.empty() ? kNoWord : Intern(Kind::kRepeat, {Choice(members)});
  return optional ? Optional(repeated) : repeated;
}

std::vector<Expression> Expressions::Parts(Expression e) const {
  if (kind(e) != Kind::kSequence) return parts(e);
  std::vector<Expression> all;
  for (; kind(e) == Kind::kSequence; e = parts(e)[1])
    all.push_back(parts(e)[0]);
  all.push_back(e);
  return all;
}

std::vector<Letter> Expressions::Letters(Expression e) const {
  std::vector<Letter> letters;
  absl::flat_hash_set<Expression> seen = {e};
  for (std::vector<Expression> pending = {e}; !pending.empty();) {
    const Node& node = nodes_[pending.back()];
    pending.pop_back();
    if (node.kind == Kind::kLetter) letters.push_back(node.letter);
    for (const Expression part : node.parts) {
      if (seen.insert(part).second) pending.push_back(part);
    }
  }
  std::sort(letters.begin(), letters.end());
  return letters;
}

const std::vector<Expressions::Step>& Expressions::Steps(Expression e) {
  Node& node = nodes_[e];
  if (node.has_steps || too_large_) return node.steps;
  std::vector<Step> steps;
  const auto add = [&](Expression part, Expression after) {
    if (!Spend(2 * Steps(part).size() + 1)) return;
    for (const Step& step : Steps(part)) {
      steps.push_back({step.letter, Then(step.rest, after)});
    }
  };
  if (node.kind == Kind::kLetter) {
    steps.push_back({node.letter, kEmptyWord});
  } else if (node.kind == Kind::kChoice) {
    for (const Expression part : node.parts) add(part, kEmptyWord);
  } else if (node.kind == Kind::kRepeat) {
    add(node.parts[0], Optional(e));
  } else if (node.kind == Kind::kSequence) {
    Expression rest = e;
    while (kind(rest) == Kind::kSequence) {
      add(parts(rest)[0], parts(rest)[1]);
      rest = nullable(parts(rest)[0]) ? parts(rest)[1] : kNoWord;
    }
    add(rest, kEmptyWord);
  } else if (node.kind == Kind::kInterleave) {
    std::vector<Expression> others = node.parts;
    for (size_t i = 0; i < others.size(); ++i) {
      for (const Step& step : Steps(node.parts[i])) {
        if (!Spend(others.size())) break;
        others[i] = step.rest;
        steps.push_back({step.letter, Interleave(others)});
      }
      others[i] = node.parts[i];
    }
  }
  SortAndDeduplicate(steps);
  node.has_steps = true;
  return node.steps = std::move(steps);
}

}  // namespace hedgerow
