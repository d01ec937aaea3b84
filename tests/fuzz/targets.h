// What must hold of our parsers, whatever bytes they are given.

#ifndef HEDGEROW_TESTS_FUZZ_TARGETS_H_
#define HEDGEROW_TESTS_FUZZ_TARGETS_H_

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace hedgerow::testing {

struct FuzzTarget {
  std::string name;
  // Whether the parser took the bytes. An error is a broken promise.
  absl::StatusOr<bool> (*run)(std::string_view bytes);
  // Inputs that it takes, to be mutated.
  std::vector<std::string> seeds;
};

// abnf, regex, facet, path and snapshot.
std::vector<FuzzTarget> FuzzTargets();

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_FUZZ_TARGETS_H_
