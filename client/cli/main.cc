#include <cstdio>
#include <exception>

#include "client/cli/command_line.h"

int main(int argc, char** argv) try {
  return static_cast<int>(
      hedgerow::cli::RunCommandLine({argv + 1, argv + argc}));
} catch (const std::exception& error) {
  std::fprintf(stderr, "hedgerow: %s\n", error.what());
  return static_cast<int>(hedgerow::cli::Exit::kRefused);
}
