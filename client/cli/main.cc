#include "client/cli/command_line.h"

int main(int argc, char** argv) {
  return static_cast<int>(
      hedgerow::cli::RunCommandLine({argv + 1, argv + argc}));
}
