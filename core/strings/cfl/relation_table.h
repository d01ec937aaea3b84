// An array of relations between nonterminals, each a square of bits, and the
// union of many products of them in constant depth.

#ifndef HEDGEROW_CORE_STRINGS_CFL_RELATION_TABLE_H_
#define HEDGEROW_CORE_STRINGS_CFL_RELATION_TABLE_H_

#include <cstddef>
#include <cstdint>

#include "core/pram/memory.h"

namespace hedgerow::strings {

class RelationUnion;

// Most relations are empty. Those keep a flag, and their bits are neither
// written nor read.
class RelationTable {
 public:
  struct Link {
    uint32_t from;
    uint32_t to;
  };

  static double Bytes(double relations, uint32_t side);
  RelationTable(size_t relations, uint32_t side);

  bool IsEmpty(pram::Processor& p, size_t index) const {
    return !occupied_[index].Get(p);
  }
  bool Holds(pram::Processor& p, size_t index, Link link) const;

  void Copy(pram::Processor& p, size_t index, const RelationTable& source,
            size_t source_index);
  void Store(pram::Processor& p, size_t index, const RelationUnion& relation);

 private:
  friend class RelationUnion;
  static constexpr uint32_t kBits = 64;

  size_t RowAt(size_t index, size_t from) const {
    return (index * side_ + from) * words_per_row_;
  }

  uint32_t side_;
  uint32_t words_per_row_;
  pram::Array<bool> occupied_;
  pram::Array<uint64_t> words_;
};

// A relation that the processors of a common-CRCW step add to. Each link has a
// cell of its own, since all who write a cell must write the same.
class RelationUnion {
 public:
  RelationUnion(pram::Processor& owner, uint32_t side);

  void Add(pram::Processor& p, RelationTable::Link link);
  // Adds first[i] followed by second[j].
  void AddProduct(pram::Processor& p, const RelationTable& first, size_t i,
                  const RelationTable& second, size_t j) {
    if (second.IsEmpty(p, j) || first.IsEmpty(p, i)) return;
    Multiply(p, first, i, second, j);
  }

 private:
  friend class RelationTable;

  void Multiply(pram::Processor& p, const RelationTable& first, size_t i,
                const RelationTable& second, size_t j);

  size_t side_;
  pram::Result<bool> occupied_;
  pram::Scratch<bool, 1024> links_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_CFL_RELATION_TABLE_H_
