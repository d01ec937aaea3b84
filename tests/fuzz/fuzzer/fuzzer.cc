// libFuzzer's entry. HEDGEROW_FUZZ_TARGET names the parser; its seeds are
// written to the corpus folder, which is the last argument.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

#include "tests/fuzz/targets.h"

namespace {

absl::StatusOr<bool> (*run)(std::string_view) = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  const char* name = std::getenv("HEDGEROW_FUZZ_TARGET");
  for (const auto& target : hedgerow::testing::FuzzTargets()) {
    if (name == nullptr || target.name != name) continue;
    run = target.run;
    const std::string folder = (*argv)[*argc - 1];
    for (size_t i = 0; i < target.seeds.size(); ++i) {
      std::ofstream(folder + "/seed-" + std::to_string(i)) << target.seeds[i];
    }
    return 0;
  }
  std::fputs(
      "HEDGEROW_FUZZ_TARGET must be abnf, regex, facet, path or snapshot\n",
      stderr);
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto result = run({reinterpret_cast<const char*>(data), size});
  if (result.ok()) return 0;
  std::fprintf(stderr, "%s\n", result.status().ToString().c_str());
  std::abort();
}
