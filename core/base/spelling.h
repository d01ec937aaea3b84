// Finds the name that a mistyped word was meant to be.

#ifndef HEDGEROW_CORE_BASE_SPELLING_H_
#define HEDGEROW_CORE_BASE_SPELLING_H_

#include <string>
#include <vector>

namespace hedgerow {

// The closest of the other names that `word` begins, or that it misses by case
// or by at most one slip in four letters. Empty if there is none.
std::string NearestName(const std::string& word,
                        const std::vector<std::string>& names);

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_SPELLING_H_
