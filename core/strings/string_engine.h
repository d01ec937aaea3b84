// What every string algorithm does. Each call is a PRAM program.

#ifndef HEDGEROW_CORE_STRINGS_STRING_ENGINE_H_
#define HEDGEROW_CORE_STRINGS_STRING_ENGINE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/pram/machine.h"

namespace hedgerow::trees {
class ZoneTree;
}  // namespace hedgerow::trees

namespace hedgerow::strings {

struct EngineOptions {
  double epsilon = 0.7;
  size_t memory_budget = size_t{4} << 30;
};

struct EngineReport {
  uint64_t bytes = 0;
  int height = 0;
  std::vector<uint64_t> zones_per_level;
  uint64_t active_threads = 0;
};

// Where a pushdown automaton is after `position` code points.
struct Checkpoint {
  uint64_t position = 0;
  uint32_t state = 0;
  std::vector<uint16_t> stack;  // From the bottom up.
};

// An engine owns its text. Positions count code points, ranges are half-open
// and in bounds, and text is valid UTF-8. Not thread-safe.
class StringEngine {
 public:
  virtual ~StringEngine() = default;

  // Insert, Relabel and Delete in one. A refused edit changes nothing.
  virtual absl::Status Replace(pram::Processor& p, uint64_t begin, uint64_t end,
                               std::string_view text) = 0;
  // Whether a substring is in the language. RESOURCE_EXHAUSTED if finding out
  // would pass the memory budget.
  virtual absl::StatusOr<bool> Accepts(pram::Processor& p, uint64_t begin,
                                       uint64_t end) = 0;

  // A Replace that takes back the last one not yet taken back. An engine that
  // refuses edits at its memory budget does not refuse this.
  virtual absl::Status Undo(pram::Processor& p, uint64_t begin, uint64_t end,
                            std::string_view text) {
    return Replace(p, begin, end, text);
  }
  // Replaces EngineOptions::memory_budget for later calls.
  virtual void SetMemoryBudget(size_t /*bytes*/) {}
  // Frees at once what later edits would.
  virtual void Reclaim(pram::Processor& /*p*/) {}
  // A substring. Unless overridden, it reads all the text up to `end`.
  virtual std::string Read(pram::Processor& p, uint64_t begin,
                           uint64_t end) const;

  // The last checkpoint before the automaton's sink, if the engine can find it
  // without reading the text.
  virtual std::optional<Checkpoint> LastCheckpoint(pram::Processor& /*p*/) {
    return std::nullopt;
  }
  virtual bool keeps_checkpoints() const { return false; }

  // Hands the text to `write` in pieces of whole code points, until it returns
  // false.
  virtual void Export(
      absl::FunctionRef<bool(std::string_view)> write) const = 0;
  // The same from a position on. Unless overridden, it reads all before it.
  virtual void ExportFrom(
      uint64_t begin, absl::FunctionRef<bool(std::string_view)> write) const;
  virtual uint64_t size() const = 0;
  // Re-computation rounds run so far.
  virtual uint64_t rounds() const { return 0; }
  virtual EngineReport Report() const = 0;
  // The tree of an engine that keeps one: position i is its node of rank i + 1.
  virtual const trees::ZoneTree* zones() const { return nullptr; }
  // For engines whose Report walks their records.
  virtual uint64_t memory_bytes() const { return Report().bytes; }
};

// An engine that reads any substring directly, and exports by doing so.
class SeekableEngine : public StringEngine {
 public:
  std::string Read(pram::Processor& p, uint64_t begin,
                   uint64_t end) const override = 0;
  void Export(absl::FunctionRef<bool(std::string_view)> write) const final {
    ExportFrom(0, write);
  }
  void ExportFrom(uint64_t begin,
                  absl::FunctionRef<bool(std::string_view)> write) const final;
};

// RESOURCE_EXHAUSTED, for an engine that would take more than its budget.
absl::Status OverBudgetError(std::string_view algorithm, size_t budget);

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_STRING_ENGINE_H_
