#include "client/cli/child.h"

#include <spawn.h>
#include <sys/wait.h>

#include <cerrno>

namespace hedgerow::cli {

absl::StatusOr<int> RunChild(std::vector<std::string> words,
                             const Descriptor& input,
                             const Descriptor& output) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (input.number() >= 0) {
    posix_spawn_file_actions_adddup2(&actions, input.number(), STDIN_FILENO);
  }
  if (output.number() >= 0) {
    posix_spawn_file_actions_adddup2(&actions, output.number(), STDOUT_FILENO);
  }
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &actions, nullptr,
                                 arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return absl::ErrnoToStatus(error, "cannot run " + words[0]);

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) {
      return absl::ErrnoToStatus(errno, "cannot wait for " + words[0]);
    }
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace hedgerow::cli
