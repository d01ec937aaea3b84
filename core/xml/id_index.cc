#include "core/xml/id_index.h"

namespace hedgerow::xml {

void IdIndex::Add(const IdUse& use, uint32_t node) { Change(use, node, true); }

void IdIndex::Remove(const IdUse& use, uint32_t node) {
  Change(use, node, false);
}

void IdIndex::Change(const IdUse& use, uint32_t node, bool add) {
  constexpr size_t kBytesPerUse = 32;
  const auto [value, uses, is_new] = values_.Insert(use.value);
  const bool was_faulty = uses.IsFaulty();
  auto& nodes = use.is_reference ? uses.referrers : uses.holders;
  if (add) {
    nodes.insert(node);
    use_bytes_ += kBytesPerUse + value.size();
  } else {
    nodes.erase(nodes.find(node));
    use_bytes_ -= kBytesPerUse + value.size();
  }
  if (uses.IsFaulty() != was_faulty) {
    if (was_faulty) {
      faulty_.erase(value);
    } else {
      faulty_.insert(value);
    }
  }
  if (uses.holders.empty() && uses.referrers.empty()) values_.Erase(use.value);
}

std::vector<IdIndex::Breach> IdIndex::Breaches(size_t limit) const {
  std::vector<Breach> breaches;
  for (const std::string_view value : faulty_) {
    const Uses& uses = *values_.Find(value);
    const bool dangles = uses.holders.empty();
    const auto& nodes = dangles ? uses.referrers : uses.holders;
    for (auto node = std::next(nodes.begin(), dangles ? 0 : 1);
         node != nodes.end(); ++node) {
      if (breaches.size() == limit) return breaches;
      breaches.push_back(
          {*node, {std::string(value), dangles}, *nodes.begin()});
    }
  }
  return breaches;
}

}  // namespace hedgerow::xml
