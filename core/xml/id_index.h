// Counts a document's IDs and the references to them. These lie outside regular
// tree languages, so the verdict is the tree's and this index's together.

#ifndef HEDGEROW_CORE_XML_ID_INDEX_H_
#define HEDGEROW_CORE_XML_ID_INDEX_H_

#include <compare>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/btree_set.h"
#include "core/base/steady_map.h"
#include "core/xml/names.h"

namespace hedgerow::xml {

struct IdUse {
  std::string value;
  bool is_reference = false;
  friend bool operator==(const IdUse&, const IdUse&) = default;
};

// Adding or removing a use takes one hash look-up, plus time logarithmic in the
// uses of that value and in the number of faulty values.
class IdIndex {
 public:
  // An element. Its handle changes with a restart or an undo, so breaches go by
  // its number, whose low bits are enough for an order that lasts.
  struct User {
    uint32_t number;
    uint32_t node;
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated 0.
    friend auto operator<=>(const User&, const User&) = default;
  };

  void Add(const IdUse& use, User user);
  void Remove(const IdUse& use, User user);

  // Whether IDs are unique and every reference has a target.
  bool ok() const { return faulty_.empty(); }
  bool empty() const { return values_.size() == 0; }
  size_t bytes() const { return values_.bytes() + use_bytes_; }

  struct Breach {
    uint32_t node;
    IdUse use;
    uint32_t first_holder = 0;  // Of an ID that `node` repeats.
  };
  std::vector<Breach> Breaches(size_t limit) const;

 private:
  struct Uses {
    absl::btree_multiset<User> holders;
    absl::btree_multiset<User> referrers;

    bool IsFaulty() const {
      return holders.size() > 1 || (holders.empty() && !referrers.empty());
    }
  };

  void Change(const IdUse& use, User user, bool add);

  SteadyMap<std::string, Uses, NameHash> values_;
  std::set<std::string_view> faulty_;  // Keys of `values_`.
  size_t use_bytes_ = 0;
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_ID_INDEX_H_
