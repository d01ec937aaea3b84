// Theorem 4.1 (Gelade, Marquardt and Schwentick, 2012): any context-free
// language under any edit, in constant depth, common CRCW. A query reads one
// relation.
//
// For all i1 <= i2 <= j1 <= j2 the tables hold the relation R(i1, i2, j1, j2)
// of the nonterminals X and Y such that X derives w[i1, i2) Y w[j1, j2).
//
// Let the new symbol lie in [i1, i2). In a derivation, it and Y have a lowest
// common ancestor, with a rule Z -> Z1 Z2. So for some u1, u2 and u3:
// - X derives Z between w[i1, u1) and w[u3, j2): an old relation
// - Z1 derives w[u1, u2): an old relation around the new symbol
// - Z2 derives Y between w[u2, i2) and w[j1, u3): an old relation
// The paper tries all three positions for each tuple, in work n^7. The last two
// lines do not depend on i1 and j2, so here u2 is tried in a step of its own,
// and the work is O(n^6).

#ifndef HEDGEROW_CORE_STRINGS_CFL_CFL_TABLES_H_
#define HEDGEROW_CORE_STRINGS_CFL_CFL_TABLES_H_

#include <cstdint>

#include "absl/status/status.h"
#include "core/strings/cfl/binary_grammar.h"
#include "core/strings/cfl/relation_table.h"
#include "core/strings/tables/text.h"

namespace hedgerow::strings {

class CflTables {
 public:
  using Source = Grammar;
  using Language = BinaryGrammar;
  static constexpr char kName[] = "cfl";
  // The old relations, the new ones and those of the lowest common ancestors.
  static constexpr int kCopies = 3;

  // See TableEngine. Theorem 4.1 has no epsilon.
  static double Bytes(const Language& grammar, uint64_t length, double epsilon);
  CflTables(const Language& grammar, Text text, double epsilon);
  absl::Status Preprocess(pram::Processor& p);
  void Update(pram::Processor& p, const CflTables& old, Splice splice);
  bool Accepts(pram::Processor& p, Position begin, Position end) const;
  const Text& text() const { return text_; }

  // R, by TupleIndex(i1, i2, j1, j2).
  const RelationTable& relations() const { return relations_; }

 private:
  class Change;

  // Whether a nonterminal derives the two ranges of a tuple with the terminal
  // between them.
  bool DerivesAround(pram::Processor& p, uint32_t nonterminal, size_t tuple,
                     uint32_t terminal) const;

  const BinaryGrammar& grammar_;
  const Text text_;
  RelationTable relations_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_CFL_CFL_TABLES_H_
