#include "core/xml/decimal.h"

#include <algorithm>
#include <compare>
#include <tuple>

#include "absl/strings/ascii.h"

namespace hedgerow::xml {

std::optional<Decimal> ParseDecimal(std::string_view text) {
  Decimal number{.sign = text.starts_with('-') ? -1 : 1};
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const size_t point = std::min(text.find('.'), text.size());
  number.whole = text.substr(0, point);
  number.fraction = text.substr(std::min(point + 1, text.size()));
  const size_t digits =
      std::count_if(text.begin(), text.end(), absl::ascii_isdigit);
  if (digits == 0 || digits != number.whole.size() + number.fraction.size()) {
    return std::nullopt;
  }
  while (number.whole.starts_with('0')) number.whole.remove_prefix(1);
  while (number.fraction.ends_with('0')) number.fraction.remove_suffix(1);
  if (number.whole.empty() && number.fraction.empty()) number.sign = 0;
  return number;
}

int CompareDecimals(const Decimal& a, const Decimal& b) {
  if (a.sign != b.sign) return a.sign < b.sign ? -1 : 1;
  const auto order = std::tuple(a.whole.size(), a.whole, a.fraction) <=>
                     std::tuple(b.whole.size(), b.whole, b.fraction);
  return std::is_eq(order) ? 0 : std::is_lt(order) ? -a.sign : a.sign;
}

}  // namespace hedgerow::xml
