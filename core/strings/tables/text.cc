#include "core/strings/tables/text.h"

#include "core/base/utf8.h"

namespace hedgerow::strings {

Text::Text(pram::Processor& p, const Alphabet& alphabet,
           std::u32string_view code_points)
    : letters_(code_points.size()) {
  p.Step(pram::Model::kErew, length(), [&](pram::Processor& own, size_t i) {
    letters_[i].Set(own, {code_points[i], alphabet.ClassOf(code_points[i])});
  });
}

Text::Text(pram::Processor& p, const Text& old, Splice splice, Letter letter)
    : letters_(splice.NewAfter(old.length())) {
  p.Step(pram::Model::kErew, length(), [&](pram::Processor& own, size_t i) {
    letters_[i].Set(own, i == splice.at ? letter : old.At(own, splice.Old(i)));
  });
}

std::string Text::Utf8() const {
  std::string text;
  for (Position i = 0; i < length(); ++i) {
    utf8::Append(letters_[i].Peek().code_point, text);
  }
  return text;
}

}  // namespace hedgerow::strings
