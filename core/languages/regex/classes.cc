#include "core/languages/regex/classes.h"

#include <unicode/uchar.h>
#include <unicode/uset.h>

#include <map>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

namespace hedgerow::regex {
namespace {

using std::string_view_literals::operator""sv;

// `bounds` holds the first and the last character of each range.
CodePointSet AsciiRanges(std::string_view bounds) {
  std::vector<CodePointRange> ranges;
  for (size_t i = 0; i < bounds.size(); i += 2) {
    ranges.push_back({static_cast<char32_t>(bounds[i]),
                      static_cast<char32_t>(bounds[i + 1])});
  }
  return CodePointSet(std::move(ranges));
}

CodePointSet WithProperty(UProperty property, int32_t value) {
  const std::unique_ptr<USet, decltype(&uset_close)> set(uset_openEmpty(),
                                                         &uset_close);
  UErrorCode error = U_ZERO_ERROR;
  uset_applyIntPropertyValue(set.get(), property, value, &error);
  std::vector<CodePointRange> ranges;
  for (int32_t i = 0; i < uset_getItemCount(set.get()); ++i) {
    UChar32 first = 0;
    UChar32 last = 0;
    uset_getItem(set.get(), i, &first, &last, nullptr, 0, &error);
    ranges.push_back(
        {static_cast<char32_t>(first), static_cast<char32_t>(last)});
  }
  return CodePointSet(std::move(ranges));
}

// For each code point with other cases, the next one round their cycle.
std::map<char32_t, char32_t> CaseCycles() {
  std::map<char32_t, char32_t> next;
  const CodePointSet cased = WithProperty(UCHAR_CASE_SENSITIVE, 1);
  for (const auto [first, last] : cased.ranges()) {
    for (char32_t c = first; c <= last; ++c) {
      const char32_t folded =
          u_foldCase(static_cast<UChar32>(c), U_FOLD_CASE_DEFAULT);
      if (folded == c) continue;
      next[c] =
          std::exchange(next.try_emplace(folded, folded).first->second, c);
    }
  }
  return next;
}

}  // namespace

std::optional<CodePointSet> PerlClass(char32_t letter) {
  if (letter == 'd') return PosixClass("digit");
  if (letter == 'w') return PosixClass("word");
  if (letter == 's') return AsciiRanges("\t\n\f\r  ");
  return std::nullopt;
}

std::optional<CodePointSet> PosixClass(const std::string& name) {
  static constexpr std::pair<std::string_view, std::string_view> kClasses[] = {
      {"alnum", "09AZaz"},
      {"alpha", "AZaz"},
      {"ascii", "\0\x7F"sv},
      {"blank", "\t\t  "},
      {"cntrl", "\0\x1F\x7F\x7F"sv},
      {"digit", "09"},
      {"graph", "!~"},
      {"lower", "az"},
      {"print", " ~"},
      {"punct", "!/:@[`{~"},
      {"space", "\t\r  "},
      {"upper", "AZ"},
      {"word", "09AZaz__"},
      {"xdigit", "09AFaf"}};
  for (const auto& [known, bounds] : kClasses) {
    if (known == name) return AsciiRanges(bounds);
  }
  return std::nullopt;
}

std::optional<CodePointSet> UnicodeClass(const std::string& name) {
  if (name == "Any") return CodePointSet().Complement();
  for (const UProperty property : {UCHAR_GENERAL_CATEGORY_MASK, UCHAR_SCRIPT}) {
    int32_t value = u_getPropertyValueEnum(property, name.c_str());
    if (value == UCHAR_INVALID_CODE) continue;
    // RE2's C leaves out the code points that are not assigned.
    if (name == "C") value &= ~static_cast<int32_t>(U_GC_CN_MASK);
    return WithProperty(property, value);
  }
  return std::nullopt;
}

CodePointSet WithOtherCases(const CodePointSet& set) {
  static const auto* const kNext = new std::map(CaseCycles());
  std::vector<CodePointRange> ranges = set.ranges();
  for (const auto [first, last] : set.ranges()) {
    for (auto cased = kNext->lower_bound(first);
         cased != kNext->end() && cased->first <= last; ++cased) {
      for (char32_t c = cased->second; c != cased->first; c = kNext->at(c)) {
        ranges.push_back({c, c});
      }
    }
  }
  return CodePointSet(std::move(ranges));
}

}  // namespace hedgerow::regex
