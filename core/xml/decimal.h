// XML Schema's decimal numbers, of any length.

#ifndef HEDGEROW_CORE_XML_DECIMAL_H_
#define HEDGEROW_CORE_XML_DECIMAL_H_

#include <optional>
#include <string_view>

namespace hedgerow::xml {

// A decimal number without the zeros that say nothing. libxml2's own stop at 24
// digits.
struct Decimal {
  int sign = 0;
  std::string_view whole;
  std::string_view fraction;
};

// The result points into `text`.
std::optional<Decimal> ParseDecimal(std::string_view text);
// -1, 0 or 1.
int CompareDecimals(const Decimal& a, const Decimal& b);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_DECIMAL_H_
