// Runs another program to its end.

#ifndef HEDGEROW_CLIENT_CLI_CHILD_H_
#define HEDGEROW_CLIENT_CLI_CHILD_H_

#include <unistd.h>

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace hedgerow::cli {

// Closes a file descriptor at its end. A negative number stands for none.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int number() const { return number_; }

 private:
  const int number_;
};

// Gives the exit status, or 128 plus the signal; NOT_FOUND if the PATH has no
// such program. Without `input` or `output`, it gets this process's own.
absl::StatusOr<int> RunChild(std::vector<std::string> words,
                             const Descriptor& input, const Descriptor& output);

}  // namespace hedgerow::cli

#endif  // HEDGEROW_CLIENT_CLI_CHILD_H_
