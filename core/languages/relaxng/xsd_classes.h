// The named sets of characters in XML Schema's regular expressions.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_XSD_CLASSES_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_XSD_CLASSES_H_

#include <optional>
#include <string>

#include "core/automata/alphabet.h"

namespace hedgerow::relaxng {

// For \s, \i, \c, \d or \w, by its lower-case letter.
std::optional<CodePointSet> EscapeClass(char32_t letter);
// For \p: a general category such as Lu, or a block such as IsGreek.
std::optional<CodePointSet> PropertyClass(const std::string& name);

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_XSD_CLASSES_H_
