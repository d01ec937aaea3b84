#include "core/automata/alphabet.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/sorted.h"

namespace hedgerow {
namespace {

constexpr char32_t kBeforeSurrogates = 0xD7FF;
constexpr char32_t kAfterSurrogates = 0xE000;

std::vector<char32_t> StretchStarts(const std::vector<CodePointSet>& sets) {
  std::vector<char32_t> starts = {0};
  for (const CodePointSet& set : sets) {
    for (const auto [first, last] : set.ranges()) {
      starts.insert(starts.end(), {first, last + 1});
    }
  }
  SortAndDeduplicate(starts);
  return starts;
}

}  // namespace

std::string CodePointName(char32_t code_point) {
  if (code_point > ' ' && code_point <= '~') {
    return {static_cast<char>(code_point)};
  }
  return absl::StrFormat("U+%04X", static_cast<uint32_t>(code_point));
}

CodePointSet::CodePointSet(std::vector<CodePointRange> ranges) {
  const auto append = [this](char32_t first, char32_t last) {
    if (first > last) return;
    if (!ranges_.empty() && first <= ranges_.back().last + 1) {
      ranges_.back().last = std::max(ranges_.back().last, last);
    } else {
      ranges_.push_back({first, last});
    }
  };
  std::sort(ranges.begin(), ranges.end());
  for (const auto [first, last] : ranges) {
    append(first, std::min(last, kBeforeSurrogates));
  }
  for (const auto [first, last] : ranges) {
    append(std::max(first, kAfterSurrogates), std::min(last, kLastCodePoint));
  }
}

CodePointSet CodePointSet::Of(char32_t code_point) {
  return CodePointSet({CodePointRange{code_point, code_point}});
}

bool CodePointSet::Contains(char32_t code_point) const {
  const auto range = std::partition_point(
      ranges_.begin(), ranges_.end(),
      [&](const CodePointRange& each) { return each.last < code_point; });
  return range != ranges_.end() && range->first <= code_point;
}

CodePointSet CodePointSet::Union(const CodePointSet& other) const {
  std::vector<CodePointRange> both = ranges_;
  both.insert(both.end(), other.ranges_.begin(), other.ranges_.end());
  return CodePointSet(std::move(both));
}

CodePointSet CodePointSet::Complement() const {
  std::vector<CodePointRange> gaps;
  char32_t next = 0;
  for (const auto [first, last] : ranges_) {
    if (first > next) gaps.push_back({next, first - 1});
    next = last + 1;
  }
  gaps.push_back({next, kLastCodePoint});
  return CodePointSet(std::move(gaps));
}

size_t Alphabet::StepsFor(const std::vector<CodePointSet>& sets) {
  const std::vector<char32_t> starts = StretchStarts(sets);
  size_t steps = 0;
  for (const CodePointSet& set : sets) {
    for (const auto [first, last] : set.ranges()) {
      steps += std::upper_bound(starts.begin(), starts.end(), last) -
               std::lower_bound(starts.begin(), starts.end(), first);
    }
  }
  return steps;
}

Alphabet::Alphabet(const std::vector<CodePointSet>& sets)
    : starts_(StretchStarts(sets)) {
  // Each set moves its part of every class that it meets to a new class.
  classes_.assign(starts_.size(), kOther);
  std::vector<uint32_t> moved_to = {kOther};
  for (const CodePointSet& set : sets) {
    const uint32_t first_new = moved_to.size();
    for (const auto [first, last] : set.ranges()) {
      for (size_t i = StretchOf(first); starts_[i] <= last; ++i) {
        if (moved_to[classes_[i]] < first_new) {
          moved_to[classes_[i]] = moved_to.size();
          moved_to.push_back(kOther);
        }
        classes_[i] = moved_to[classes_[i]];
      }
    }
  }

  std::vector<uint32_t> number(moved_to.size(), kOther);
  std::vector<std::vector<CodePointRange>> members(1);
  for (size_t i = 0; i < starts_.size(); ++i) {
    if (classes_[i] != kOther && number[classes_[i]] == kOther) {
      number[classes_[i]] = members.size();
      members.emplace_back();
    }
    classes_[i] = number[classes_[i]];
    members[classes_[i]].push_back({starts_[i], i + 1 < starts_.size()
                                                    ? starts_[i + 1] - 1
                                                    : kLastCodePoint});
  }
  for (auto& ranges : members) members_.emplace_back(std::move(ranges));
  for (char32_t c = 0; c < ascii_.size(); ++c) ascii_[c] = Search(c);
}

std::vector<uint32_t> Alphabet::ClassesOf(const CodePointSet& set) const {
  std::vector<uint32_t> classes;
  for (const auto [first, last] : set.ranges()) {
    for (size_t i = StretchOf(first); i < starts_.size() && starts_[i] <= last;
         ++i) {
      classes.push_back(classes_[i]);
    }
  }
  SortAndDeduplicate(classes);
  return classes;
}

size_t Alphabet::StretchOf(char32_t code_point) const {
  return std::upper_bound(starts_.begin(), starts_.end(), code_point) -
         starts_.begin() - 1;
}

uint32_t Alphabet::Search(char32_t code_point) const {
  return classes_[StretchOf(code_point)];
}

}  // namespace hedgerow
