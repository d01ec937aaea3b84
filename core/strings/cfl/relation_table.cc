#include "core/strings/cfl/relation_table.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace hedgerow::strings {

using pram::Processor;

double RelationTable::Bytes(double relations, uint32_t side) {
  const double words = side * std::ceil(static_cast<double>(side) / kBits);
  return relations * (sizeof(bool) + words * sizeof(uint64_t));
}

RelationTable::RelationTable(size_t relations, uint32_t side)
    : side_(side),
      words_per_row_((side + kBits - 1) / kBits),
      occupied_(relations),
      words_(RowAt(relations, 0)) {}

bool RelationTable::Holds(Processor& p, size_t index, Link link) const {
  if (IsEmpty(p, index)) return false;
  const uint64_t word =
      words_[RowAt(index, link.from) + link.to / kBits].Get(p);
  return (word >> link.to % kBits & 1) != 0;
}

void RelationTable::Copy(Processor& p, size_t index,
                         const RelationTable& source, size_t source_index) {
  const bool occupied = !source.IsEmpty(p, source_index);
  occupied_[index].Set(p, occupied);
  if (!occupied) return;
  const size_t from = source.RowAt(source_index, 0);
  const size_t to = RowAt(index, 0);
  p.Step(pram::Model::kErew, RowAt(1, 0), [&](Processor& own, size_t i) {
    words_[to + i].Set(own, source.words_[from + i].Get(own));
  });
}

void RelationTable::Store(Processor& p, size_t index,
                          const RelationUnion& relation) {
  const bool occupied = relation.occupied_.Get(p);
  occupied_[index].Set(p, occupied);
  if (!occupied) return;
  p.Step(pram::Model::kErew, side_, [&](Processor& own, size_t from) {
    for (uint32_t first = 0; first < side_; first += kBits) {
      uint64_t word = 0;
      for (uint32_t to = std::min(side_, first + kBits); to-- > first;) {
        word =
            word << 1 | (relation.links_[from * side_ + to].Get(own) ? 1 : 0);
      }
      words_[RowAt(index, from) + first / kBits].Set(own, word);
    }
  });
}

RelationUnion::RelationUnion(Processor& owner, uint32_t side)
    : side_(side), occupied_(owner, false), links_(owner, side_ * side_) {
  pram::Cell<bool>* const links = &links_[0];
  owner.Step(pram::Model::kErew, side_ * side_,
             [links](Processor& own, size_t i) { links[i].Set(own, false); });
}

void RelationUnion::Add(Processor& p, RelationTable::Link link) {
  links_[link.from * side_ + link.to].Set(p, true);
  occupied_.Set(p, true);
}

void RelationUnion::Multiply(Processor& p, const RelationTable& first, size_t i,
                             const RelationTable& second, size_t j) {
  constexpr uint32_t kBits = RelationTable::kBits;
  const auto for_each_bit = [](uint64_t word, uint32_t at, const auto& visit) {
    for (; word != 0; word &= word - 1) {
      visit(at * kBits + std::countr_zero(word));
    }
  };
  const uint32_t words = first.words_per_row_;
  p.Step(pram::Model::kCommonCrcw, side_, [&](Processor& own, size_t from) {
    for (uint32_t middle = 0; middle < words; ++middle) {
      const uint64_t vias =
          first.words_[first.RowAt(i, from) + middle].Get(own);
      for (uint32_t last = 0; vias != 0 && last < words; ++last) {
        uint64_t reached = 0;
        for_each_bit(vias, middle, [&](uint32_t via) {
          reached |= second.words_[second.RowAt(j, via) + last].Get(own);
        });
        for_each_bit(reached, last, [&](uint32_t to) {
          Add(own, {static_cast<uint32_t>(from), to});
        });
      }
    }
  });
}

}  // namespace hedgerow::strings
