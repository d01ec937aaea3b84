#include "core/automata/compiler/network.h"

#include <algorithm>
#include <array>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/automata/compiler/guesses.h"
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
      : grammar_(grammar),
        recursion_(recursion),
        nullable_(grammar.Nullable()) {
    network_.alphabet = std::move(alphabet);
    network_.labels.resize(grammar.sets.size());
    network_.edges.resize(2);
  }

  absl::StatusOr<Network> Build() && {
    const Task whole{grammar_.rules[grammar_.start].body, Network::kStart,
                     Network::kFinal};
    if (recursion_.KindOf(whole.expression) == Recursion::kSelfEmbedding) {
      WriteEmbeddingRule(whole, grammar_.start);
    } else {
      Schedule(whole);
    }
    while (!tasks_.empty() && pieces_ <= kMostPieces) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      spot_ = task.spot;
      ways_ = 0;
      Write(task);
    }
    if (pieces_ > kMostPieces) return TooLargeError();
    return std::move(network_);
  }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  // One copy of a group of rules that jump to each other.
  struct Copy {
    uint32_t group = kNone;
    uint32_t number = 0;
  };
  // What lies round an expression.
  struct Context {
    Copy copy;
    uint32_t frame = kNone;  // The innermost one.
    // Whether all before it in that frame may be empty, and all after it.
    bool at_head = true;
    bool at_tail = true;

    Context Narrowed(bool head, bool tail) const {
      return {copy, frame, at_head && head, at_tail && tail};
    }
  };
  // One copy of a rule that embeds itself.
  struct Frame {
    uint32_t rule;
    uint32_t entry;
    Context caller;
  };
  struct Task {
    uint32_t expression;
    uint32_t from;
    uint32_t to;
    Context context;
    Twins::Spot spot;
  };

  void Schedule(const Task& task) {
    ++pieces_;
    tasks_.push_back(task);
  }
  void Link(uint32_t from, uint32_t to, Edge::Kind kind = Edge::kEmpty,
            uint32_t index = 0) {
    network_.edges[from].push_back({kind, index, to});
  }
  // A spot of its own within the expression that is being written.
  Twins::Spot NextSpot() { return network_.twins.Within(spot_, ways_++); }
  uint32_t NodeAt(Twins::Spot spot) {
    const uint32_t node = AddNode(network_);
    network_.twins.Place(node, spot);
    return node;
  }
  // Schedules an expression between two new nodes, and returns the first.
  uint32_t Apart(uint32_t expression, const Context& context,
                 Twins::Spot spot) {
    const uint32_t entry = NodeAt(spot);
    Schedule({expression, entry, AddNode(network_), context, spot});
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
          Schedule({part, task.from, task.to, task.context, NextSpot()});
        }
    }
  }

  void WriteSequence(const Task& task, const std::vector<uint32_t>& parts) {
    if (parts.empty()) Link(task.from, task.to);
    const auto is_needed = [&](uint32_t part) { return !nullable_[part]; };
    size_t needed_before = 0;
    size_t needed_after = std::count_if(parts.begin(), parts.end(), is_needed);
    uint32_t from = task.from;
    for (size_t i = 0; i < parts.size(); ++i) {
      if (is_needed(parts[i])) --needed_after;
      const uint32_t to = i + 1 < parts.size() ? NodeAt(NextSpot()) : task.to;
      Schedule({parts[i], std::exchange(from, to), to,
                task.context.Narrowed(needed_before == 0, needed_after == 0),
                NextSpot()});
      if (is_needed(parts[i])) ++needed_before;
    }
  }

  void WriteRepeat(const Task& task, const Expression& repeat) {
    const uint32_t part = repeat.parts[0];
    const bool loops = repeat.most == Expression::kUnbounded;
    const uint32_t least = nullable_[part] ? 0 : repeat.least;
    const uint32_t last_needed = std::max(least, 1U) - 1;
    const uint32_t chained = loops ? last_needed : repeat.most;
    if (chained > kMostPieces) pieces_ += chained;
    // Before a loop a later round allows more, and otherwise an earlier one.
    const bool has_twins = chained > (loops ? 0 : last_needed + 1);
    const Twins::Spot rounds =
        has_twins ? network_.twins.RoundsWithin(spot_, ways_++) : Twins::Spot();
    const auto spot_of = [&](uint32_t i) {
      if (!has_twins || (!loops && i < last_needed)) return NextSpot();
      return network_.twins.Ranked(rounds, loops ? chained - i : i);
    };
    const auto context_of = [&](uint32_t i) {
      return task.context.Narrowed(i == 0 || nullable_[part], i >= last_needed);
    };
    uint32_t from = task.from;
    for (uint32_t i = 0; i < chained && pieces_ <= kMostPieces; ++i) {
      if (i >= least) Link(from, task.to);
      const Twins::Spot spot = spot_of(i);
      const uint32_t to = NodeAt(network_.twins.Within(spot, kNone));
      Schedule({part, std::exchange(from, to), to, context_of(i), spot});
    }
    if (!loops || least == 0) Link(from, task.to);
    if (!loops) return;
    const uint32_t entry = Apart(part, context_of(chained), spot_of(chained));
    Link(from, entry);
    Link(entry + 1, entry);
    Link(entry + 1, task.to);
  }

  void WriteRule(const Task& task, uint32_t rule) {
    const uint32_t body = grammar_.rules[rule].body;
    if (recursion_.KindOf(body) == Recursion::kSelfEmbedding) {
      return WriteEmbeddingRule(task, rule);
    }
    if (!recursion_.is_jumped_to[rule]) {
      return Schedule({body, task.from, task.to, task.context, task.spot});
    }
    Copy copy = task.context.copy;
    if (copy.group != recursion_.group_of[body]) {
      copy = {recursion_.group_of[body], ++copies_};
    }
    uint32_t& entry = rule_entries_[{copy.number, rule}];
    if (entry == 0) entry = Apart(body, {.copy = copy}, NextSpot());
    Link(task.from, entry);
    Link(entry + 1, task.to);
  }

  // Jumps to the copy of the rule that the call lies in, if there is one.
  void WriteEmbeddingRule(const Task& task, uint32_t rule) {
    for (Context context = task.context; context.frame != kNone; ++pieces_) {
      const Frame& frame = frames_[context.frame];
      if (frame.rule == rule) {
        Link(task.from, frame.entry,
             context.at_tail ? Edge::kEmpty : Edge::kGuess, rule);
        Link(frame.entry + 1, task.to,
             context.at_head ? Edge::kEmpty : Edge::kGuess, rule);
        return;
      }
      context = frame.caller.Narrowed(context.at_head, context.at_tail);
    }
    const uint32_t entry =
        Apart(grammar_.rules[rule].body,
              {.frame = static_cast<uint32_t>(frames_.size())}, NextSpot());
    frames_.push_back({rule, entry, task.context});
    Link(task.from, entry);
    Link(entry + 1, task.to);
  }

  // All calls share one body, so that states know nothing of their callers.
  void WriteNest(const Task& task, const Expression& nest) {
    const auto [known, is_new] =
        nest_numbers_.try_emplace(task.expression, network_.nests.size());
    if (is_new) {
      const uint32_t entry = Apart(nest.parts[1], {}, {});
      network_.nests.push_back({LabelOf(nest.parts[0]), LabelOf(nest.parts[2]),
                                entry, grammar_.rules[nest.owner].name});
      Link(entry + 1, entry + 1, Edge::kReturn, known->second);
    }
    Link(task.from, task.to, Edge::kCall, known->second);
  }

  const ExtendedGrammar& grammar_;
  const Recursion& recursion_;
  const std::vector<bool> nullable_;
  Network network_;
  std::vector<Task> tasks_;
  Twins::Spot spot_;   // Of the expression that is being written.
  uint32_t ways_ = 0;  // How many spots lie within it so far.
  size_t pieces_ = 0;
  uint32_t copies_ = 0;
  std::vector<Frame> frames_;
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
  Network result{.alphabet = source.alphabet, .twins = source.twins};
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
  result.twins.ClearNodes();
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
    result.twins.Place(from, result.twins.Within(source.twins.SpotOf(node),
                                                 before << 8 | allowed));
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
    absl::StatusOr<Network> network =
        NetworkBuilder(grammar, recursion, grammar.MakeAlphabet()).Build();
    std::optional<uint32_t> rule = recursion.self_embedding_rule;
    if (network.ok()) rule = ConfirmGuesses(*network, *rule);
    if (!rule) return network;
    return absl::FailedPreconditionError(absl::StrCat(
        "rule ", grammar.rules[*rule].name,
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
