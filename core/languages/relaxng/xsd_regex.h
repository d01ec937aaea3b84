// The regular expressions of XML Schema's pattern facet (part 2, appendix F).
// libxml2's own go wrong on counted repeats, empty branches, negated classes
// and most letters of China, Japan and Korea.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_XSD_REGEX_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_XSD_REGEX_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/automata/alphabet.h"

namespace hedgerow::relaxng {

// Thompson's automaton, so matching takes time linear in the text. Any number
// of threads may share one.
class XsdRegex {
 public:
  // Takes the words of memory that it writes from `budget`, and gives
  // RESOURCE_EXHAUSTED if they run out. Other errors are INVALID_ARGUMENT.
  static absl::StatusOr<XsdRegex> Compile(std::string_view pattern,
                                          size_t& budget);

  // `text` is valid UTF-8, and must match as a whole.
  bool Matches(std::string_view text) const;

 private:
  class Compiler;

  struct Instruction {
    enum class Kind { kRead, kFork, kJump };
    Kind kind;
    // The set to read, or a distance, which lets code be copied as it is. A
    // fork also goes on to the next instruction.
    int32_t argument;
  };
  using Code = std::vector<Instruction>;

  Code code_;  // Accepts on running off its end.
  std::vector<CodePointSet> sets_;
};

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_XSD_REGEX_H_
