#include "core/base/spelling.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "absl/strings/ascii.h"

namespace hedgerow {
namespace {

constexpr size_t kLongestWord = 255;

// A slip adds, drops or changes a letter, or swaps two neighbours.
size_t Slips(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<size_t> above = row;
  std::vector<size_t> two_above = row;
  for (size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1,
                         above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string NearestName(const std::string& word,
                        const std::vector<std::string>& names) {
  const std::string typed = absl::AsciiStrToLower(word);
  const size_t letters =
      typed.size() - std::min(typed.size(), typed.find_first_not_of('-'));
  if (letters == 0 || letters > kLongestWord) return "";
  const size_t most = letters < 3 ? 0 : std::max<size_t>(1, letters / 4);
  std::string nearest;
  size_t fewest = SIZE_MAX;
  for (const std::string& name : names) {
    if (name == word) continue;
    const std::string lower = absl::AsciiStrToLower(name);
    const size_t slips = Slips(typed, lower);
    if (slips < fewest &&
        (slips <= most || (letters >= 3 && lower.starts_with(typed)))) {
      fewest = slips;
      nearest = name;
    }
  }
  return nearest;
}

}  // namespace hedgerow
