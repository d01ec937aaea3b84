// The tree engine by itself, under true-formulas.json: label changes beside a
// balanced term, and the clock beside the meter while a tree grows.

#include <malloc.h>

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "core/automata/tree_algebras.h"
#include "core/languages/compile.h"
#include "core/languages/tree_language.h"
#include "core/trees/zone_tree.h"
#include "tests/bench/report.h"
#include "tests/bench/zones/balanced_term.h"
#include "tests/support/environment.h"
#include "tests/support/growth.h"

namespace hedgerow::bench {
namespace {

using testing::ReferenceTree;
using testing::TreeShape;
using trees::ZoneTree;

constexpr uint32_t kNodes = 1 << 20;

class Formulas {
 public:
  Formulas()
      : language_(
            CompileLanguage({"true-formulas.json",
                             testing::FileBytes(testing::SourcePath(
                                 "examples/languages/true-formulas.json"))},
                            "")
                .value()) {}

  const TreeAutomaton& automaton() const {
    return *dynamic_cast<const TreeLanguage&>(*language_).automaton();
  }
  Label LabelOf(const char* name) const {
    return std::find(automaton().labels.begin(), automaton().labels.end(),
                     name) -
           automaton().labels.begin();
  }
  // These take any number of children, so no tree is rejected outright.
  Label Connective(std::mt19937_64& random) const {
    return connectives_[random() % 3];
  }

