#include "core/strings/tables/special_values.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace hedgerow::strings {

SpecialValues::SpecialValues(uint64_t length, double epsilon) {
  length = std::min<uint64_t>(length, UINT32_MAX);
  const auto bound = static_cast<double>(std::bit_ceil(length + 1));
  const double digits = std::max(2.0, std::ceil(3 / epsilon));
  while (std::pow(base_, digits) < bound) ++base_;
  for (uint64_t k = 1, unit = 1; k <= length; k += unit) {
    values_.push_back(k);
    if (k == unit * base_) unit = k;
  }
  count_up_to_.resize(std::min<uint64_t>(length, kLongestString) + 1);
  for (uint32_t k = 1, count = 0; k < count_up_to_.size(); ++k) {
    if (count < values_.size() && values_[count] == k) ++count;
    count_up_to_[k] = count;
  }
}

double LayerShape::Entries(uint64_t length,
                           const SpecialValues& special) const {
  double entries = 0;
  for (uint32_t number = 0; number < special.count(); ++number) {
    entries += Entries(length, special[number]);
  }
  return entries;
}

}  // namespace hedgerow::strings
