#include "core/automata/compiler/network.h"

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/automata/compiler/recursion.h"
#include "core/base/status.h"

namespace hedgerow {
namespace {

using Edge = Network::Edge;

constexpr size_t kMostPieces = 1'000'000;

absl::Status TooLargeError() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "written out, with its counted repeats, it would pass the state budget "
      "of ",
      kMostPieces, " pieces"));
}

uint32_t AddNode(Network& network) {
  network.edges.emplace_back();
  return network.edges.size() - 1;
}

CodePointSet WordCharacters() {
  return CodePointSet({{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}});
}

// Writes each expression out between two nodes, adding no edge into the first
// or out of the second.
class NetworkBuilder {
 public:
  NetworkBuilder(const ExtendedGrammar& grammar, const Recursion& recursion,
                 Alphabet alphabet)
      : grammar_(grammar), recursion_(recursion) {
    network_.alphabet = std::move(alphabet);
    network_.labels.resize(grammar.sets.size());
    network_.edges.resize(2);
  }

  absl::StatusOr<Network> Build() && {
    Schedule({grammar_.rules[grammar_.start].body,
              Network::kStart,
              Network::kFinal,
              {}});
    while (!tasks_.empty() && pieces_ <= kMostPieces) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      Write(task);
    }
    if (pieces_ > kMostPieces) return TooLargeError();
    return std::move(network_);
  }

 private:
  // One copy of a group of rules that jump to each other.
  struct Copy {
    uint32_t group = UINT32_MAX;
    uint32_t number = 0;
  };
  struct Task {
    uint32_t expression;
    uint32_t from;
    uint32_t to;
    Copy copy;
  };

  void Schedule(const Task& task) {
    ++pieces_;
    tasks_.push_back(task);
  }
  void Link(uint32_t from, uint32_t to, Edge::Kind kind = Edge::kEmpty,
            uint32_t index = 0) {
    network_.edges[from].push_back({kind, index, to});
  }
  // Schedules an expression between two new nodes, and returns the first.
  uint32_t Apart(uint32_t expression, Copy copy) {
    const uint32_t entry = AddNode(network_);
    Schedule({expression, entry, AddNode(network_), copy});
    return entry;
  }
  uint32_t LabelOf(uint32_t terminal) {
    const uint32_t set = grammar_.expressions[terminal].index;
    if (network_.labels[set].empty()) {
      network_.labels[set] = network_.alphabet.ClassesOf(grammar_.sets[set]);
    }
    return set;
  }

  void Write(const Task& task) {
    const Expression& expression = grammar_.expressions[task.expression];
    switch (expression.kind) {
      case Expression::kTerminal:
        return Link(task.from, task.to, Edge::kRead, LabelOf(task.expression));
      case Expression::kAssertion:
        return Link(task.from, task.to, Edge::kAssert, expression.index);
      case Expression::kRule:
        return WriteRule(task, expression.index);
      case Expression::kSequence:
        return WriteSequence(task, expression.parts);
      case Expression::kRepeat:
        return WriteRepeat(task, expression);
      case Expression::kNest:
        return WriteNest(task, expression);
      case Expression::kChoice:
        for (const uint32_t part : expression.parts) {
          Schedule({part, task.from, task.to, task.copy});
        }
    }
  }

  void WriteSequence(const Task& task, const std::vector<uint32_t>& parts) {
    if (parts.empty()) Link(task.from, task.to);
    uint32_t from = task.from;
    for (size_t i = 0; i < parts.size(); ++i) {
      const uint32_t to = i + 1 < parts.size() ? AddNode(network_) : task.to;
      Schedule({parts[i], std::exchange(from, to), to, task.copy});
    }
  }

  void WriteRepeat(const Task& task, const Expression& repeat) {
    const bool loops = repeat.most == Expression::kUnbounded;
    const uint32_t chained =
        loops ? std::max(repeat.least, 1U) - 1 : repeat.most;
    uint32_t from = task.from;
    for (uint32_t i = 0; i < chained && pieces_ <= kMostPieces; ++i) {
      if (i >= repeat.least) Link(from, task.to);
      const uint32_t to = AddNode(network_);
      Schedule({repeat.parts[0], std::exchange(from, to), to, task.copy});
    }
    if (!loops || repeat.least == 0) Link(from, task.to);
    if (!loops) return;
    const uint32_t entry = Apart(repeat.parts[0], task.copy);
    Link(from, entry);
    Link(entry + 1, entry);
    Link(entry + 1, task.to);
  }

  void WriteRule(const Task& task, uint32_t rule) {
    const uint32_t body = grammar_.rules[rule].body;
    if (!recursion_.is_jumped_to[rule]) {
      return Schedule({body, task.from, task.to, task.copy});
    }
    Copy copy = task.copy;
    if (copy.group != recursion_.group_of[body]) {
      copy = {recursion_.group_of[body], ++copies_};
    }
    uint32_t& entry = rule_entries_[{copy.number, rule}];
    if (entry == 0) entry = Apart(body, copy);
    Link(task.from, entry);
    Link(entry + 1, task.to);
  }

  // All calls share one body, so that states know nothing of their callers.
  void WriteNest(const Task& task, const Expression& nest) {
    const auto [known, is_new] =
        nest_numbers_.try_emplace(task.expression, network_.nests.size());
    if (is_new) {
      const uint32_t entry = Apart(nest.parts[1], {});
      network_.nests.push_back({LabelOf(nest.parts[0]), LabelOf(nest.parts[2]),
                                entry, grammar_.rules[nest.owner].name});
      Link(entry + 1, entry + 1, Edge::kReturn, known->second);
    }
    Link(task.from, task.to, Edge::kCall, known->second);
  }

  const ExtendedGrammar& grammar_;
  const Recursion& recursion_;
  Network network_;
  std::vector<Task> tasks_;
  size_t pieces_ = 0;
  uint32_t copies_ = 0;
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> rule_entries_;
  absl::flat_hash_map<uint32_t, uint32_t> nest_numbers_;
};

