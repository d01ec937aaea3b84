// The string that a set of tables describes.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_TEXT_H_
#define HEDGEROW_CORE_STRINGS_TABLES_TEXT_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "core/automata/alphabet.h"
#include "core/pram/memory.h"
#include "core/strings/tables/splice.h"

namespace hedgerow::strings {

// Immutable. Building one is a single step.
class Text {
 public:
  struct Letter {
    char32_t code_point;
    uint32_t symbol;  // Its class in the language's alphabet.
  };

  Text(pram::Processor& p, const Alphabet& alphabet,
       std::u32string_view code_points);
  Text(pram::Processor& p, const Text& old, Splice splice, Letter letter);

  Position length() const { return letters_.size(); }
  Letter At(pram::Processor& p, Position position) const {
    return letters_[position].Get(p);
  }
  // Uncounted.
  std::string Utf8() const;

 private:
  pram::Array<Letter> letters_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_TEXT_H_
