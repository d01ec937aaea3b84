// What a test may know about the run it is part of.

#ifndef HEDGEROW_TESTS_SUPPORT_ENVIRONMENT_H_
#define HEDGEROW_TESTS_SUPPORT_ENVIRONMENT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "gtest/gtest.h"

namespace hedgerow::testing {

// True under `./run test --long`, which sets HEDGEROW_LONG.
bool LongRun();

// HEDGEROW_SEED if set, else a fixed number. A random test prints its seed.
uint64_t BaseSeed();

// The folder of conformance data, from HEDGEROW_CORPORA.
std::optional<std::string> CorporaFolder();

// The full path of a file in the checkout.
std::string SourcePath(std::string_view relative);

// A file's bytes. Fails the test if it cannot be read.
std::string FileBytes(const std::string& path);

inline const absl::Status& StatusOf(const absl::Status& status) {
  return status;
}
template <typename T>
const absl::Status& StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

}  // namespace hedgerow::testing

#define ASSERT_OK(result) \
  ASSERT_EQ(::hedgerow::testing::StatusOf(result), absl::OkStatus())
#define EXPECT_OK(result) \
  EXPECT_EQ(::hedgerow::testing::StatusOf(result), absl::OkStatus())

#endif  // HEDGEROW_TESTS_SUPPORT_ENVIRONMENT_H_