// What an assertion can see on one side, as bits.
constexpr uint8_t kEnd = 1;
constexpr uint8_t kLineFeed = 2;
constexpr uint8_t kWord = 4;
constexpr uint8_t kPlain = 8;
constexpr uint8_t kAnything = 15;

// What may follow an assertion, given what came before it.
uint8_t AllowedAfter(Assertion assertion, uint8_t before) {
  const uint8_t across_boundary = before == kWord ? kAnything ^ kWord : kWord;
  switch (assertion) {
    case Assertion::kTextBegin:
      return before == kEnd ? kAnything : 0;
    case Assertion::kLineBegin:
      return before == kEnd || before == kLineFeed ? kAnything : 0;
    case Assertion::kTextEnd:
      return kEnd;
    case Assertion::kLineEnd:
      return kEnd | kLineFeed;
    case Assertion::kWordBoundary:
      return across_boundary;
    case Assertion::kNoWordBoundary:
      break;
  }
  return kAnything ^ across_boundary;
}

// Drops the edges into nodes that do not lead to kFinal.
void DropDeadEnds(Network& network) {
  std::vector<std::vector<uint32_t>> sources(network.edges.size());
  for (uint32_t node = 0; node < network.edges.size(); ++node) {
    for (const Edge& edge : network.edges[node]) {
      sources[edge.to].push_back(node);
    }
  }
  std::vector<bool> alive(network.edges.size());
  for (std::vector<uint32_t> pending = {Network::kFinal}; !pending.empty();) {
    const uint32_t node = pending.back();
    pending.pop_back();
    if (alive[node]) continue;
    alive[node] = true;
    pending.insert(pending.end(), sources[node].begin(), sources[node].end());
  }
  for (std::vector<Edge>& edges : network.edges) {
    std::erase_if(edges, [&](const Edge& edge) { return !alive[edge.to]; });
  }
}

