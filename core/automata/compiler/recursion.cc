#include "core/automata/compiler/recursion.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/sorted.h"

namespace hedgerow {
namespace {

constexpr uint32_t kUnset = UINT32_MAX;
// Each try at a rule on every cycle reads the whole group.
constexpr size_t kMostPivots = 64;

// Whether text may come before or after a part, within the expression above.
constexpr uint8_t kBefore = 1;
constexpr uint8_t kAfter = 2;
constexpr uint8_t kAround = kBefore | kAfter;

struct Step {
  uint32_t to;
  uint8_t sides;
};
using Graph = std::vector<std::vector<Step>>;

std::vector<Step> StepsFrom(const ExtendedGrammar& grammar, uint32_t id) {
  const Expression& expression = grammar.expressions[id];
  if (expression.kind == Expression::kNest) return {};
  const std::vector<uint32_t> parts = grammar.Below(id);
  std::vector<Step> steps;
  for (size_t i = 0; i < parts.size(); ++i) {
    uint8_t sides = 0;
    if (expression.kind == Expression::kSequence) {
      sides = (i > 0 ? kBefore : 0) | (i + 1 < parts.size() ? kAfter : 0);
    } else if (expression.kind == Expression::kRepeat && expression.most > 1) {
      sides = kAround;
    }
    steps.push_back({parts[i], sides});
  }
  return steps;
}

// Tarjan's strongly connected components.
std::vector<uint32_t> Groups(const Graph& graph) {
  std::vector<uint32_t> group(graph.size(), kUnset);
  std::vector<uint32_t> order(graph.size(), kUnset);
  std::vector<uint32_t> low(graph.size());
  std::vector<uint32_t> open;
  std::vector<std::pair<uint32_t, size_t>> path;
  uint32_t visited = 0;
  const auto enter = [&](uint32_t node) {
    order[node] = low[node] = visited++;
    open.push_back(node);
    path.emplace_back(node, 0);
  };
  for (uint32_t root = 0; root < graph.size(); ++root) {
    if (order[root] == kUnset) enter(root);
    while (!path.empty()) {
      const uint32_t node = path.back().first;
      if (path.back().second < graph[node].size()) {
        const uint32_t next = graph[node][path.back().second++].to;
        if (order[next] == kUnset) {
          enter(next);
        } else if (group[next] == kUnset) {
          low[node] = std::min(low[node], order[next]);
        }
        continue;
      }
      path.pop_back();
      if (!path.empty()) {
        low[path.back().first] = std::min(low[path.back().first], low[node]);
      }
      while (low[node] == order[node] && group[node] == kUnset) {
        group[open.back()] = node;
        open.pop_back();
      }
    }
  }
  return group;
}

// Whether every cycle of a group passes `pivot`, and none has text on both
// sides. `graph` has only the steps within groups.
bool IsPivot(const Graph& graph, const std::vector<uint32_t>& members,
             uint32_t pivot) {
  struct Mark {
    uint32_t steps_in = 0;
    uint8_t ways = 0;  // Bit s: some way from the pivot has the sides s.
  };
  absl::flat_hash_map<uint32_t, Mark> marks;
  for (const uint32_t member : members) {
    for (const Step& step : graph[member]) ++marks[step.to].steps_in;
  }
  marks[pivot].ways = 1;
  std::vector<uint32_t> sorted = {pivot};
  for (size_t i = 0; i < sorted.size(); ++i) {
    const uint8_t ways = marks[sorted[i]].ways;
    for (const Step& step : graph[sorted[i]]) {
      Mark& mark = marks[step.to];
      for (uint8_t sides = 0; sides <= kAround; ++sides) {
        if ((ways >> sides & 1) == 0) continue;
        if ((sides | step.sides) == kAround) return false;
        mark.ways |= 1 << (sides | step.sides);
      }
      if (--mark.steps_in == 0 && step.to != pivot) sorted.push_back(step.to);
    }
  }
  return sorted.size() == members.size();
}

}  // namespace

Recursion AnalyseRecursion(const ExtendedGrammar& grammar) {
  const std::vector<uint32_t> reachable = grammar.Reachable();
  Graph graph(grammar.expressions.size());
  for (const uint32_t id : reachable) graph[id] = StepsFrom(grammar, id);
  Recursion result{.group_of = Groups(graph),
                   .kinds = std::vector(graph.size(), Recursion::kNone),
                   .is_jumped_to = std::vector<bool>(grammar.rules.size())};

  struct Cycles {
    std::vector<uint32_t> members;
    std::vector<uint32_t> rules;
    uint8_t sides = 0;
  };
  absl::flat_hash_map<uint32_t, Cycles> groups;
  for (const uint32_t id : reachable) {
    const uint32_t group = result.group_of[id];
    std::erase_if(graph[id], [&](const Step& step) {
      return result.group_of[step.to] != group;
    });
    if (graph[id].empty()) continue;
    Cycles& cycles = groups[group];
    cycles.members.push_back(id);
    for (const Step& step : graph[id]) cycles.sides |= step.sides;
    if (grammar.expressions[id].kind == Expression::kRule) {
      cycles.rules.push_back(grammar.expressions[id].index);
    }
  }

  for (auto& [group, cycles] : groups) {
    SortAndDeduplicate(cycles.rules);
    result.kinds[group] = Recursion::kRegular;
    if (cycles.sides != kAround) {
      for (const uint32_t rule : cycles.rules) result.is_jumped_to[rule] = true;
      continue;
    }
    cycles.rules.resize(std::min(cycles.rules.size(), kMostPivots));
    bool has_pivot = false;
    for (const uint32_t rule : cycles.rules) {
      has_pivot = IsPivot(graph, cycles.members, grammar.rules[rule].body);
      result.is_jumped_to[rule] = has_pivot;
      if (has_pivot) break;
    }
    if (has_pivot) continue;
    result.kinds[group] = Recursion::kSelfEmbedding;
    result.self_embedding_rule =
        std::min(result.self_embedding_rule.value_or(kUnset), cycles.rules[0]);
  }
  return result;
}

}  // namespace hedgerow
