#include "core/xml/id_index.h"

namespace hedgerow::xml {

void IdIndex::Add(const IdUse& use, User user) { Change(use, user, true); }

void IdIndex::Remove(const IdUse& use, User user) { Change(use, user, false); }

void IdIndex::Change(const IdUse& use, User user, bool add) {
  constexpr size_t kBytesPerUse = 32;
  const auto [value, uses, is_new] = values_.Insert(use.value);
  const bool was_faulty = uses.IsFaulty();
  auto& users = use.is_reference ? uses.referrers : uses.holders;
  if (add) {
    users.insert(user);
    use_bytes_ += kBytesPerUse + value.size();
  } else {
    users.erase(users.find(user));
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
    const auto& users = dangles ? uses.referrers : uses.holders;
    for (auto user = std::next(users.begin(), dangles ? 0 : 1);
         user != users.end(); ++user) {
      if (breaches.size() == limit) return breaches;
      breaches.push_back(
          {user->node, {std::string(value), dangles}, users.begin()->node});
    }
  }
  return breaches;
}

}  // namespace hedgerow::xml
