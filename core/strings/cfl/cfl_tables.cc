#include "core/strings/cfl/cfl_tables.h"

#include <utility>

#include "core/base/cancellation.h"
#include "core/base/status.h"

namespace hedgerow::strings {
namespace {

using pram::Processor;
constexpr pram::Model kCrew = pram::Model::kCrew;
constexpr pram::Model kCommon = pram::Model::kCommonCrcw;

struct Tuple {
  Position i1;
  Position i2;
  Position j1;
  Position j2;

  size_t index() const { return TupleIndex(i1, i2, j1, j2); }
};

size_t TuplesUpTo(Position length) { return TupleIndex(0, 0, 0, length + 1); }

// One step: body(processor, position) for the positions first..last.
template <typename Body>
[[gnu::always_inline]] inline void ForEachPosition(Processor& p,
                                                   pram::Model model,
                                                   Position first,
                                                   Position last,
                                                   const Body& body) {
  p.Step(model, last + 1 - first, [&](Processor& own, size_t offset) {
    body(own, static_cast<Position>(first + offset));
  });
}

}  // namespace

// One splice, in three steps. It writes the tuples whose j2 is in first..last.
class CflTables::Change {
 public:
  Change(CflTables& tables, const CflTables& old, Splice splice, Position first,
         Position last)
      : tables_(tables),
        old_(old),
        splice_(splice),
        first_(first),
        last_(last),
        side_(tables.grammar_.nonterminals()),
        beside_left_(PairCount(last), side_),
        beside_right_(PairCount(last), side_),
        ancestors_(TuplesUpTo(last), side_) {}

  void Run(Processor& p) {
    ForEachPosition(p, kCrew, 0, splice_.at, [&](Processor& row, Position a) {
      ForEachPosition(
          row, kCrew, splice_.at + 1, last_,
          [&](Processor& own, Position b) { FindRules(own, a, b); });
    });
    ForEachTuple(p, [&](Processor& own, const Tuple& tuple) {
      if (Changes(tuple)) FindAncestors(own, tuple);
    });
    ForEachTuple(p, [&](Processor& own, const Tuple& tuple) {
      if (Changes(tuple)) return FindRelation(own, tuple);
      tables_.relations_.Copy(own, tuple.index(), old_.relations_,
                              OldIndex(tuple));
    });
  }

 private:
  template <typename Body>
  void ForEachTuple(Processor& p, const Body& body) const {
    const size_t skipped = TupleIndex(0, 0, first_);
    p.WideStep(
        kCrew, TripleCount(last_) - skipped, [&](Processor& row, size_t index) {
          const Triple rest = TripleAt(skipped + index);
          ForEachPosition(
              row, kCrew, 0, rest.first, [&](Processor& own, Position i1) {
                body(own, Tuple{i1, rest.first, rest.second, rest.third});
              });
        });
  }

  bool OnTheLeft(const Tuple& tuple) const {
    return splice_.Within(tuple.i1, tuple.i2);
  }
  bool Changes(const Tuple& tuple) const {
    return OnTheLeft(tuple) || splice_.Within(tuple.j1, tuple.j2);
  }
  size_t OldIndex(const Tuple& tuple) const {
    return TupleIndex(splice_.Old(tuple.i1), splice_.Old(tuple.i2),
                      splice_.Old(tuple.j1), splice_.Old(tuple.j2));
  }

  // For a range around the new symbol: links each rule's head to one child, if
  // the other child derives the range.
  void FindRules(Processor& p, Position begin, Position end) {
    const uint32_t terminal = tables_.text_.At(p, splice_.at).symbol;
    const size_t around = OldIndex({begin, splice_.at, splice_.at + 1, end});
    const auto& rules = tables_.grammar_.binary_rules();
    RelationUnion left(p, side_);
    RelationUnion right(p, side_);
    p.Step(kCommon, rules.size(), [&](Processor& own, size_t index) {
      const BinaryGrammar::Rule& rule = rules[index];
      if (old_.DerivesAround(own, rule.left, around, terminal)) {
        left.Add(own, {rule.head, rule.right});
      }
      if (old_.DerivesAround(own, rule.right, around, terminal)) {
        right.Add(own, {rule.head, rule.left});
      }
    });
    beside_left_.Store(p, TupleIndex(begin, end), left);
    beside_right_.Store(p, TupleIndex(begin, end), right);
  }

