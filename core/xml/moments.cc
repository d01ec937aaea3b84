#include "core/xml/moments.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <tuple>
#include <vector>

#include "absl/time/civil_time.h"
#include "core/xml/names.h"

namespace hedgerow::xml {
namespace {

struct Moment {
  absl::CivilSecond second;   // In UTC, if it has a zone.
  std::string_view fraction;  // Its digits, without zeros at the end.
  bool has_zone = false;
};

int64_t NumberOf(std::string_view digits) {
  // Leaves room to move a date by its zone.
  constexpr int64_t kLargest = INT64_MAX / 2;
  int64_t number = kLargest;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return std::min(number, kLargest);
}

Moment MomentOf(std::string_view type, std::string_view text) {
  Moment moment;
  int64_t minutes_east = 0;
  const std::string_view zone =
      text.substr(text.size() - std::min<size_t>(text.size(), 6));
  if (text.ends_with('Z')) {
    moment.has_zone = true;
    text.remove_suffix(1);
  } else if (zone.size() == 6 && (zone[0] == '+' || zone[0] == '-') &&
             zone[3] == ':') {
    moment.has_zone = true;
    minutes_east =
        (NumberOf(zone.substr(1, 2)) * 60 + NumberOf(zone.substr(4))) *
        (zone[0] == '-' ? -1 : 1);
    text.remove_suffix(zone.size());
  }
  if (const size_t point = text.find('.'); point != std::string_view::npos) {
    moment.fraction = text.substr(point + 1);
    while (moment.fraction.ends_with('0')) moment.fraction.remove_suffix(1);
    text = text.substr(0, point);
  }
  // What a type leaves out comes from a long month of a leap year.
  std::array<int64_t, 6> fields = {1972, 1, 1, 0, 0, 0};
  const size_t first = type == "time"               ? 3
                       : type == "gDay"             ? 2
                       : type.starts_with("gMonth") ? 1
                                                    : 0;
  const std::vector<std::string_view> numbers = Tokens(text, "-T:");
  for (size_t i = 0; i < numbers.size() && first + i < fields.size(); ++i) {
    fields[first + i] = NumberOf(numbers[i]);
  }
  if (first == 0 && text.starts_with('-')) fields[0] = -fields[0];
  if (type == "time") fields[3] %= 24;
  moment.second = absl::CivilSecond(fields[0], fields[1], fields[2], fields[3],
                                    fields[4] - minutes_east, fields[5]);
  return moment;
}

}  // namespace

std::partial_ordering CompareMoments(std::string_view type, std::string_view a,
                                     std::string_view b) {
  const Moment x = MomentOf(type, a);
  const Moment y = MomentOf(type, b);
  const int doubt = x.has_zone == y.has_zone ? 0 : 14 * 60 * 60;
  const auto precedes = [&](const Moment& early, const Moment& late) {
    return std::tuple(early.second + doubt, early.fraction) <
           std::tuple(late.second, late.fraction);
  };
  if (precedes(x, y)) return std::partial_ordering::less;
  if (precedes(y, x)) return std::partial_ordering::greater;
  return doubt == 0 ? std::partial_ordering::equivalent
                    : std::partial_ordering::unordered;
}

}  // namespace hedgerow::xml
