#include <rapidcheck.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "tests/fuzz/targets.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {
namespace {

// Each number inserts, replaces or removes a byte, or repeats a few. Half of
// the new bytes come from the text itself, which keeps it near the syntax.
std::string Mutated(std::string text, const std::vector<uint32_t>& mutations) {
  for (const uint32_t mutation : mutations) {
    if (text.empty()) break;
    const size_t at = (mutation >> 16) % text.size();
    const uint8_t chosen = mutation >> 8;
    const char byte = (mutation & 4) == 0 ? static_cast<char>(chosen)
                                          : text[chosen % text.size()];
    const uint32_t kind = mutation & 3;
    if (kind == 0) text.insert(at, 1, byte);
    if (kind == 1) text[at] = byte;
    if (kind == 2) text.erase(at, 1);
    if (kind == 3) text.insert(at, text.substr(chosen % text.size(), 4));
  }
  return text;
}

TEST(Parsers, KeepTheirPromisesOnMutatedInput) {
  const std::string parameters =
      absl::StrCat("seed=", BaseSeed(),
                   " max_size=6 max_success=", LongRun() ? 20'000 : 1500);
  setenv("RC_PARAMS", parameters.c_str(), /*replace=*/1);
  for (const FuzzTarget& target : FuzzTargets()) {
    SCOPED_TRACE(target.name + ", seed " + std::to_string(BaseSeed()));
    for (const std::string& seed : target.seeds) {
      ASSERT_EQ(target.run(seed), absl::StatusOr<bool>(true)) << seed;
    }
    int taken = 0;
    int refused = 0;
    const auto property = [&] {
      const std::string input =
          Mutated(*rc::gen::elementOf(target.seeds),
                  *rc::gen::container<std::vector<uint32_t>>(rc::gen::resize(
                      rc::kNominalSize, rc::gen::arbitrary<uint32_t>())));
      const absl::StatusOr<bool> result = target.run(input);
      if (!result.ok()) {
        RC_FAIL(result.status().ToString() + " on " + absl::CHexEscape(input));
      }
      ++(*result ? taken : refused);
    };
    EXPECT_TRUE(rc::check(target.name, property));
    EXPECT_GT(taken, 50);
    EXPECT_GT(refused, 50);
  }
}

}  // namespace
}  // namespace hedgerow::testing