  // The derivations whose first rule already parts Y from the new symbol.
  void FindAncestors(Processor& p, const Tuple& t) {
    RelationUnion found(p, side_);
    if (OnTheLeft(t)) {
      ForEachPosition(
          p, kCommon, splice_.at + 1, t.i2, [&](Processor& own, Position u2) {
            found.AddProduct(own, beside_left_, TupleIndex(t.i1, u2),
                             old_.relations_, OldIndex({u2, t.i2, t.j1, t.j2}));
          });
    } else {
      ForEachPosition(
          p, kCommon, t.j1, splice_.at, [&](Processor& own, Position u2) {
            found.AddProduct(own, beside_right_, TupleIndex(u2, t.j2),
                             old_.relations_, OldIndex({t.i1, t.i2, t.j1, u2}));
          });
    }
    ancestors_.Store(p, t.index(), found);
  }

  void FindRelation(Processor& p, const Tuple& t) {
    const Position last_u1 = OnTheLeft(t) ? splice_.at : t.i2;
    const Position first_u3 = OnTheLeft(t) ? t.j1 : splice_.at + 1;
    RelationUnion found(p, side_);
    ForEachPosition(
        p, kCommon, first_u3, t.j2, [&](Processor& row, Position u3) {
          const size_t outer =
              OldIndex({t.i1, t.i1, u3, t.j2}) - TupleIndex(0, t.i1);
          const size_t inner = TupleIndex(0, t.i2, t.j1, u3);
          ForEachPosition(row, kCommon, t.i1, last_u1,
                          [&](Processor& own, Position u1) {
                            found.AddProduct(own, old_.relations_,
                                             outer + TupleIndex(0, u1),
                                             ancestors_, inner + u1);
                          });
        });
    tables_.relations_.Store(p, t.index(), found);
  }

  CflTables& tables_;
  const CflTables& old_;
  const Splice splice_;
  const Position first_;
  const Position last_;
  const uint32_t side_;
  RelationTable beside_left_;   // By range: Z to Z2, if Z1 derives it.
  RelationTable beside_right_;  // By range: Z to Z1, if Z2 derives it.
  RelationTable ancestors_;     // By tuple: Z to Y.
};

double CflTables::Bytes(const Language& grammar, uint64_t length, double) {
  const auto symbols = static_cast<double>(length);
  // The pairs are a Change's.
  return RelationTable::Bytes(TupleCount(4, symbols) + TupleCount(2, symbols),
                              grammar.nonterminals());
}

CflTables::CflTables(const Language& grammar, Text text, double)
    : grammar_(grammar),
      text_(std::move(text)),
      relations_(TuplesUpTo(text_.length()), grammar.nonterminals()) {}

bool CflTables::DerivesAround(Processor& p, uint32_t nonterminal, size_t tuple,
                              uint32_t terminal) const {
  for (const uint32_t head : grammar_.HeadsOf(terminal)) {
    if (relations_.Holds(p, tuple, {nonterminal, head})) return true;
  }
  return false;
}

bool CflTables::Accepts(Processor& p, Position begin, Position end) const {
  p.CountOperation();
  if (begin == end) return grammar_.IsNullable(BinaryGrammar::kStart);
  return DerivesAround(p, BinaryGrammar::kStart,
                       TupleIndex(begin, begin, begin + 1, end),
                       text_.At(p, begin).symbol);
}

void CflTables::Update(Processor& p, const CflTables& old, Splice splice) {
  Change(*this, old, splice, 0, text_.length()).Run(p);
}

// Appends one symbol after another, in place: a tuple keeps its number.
absl::Status CflTables::Preprocess(Processor& p) {
  {
    RelationUnion alone(p, grammar_.nonterminals());
    p.Step(kCommon, grammar_.nonterminals(), [&](Processor& own, size_t from) {
      for (const uint32_t to : grammar_.DerivedAlone(from)) {
        alone.Add(own, {static_cast<uint32_t>(from), to});
      }
    });
    relations_.Store(p, 0, alone);
  }
  for (Position end = 1; end <= text_.length(); ++end) {
    RETURN_IF_ERROR(CheckCancelled());
    Change(*this, *this, {end - 1, end - 1}, end, end).Run(p);
  }
  return absl::OkStatus();
}

}  // namespace hedgerow::strings
