#include "core/languages/relaxng/xsd_classes.h"

#include <libxml/chvalid.h>
#include <unicode/uchar.h>

#include <map>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"

namespace hedgerow::relaxng {
namespace {

// Asks about the first of each `stride` code points.
CodePointSet SetOf(char32_t last, char32_t stride,
                   absl::FunctionRef<bool(char32_t)> has) {
  std::vector<CodePointRange> ranges;
  for (char32_t c = 0; c <= last; c += stride) {
    if (has(c)) ranges.push_back({c, c + stride - 1});
  }
  return CodePointSet(std::move(ranges));
}

// XML Schema 1.0 takes its names from XML 1.0 before the fifth edition.
bool StartsName(char32_t c) {
  return xmlIsBaseChar(c) != 0 || xmlIsIdeographic(c) != 0 || c == '_' ||
         c == ':';
}
bool ContinuesName(char32_t c) {
  return StartsName(c) || xmlIsDigit(c) != 0 || xmlIsCombining(c) != 0 ||
         xmlIsExtender(c) != 0 || c == '.' || c == '-';
}

CodePointSet Categories(uint32_t mask) {
  struct Search {
    uint32_t mask;
    mutable std::vector<CodePointRange> ranges;
  } search{mask};
  u_enumCharTypes(
      [](const void* context, UChar32 first, UChar32 end,
         UCharCategory category) -> UBool {
        const auto& search = *static_cast<const Search*>(context);
        if ((U_MASK(category) & search.mask) != 0) {
          search.ranges.push_back(
              {static_cast<char32_t>(first), static_cast<char32_t>(end - 1)});
        }
        return 1;
      },
      &search);
  return CodePointSet(std::move(search.ranges));
}

CodePointSet Block(int32_t block) {
  constexpr char32_t kAlignment = 16;
  // XML Schema gives three blocks this name.
  if (block == UBLOCK_PRIVATE_USE_AREA) return Categories(U_GC_CO_MASK);
  return SetOf(kLastCodePoint, kAlignment, [&](char32_t c) {
    return ublock_getCode(static_cast<UChar32>(c)) == block;
  });
}

// Finding a set takes up to a millisecond, and schemas repeat a few of them.
CodePointSet WithProperty(UProperty property, int32_t value) {
  static std::mutex mutex;
  static auto& known = *new std::map<std::pair<int, int32_t>, CodePointSet>;
  const std::lock_guard lock(mutex);
  const auto [entry, is_new] = known.try_emplace({property, value});
  if (is_new) {
    entry->second = property == UCHAR_BLOCK ? Block(value) : Categories(value);
  }
  return entry->second;
}

}  // namespace

std::optional<CodePointSet> EscapeClass(char32_t letter) {
  constexpr char32_t kLastInNames = 0xFFFF;
  switch (letter) {
    case 's':
      return CodePointSet({{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}});
    case 'i': {
      static const auto& set =
          *new CodePointSet(SetOf(kLastInNames, 1, StartsName));
      return set;
    }
    case 'c': {
      static const auto& set =
          *new CodePointSet(SetOf(kLastInNames, 1, ContinuesName));
      return set;
    }
    case 'd':
      return WithProperty(UCHAR_GENERAL_CATEGORY_MASK, U_GC_ND_MASK);
    case 'w':
      return WithProperty(
          UCHAR_GENERAL_CATEGORY_MASK,
          U_GC_L_MASK | U_GC_M_MASK | U_GC_N_MASK | U_GC_S_MASK);
    default:
      return std::nullopt;
  }
}

std::optional<CodePointSet> PropertyClass(const std::string& name) {
  const bool is_block = name.starts_with("Is");
  // ICU also knows long names for the categories, and ignores case.
  if (!is_block && (name.size() > 2 || name[0] < 'A' || name[0] > 'Z')) {
    return std::nullopt;
  }
  const UProperty property =
      is_block ? UCHAR_BLOCK : UCHAR_GENERAL_CATEGORY_MASK;
  const int32_t value =
      u_getPropertyValueEnum(property, name.c_str() + (is_block ? 2 : 0));
  if (value == UCHAR_INVALID_CODE) return std::nullopt;
  return WithProperty(property, value);
}

}  // namespace hedgerow::relaxng