 private:
  std::shared_ptr<const Language> language_;
  std::array<Label, 3> connectives_ = {LabelOf("and"), LabelOf("or"),
                                       LabelOf("nor")};
};

struct Edit {
  uint32_t node;
  Label label;
};

// The median time of relabel(node, label), which returns the verdict. Each edit
// falsifies the formula at a new place. Mending it finds everything in the
// cache, and is not timed.
template <typename Relabel>
double MedianEdit(const std::vector<Edit>& edits, Label sound,
                  const Relabel& relabel) {
  std::vector<double> seconds;
  seconds.reserve(edits.size());
  bool right = true;
  for (const Edit& edit : edits) {
    seconds.push_back(Time([&] { right &= !relabel(edit.node, edit.label); }));
    right &= relabel(edit.node, sound);
  }
  Require(right, "each relabel flips the verdict");
  return Quantile(seconds, 0.5);
}

struct RelabelTimes {
  double load;
  double bytes;
  double zones;
  double term;
};

// All nodes are true and one false node falsifies the formula, so each edit
// reaches the root.
RelabelTimes TimeRelabels(const Formulas& formulas, TreeShape shape,
                          uint32_t size) {
  std::mt19937_64 random(1);
  ReferenceTree tree = testing::RandomTree(shape, size, 1, random);
  const Label sound = formulas.LabelOf("and");
  trees::PreorderTree nodes;
  for (uint32_t node = 0; node < size; ++node) {
    tree.Relabel(node, sound);
    nodes.symbols.push_back({sound, sound});
    nodes.parents.push_back(tree[node].parent);
  }
  std::vector<Edit> edits(100'000);
  for (Edit& edit : edits) {
    edit.node = random() % size;
    edit.label = formulas.LabelOf(
        tree[edit.node].first_child == ReferenceTree::kNone ? "false" : "nor");
  }

  pram::Machine machine;
  pram::Processor p = machine.Start();
  std::unique_ptr<ZoneTree> zones;
  std::vector<double> loads(3);
  for (double& load : loads) {
    zones.reset();
    malloc_trim(0);  // Or a small load would find its pages already mapped.
    load = Time([&] {
      zones = ZoneTree::Load(p, nodes, formulas.automaton(), {}).value();
    });
  }
  ByteAlgebra algebra(formulas.automaton());
  BalancedTerm term(tree, algebra);
  return {.load = Quantile(loads, 0.5),
          .bytes = static_cast<double>(zones->bytes()),
          .zones = MedianEdit(
              edits, sound,
              [&](uint32_t node, Label label) {
                return zones->Relabel(p, node, {label, label}).ok() &&
                       zones->Accepts(p, trees::kRoot);
              }),
          .term = MedianEdit(edits, sound, [&](uint32_t node, Label label) {
            return algebra.Accepts(term.Relabel(node, label));
          })};
}

void CompareRelabels(const Formulas& formulas, TreeShape shape,
                     const std::string& name) {
  const RelabelTimes small = TimeRelabels(formulas, shape, kNodes / 10);
  const RelabelTimes large = TimeRelabels(formulas, shape, kNodes);
  ReportRow(Row::kBalancedTerm, name, large.zones, large.term);
  ReportRow(Row::kEditGrowth, name, large.zones, small.zones);
  ReportRow(Row::kLoadGrowth, name, large.load, small.load);
  ReportRow(Row::kMemoryGrowth, name, large.bytes, small.bytes);
  ReportFigure(name + ": the term's own time at 10x the size",
               large.term / small.term, "x");
}

// Lowers each call's time to this run's, and records its work.
void Grow(const Formulas& formulas, testing::Pattern pattern,
          std::vector<double>& seconds, std::vector<double>& work) {
  std::mt19937_64 random(1);
  ReferenceTree tree(formulas.Connective(random));
  pram::Machine machine;
  pram::Processor lead = machine.Start();
  const auto zones =
      ZoneTree::Load(lead, {{{tree[0].label, 0}}, {trees::kNoNode}},
                     formulas.automaton(), {})
          .value();
  bool verdict = false;
  for (size_t call = 0; call < seconds.size(); ++call) {
    const testing::Spot spot = NextSpot(pattern, tree, random);
    const Label label = formulas.Connective(random);
    pram::Processor p = machine.Start();
    seconds[call] = std::min(
        seconds[call], Time([&] {
          verdict = zones->AddChild(p, spot.parent, spot.before, {label, label})
                        .ok() &&
                    zones->Accepts(p, trees::kRoot);
        }));
    work[call] = static_cast<double>(p.cost().work);
    tree.AddChild(spot.parent, spot.before, label);
    if (std::has_single_bit(tree.numbered()))
      Require(verdict == tree.Verdicts(formulas.automaton())[0],
              "the verdict of a growing tree");
  }
}

// The same growth runs twice and each call keeps its lesser time. That removes
// the system's interruptions, but not a copy, a rehash or a free, which would
// fall on the same call in both runs and show as time without work.
void ReportGrowth(const Formulas& formulas,
                  const testing::NamedPattern& pattern) {
  std::vector<double> seconds(kNodes - 1, 1e9);
  std::vector<double> work(seconds.size());
  Grow(formulas, pattern.pattern, seconds, work);
  Grow(formulas, pattern.pattern, seconds, work);
  const std::string name = absl::StrCat("growth to 2^20, ", pattern.name, ": ");
  ReportFigure(name + "median", Quantile(seconds, 0.5) * 1e6, "us");
  ReportFigure(name + "99.99th percentile", Quantile(seconds, 0.9999) * 1e6,
               "us");
  ReportFigure(name + "maximum", Quantile(seconds, 1) * 1e6, "us");
  ReportFigure(name + "time per work, all calls",
               std::reduce(seconds.begin(), seconds.end()) /
                   std::reduce(work.begin(), work.end()) * 1e9,
               "ns");
  const double slow = Quantile(seconds, 0.9999);
  double worst_rate = 0;
  for (size_t call = 0; call < seconds.size(); ++call) {
    if (seconds[call] >= slow)
      worst_rate = std::max(worst_rate, seconds[call] / work[call]);
  }
  ReportFigure(name + "most time per work, slowest calls", worst_rate * 1e9,
               "ns");
}

}  // namespace
}  // namespace hedgerow::bench

// An argument, "relabel" or a pattern's name, runs only that part.
int main(int argc, char** argv) {
  using hedgerow::testing::TreeShape;
  const hedgerow::bench::Formulas formulas;
  const std::string only = argc > 1 ? argv[1] : "";
  if (only.empty() || only == "relabel") {
    CompareRelabels(formulas, TreeShape::kWide, "wide tree");
    CompareRelabels(formulas, TreeShape::kDeep, "deep tree");
    CompareRelabels(formulas, TreeShape::kRandom, "random tree");
  }
  for (const auto& pattern : hedgerow::testing::kPatterns) {
    if (only.empty() || only == pattern.name) ReportGrowth(formulas, pattern);
  }
}
