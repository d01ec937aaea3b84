// Finds accesses that a step's model forbids.
//
// Processors run one after another, each at a later tick. An earlier access is
// concurrent with the present one if, for some open step, it came after the
// step began and before that step's running processor did.

#ifndef HEDGEROW_CORE_PRAM_CHECKER_H_
#define HEDGEROW_CORE_PRAM_CHECKER_H_

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/pram/machine.h"

namespace hedgerow::pram {

class Checker {
 public:
  // Opens a step and returns the order in which to run its processors.
  std::vector<size_t> BeginStep(Model model, size_t width);
  void BeginProcessor(size_t index);
  void EndStep();

  void Read(const void* cell);
  // True if the write must equal a concurrent one, which the caller compares.
  bool Write(const void* cell);
  void ReportOtherValue(const void* cell);
  void Forget(const void* cell) { history_.erase(cell); }

  const std::string& breach() const { return breach_; }

 private:
  struct OpenStep {
    Model model;
    uint64_t began;
    uint64_t processor_began;
    size_t processor;
  };
  // Of each kind, the oldest access that may still be concurrent with a new
  // one.
  struct History {
    uint64_t read = 0;
    uint64_t write = 0;
  };

  // The step in which an access at `tick` is concurrent with the present.
  const OpenStep* ConcurrentIn(uint64_t tick) const;
  void Report(const OpenStep& step, const char* what);

  std::vector<OpenStep> open_;
  absl::flat_hash_map<const void*, History> history_;
  uint64_t tick_ = 0;
  std::minstd_rand shuffler_;
  std::string breach_;
};

}  // namespace hedgerow::pram

#endif  // HEDGEROW_CORE_PRAM_CHECKER_H_
