// Cuts ABNF into tokens.

#ifndef HEDGEROW_CORE_LANGUAGES_ABNF_LEXER_H_
#define HEDGEROW_CORE_LANGUAGES_ABNF_LEXER_H_

#include <climits>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/automata/alphabet.h"

namespace hedgerow::abnf {

struct Token {
  static constexpr int kMidLine = INT_MAX;
  enum Kind : uint8_t {
    kName,
    kDefine,  // =
    kExtend,  // =/
    kSlash,
    kOpen,
    kClose,
    kRepeat,
    kTerminals,  // A quoted string or a numeric value.
    kProse,
  };

  Kind kind = kName;
  std::string text;  // As written.
  int line = 0;
  int indent = kMidLine;  // Unless it is the first token of its line.
  uint32_t least = 0;     // For kRepeat.
  uint32_t most = 0;
  bool is_list = false;  // With # for *, as HTTP writes it.
  std::vector<CodePointSet> terminals;
};

// Skips comments and the page breaks of an RFC. Lines may end in any way, and
// comments may be in any encoding.
absl::StatusOr<std::vector<Token>> Tokenise(const std::string& file_name,
                                            std::string_view text);

// "file:line: cause", as a BadLanguageError.
absl::Status ErrorAt(const std::string& file_name, int line,
                     const std::string& cause);

}  // namespace hedgerow::abnf

#endif  // HEDGEROW_CORE_LANGUAGES_ABNF_LEXER_H_
