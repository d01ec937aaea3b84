#include <cstdio>
#include <cstdlib>
#include <exception>

#include "absl/synchronization/mutex.h"
#include "client/cli/command_line.h"

int main(int argc, char** argv) try {
  // gRPC's own log would only say less clearly what our errors do.
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  // Debian's Abseil would update one global graph at each of gRPC's locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  return static_cast<int>(
      hedgerow::cli::RunCommandLine({argv + 1, argv + argc}));
} catch (const std::exception& error) {
  std::fprintf(stderr, "hedgerow: %s\n", error.what());
  return static_cast<int>(hedgerow::cli::Exit::kRefused);
}