// Pairs each node with what was read last and what may be read next.
absl::StatusOr<Network> ResolveAssertions(const Network& source) {
  constexpr std::array<uint8_t, 3> kSorts = {kLineFeed, kWord, kPlain};
  Network result{.alphabet = source.alphabet};
  const CodePointSet word = WordCharacters();
  for (const std::vector<uint32_t>& label : source.labels) {
    const size_t first = result.labels.size();
    result.labels.resize(first + kSorts.size());
    for (const uint32_t symbol : label) {
      const char32_t member = source.alphabet.Members(symbol).ranges()[0].first;
      const int sort = member == '\n' ? 0 : word.Contains(member) ? 1 : 2;
      result.labels[first + sort].push_back(symbol);
    }
  }

  using Place = std::tuple<uint32_t, uint8_t, uint8_t>;
  std::vector<Place> places = {{Network::kStart, kEnd, kAnything}, {}};
  absl::flat_hash_map<Place, uint32_t> numbers;
  result.edges.resize(2);
  for (uint32_t from = 0; from < places.size(); ++from) {
    if (places.size() > kMostPieces) return TooLargeError();
    if (from == Network::kFinal) continue;
    const auto link = [&](Edge::Kind kind, uint32_t label, const Place& to) {
      const auto [number, is_new] = numbers.try_emplace(to, places.size());
      if (is_new) {
        places.push_back(to);
        AddNode(result);
      }
      result.edges[from].push_back({kind, label, number->second});
    };
    const auto [node, before, allowed] = places[from];
    if (node == Network::kFinal && (allowed & kEnd) != 0) {
      result.edges[from].push_back({Edge::kEmpty, 0, Network::kFinal});
    }
    for (const Edge& edge : source.edges[node]) {
      if (edge.kind != Edge::kRead) {
        const uint8_t also =
            edge.kind == Edge::kAssert
                ? AllowedAfter(static_cast<Assertion>(edge.index), before)
                : kAnything;
        link(Edge::kEmpty, 0, {edge.to, before, allowed & also});
        continue;
      }
      for (uint32_t i = 0; i < kSorts.size(); ++i) {
        const uint32_t label = edge.index * kSorts.size() + i;
        if ((allowed & kSorts[i]) != 0 && !result.labels[label].empty()) {
          link(Edge::kRead, label, {edge.to, kSorts[i], kAnything});
        }
      }
    }
  }
  DropDeadEnds(result);
  return result;
}

}  // namespace

absl::StatusOr<Network> BuildNetwork(const ExtendedGrammar& grammar) {
  const Recursion recursion = AnalyseRecursion(grammar);
  if (recursion.self_embedding_rule) {
    return absl::FailedPreconditionError(absl::StrCat(
        "rule ", grammar.rules[*recursion.self_embedding_rule].name,
        " embeds itself, and not between an opening and a closing terminal"));
  }
  if (std::none_of(grammar.expressions.begin(), grammar.expressions.end(),
                   [](const Expression& expression) {
                     return expression.kind == Expression::kAssertion;
                   })) {
    return NetworkBuilder(grammar, recursion, grammar.MakeAlphabet()).Build();
  }
  Alphabet alphabet =
      grammar.MakeAlphabet({CodePointSet::Of('\n'), WordCharacters()});
  ASSIGN_OR_RETURN(
      const Network network,
      NetworkBuilder(grammar, recursion, std::move(alphabet)).Build());
  return ResolveAssertions(network);
}

Grammar ToBnf(const Network& network) {
  // A node's nonterminal derives the strings that lead to it.
  const uint32_t first_node = network.alphabet.size();
  const uint32_t first_label = first_node + network.edges.size();
  Grammar bnf{
      .alphabet = network.alphabet,
      .symbols = first_label + static_cast<uint32_t>(network.labels.size()),
      .start = first_node + Network::kFinal,
      .rules = {{first_node + Network::kStart, {}}}};
  for (uint32_t label = 0; label < network.labels.size(); ++label) {
    for (const uint32_t symbol : network.labels[label]) {
      bnf.rules.push_back({first_label + label, {symbol}});
    }
  }
  for (uint32_t node = 0; node < network.edges.size(); ++node) {
    for (const Edge& edge : network.edges[node]) {
      bnf.rules.push_back({first_node + edge.to, {first_node + node}});
      if (edge.kind == Edge::kRead) {
        bnf.rules.back().body.push_back(first_label + edge.index);
      }
    }
  }
  return bnf;
}

}  // namespace hedgerow
