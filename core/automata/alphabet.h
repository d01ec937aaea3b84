// Sets of code points, and the classes into which a language divides them.

#ifndef HEDGEROW_CORE_AUTOMATA_ALPHABET_H_
#define HEDGEROW_CORE_AUTOMATA_ALPHABET_H_

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

// NOLINTBEGIN(modernize-use-nullptr): it mistakes the `< 0` that <=> implies.
namespace hedgerow {

inline constexpr char32_t kLastCodePoint = 0x10FFFF;

struct CodePointRange {
  char32_t first;
  char32_t last;  // Inclusive.
  friend auto operator<=>(const CodePointRange&,
                          const CodePointRange&) = default;
};

// For messages: a visible ASCII character as itself, any other as U+000A.
std::string CodePointName(char32_t code_point);

// Holds only code points that text can: no surrogates.
class CodePointSet {
 public:
  CodePointSet() = default;
  // The ranges may overlap and come in any order.
  explicit CodePointSet(std::vector<CodePointRange> ranges);
  static CodePointSet Of(char32_t code_point);

  // Sorted, and neither overlapping nor touching.
  const std::vector<CodePointRange>& ranges() const { return ranges_; }
  bool empty() const { return ranges_.empty(); }
  bool Contains(char32_t code_point) const;
  CodePointSet Union(const CodePointSet& other) const;
  CodePointSet Complement() const;

  friend auto operator<=>(const CodePointSet&, const CodePointSet&) = default;

 private:
  std::vector<CodePointRange> ranges_;
};

// The coarsest partition of all code points that respects some sets. Automata
// and grammars read classes, which they call symbols.
class Alphabet {
 public:
  // The code points that are in none of the sets. It may have no members.
  static constexpr uint32_t kOther = 0;

  Alphabet() : Alphabet(std::vector<CodePointSet>()) {}
  explicit Alphabet(const std::vector<CodePointSet>& sets);

  // How long building an alphabet takes: up to sets times ranges steps.
  static size_t StepsFor(const std::vector<CodePointSet>& sets);

  uint32_t size() const { return members_.size(); }
  uint32_t ClassOf(char32_t code_point) const {
    return code_point < ascii_.size() ? ascii_[code_point] : Search(code_point);
  }
  const CodePointSet& Members(uint32_t symbol) const {
    return members_[symbol];
  }
  // In rising order, the classes that make up one of the sets.
  std::vector<uint32_t> ClassesOf(const CodePointSet& set) const;

 private:
  size_t StretchOf(char32_t code_point) const;
  uint32_t Search(char32_t code_point) const;

  // Stretch i begins at starts_[i] and belongs to classes_[i].
  std::vector<char32_t> starts_;
  std::vector<uint32_t> classes_;
  std::array<uint32_t, 128> ascii_{};
  std::vector<CodePointSet> members_;
};

}  // namespace hedgerow
// NOLINTEND(modernize-use-nullptr)

#endif  // HEDGEROW_CORE_AUTOMATA_ALPHABET_H_
