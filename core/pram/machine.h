// The simulated PRAM. Every algorithm is a program for it, and that program is
// the one that serves requests.
//
// A program runs on the lead processor. A step runs one body on p processors
// and ends when all are done; a processor may start a step of its own.
// Shared memory is made of cells, which count each access:
//
//   work        all reads, writes and compositions
//   depth       the lead's own count plus, for each step, its busiest processor
//   processors  the width of the widest step, inner steps included
//
// Metered mode runs a step as a plain loop. Checked mode shuffles the
// processors and reports a breach of the step's model, or a read of what
// another processor writes in that step. Answers and counts are the same.

#ifndef HEDGEROW_CORE_PRAM_MACHINE_H_
#define HEDGEROW_CORE_PRAM_MACHINE_H_

#include <algorithm>
#include <atomic>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>

#include "absl/functional/function_ref.h"

namespace hedgerow::pram {

enum class Mode { kMetered, kChecked };
enum class Model { kErew, kCrew, kCommonCrcw };

struct Cost {
  uint64_t work = 0;
  uint64_t depth = 0;
  uint64_t processors = 1;
  friend bool operator==(const Cost&, const Cost&) = default;
};

class Checker;
class MeteredProcessor;
class Processor;

// One cell of shared memory: a value of a few machine words.
template <typename T>
class Cell {
 public:
  Cell() = default;
  explicit Cell(const T& value) : value_(value) {}

  T Get(Processor& p) const;
  T Get(MeteredProcessor& p) const;
  void Set(Processor& p, const T& value);
  void Set(MeteredProcessor& p, const T& value);
  // Set, for a scalar that several processors of a WideStep may write at once.
  void SetCommon(Processor& p, T value);
  // Uncounted. For reports and tests, never for an algorithm.
  const T& Peek() const { return value_; }

 private:
  T value_;
};

// One processor's counts.
class Meter {
 public:
  // Counts one operation that is no cell access: composing two of the fixed
  // automaton's values, or a look-up in a hash table.
  void CountOperation() { ++own_; }

  Cost cost() const {
    return {own_ + steps_.work, own_ + steps_.depth, steps_.processors};
  }

 protected:
  static void AddBeside(Cost& step, const Cost& part) {
    step.work += part.work;
    step.depth = std::max(step.depth, part.depth);
    step.processors += part.processors;
  }
  // Runs processors of type P, one after another.
  template <typename P, typename F>
  [[gnu::always_inline]] static Cost PlainStep(size_t begin, size_t end,
                                               const F& body) {
    Cost step{.processors = 0};
    for (size_t i = begin; i < end; ++i) {
      P processor;
      body(processor, i);
      AddBeside(step, processor.cost());
    }
    return step;
  }
  [[gnu::always_inline]] void Join(const Cost& step) {
    steps_.work += step.work;
    steps_.depth += step.depth;
    steps_.processors = std::max(steps_.processors, step.processors);
  }

 private:
  uint64_t own_ = 0;
  Cost steps_;
};

// A processor that the compiler knows to be in metered mode; see Loop.
class MeteredProcessor : public Meter {
 public:
  template <typename F>
  [[gnu::always_inline]] void Step(Model /*model*/, size_t width,
                                   const F& body) {
    Join(PlainStep<MeteredProcessor>(0, width, body));
  }

 private:
  friend class Meter;
  friend class Processor;
  MeteredProcessor() = default;
};

class Processor : public Meter {
 public:
  using Body = absl::FunctionRef<void(Processor&, size_t)>;

  // Runs body(processor, i) for each i below `width`. The body reaches shared
  // memory only through the processor that it is given.
  template <typename F>
  [[gnu::always_inline]] void Step(Model model, size_t width, const F& body) {
    if (checker_ != nullptr) [[unlikely]] {
      return Join(CheckedStep(checker_, model, width, body));
    }
    Join(PlainStep<Processor>(0, width, body));
  }

  // A Step that uses every core when it is wide. Besides cells, the body must
  // change nothing.
  template <typename F>
  void WideStep(Model model, size_t width, const F& body) {
    if (checker_ != nullptr || width < kWide) return Step(model, width, body);
    Join(ThreadedStep(width, [&](size_t begin, size_t end) {
      return PlainStep<Processor>(begin, end, body);
    }));
  }

  // Runs body(processor) as part of this processor's own program, and counts
  // the same. For hot code: all that the body calls is inlined, so the meter
  // stays in registers. A body with steps takes `auto&`, which compiles it once
  // for each mode.
  template <typename F>
  [[gnu::flatten]] void Loop(const F& body) {
    if (checker_ != nullptr) [[unlikely]] {
      return CheckedLoop(body);
    }
    std::conditional_t<std::invocable<F, MeteredProcessor&>, MeteredProcessor,
                       Processor>
        same;
    body(same);
    Join(same.cost());
  }

  // Ends the checker's record of memory that is about to be freed.
  void Forget(const void* cells, size_t count, size_t cell_bytes) const {
    if (checker_ != nullptr) ForgetCells(checker_, cells, count, cell_bytes);
  }

 private:
  friend class Machine;
  friend class Meter;
  template <typename T>
  friend class Cell;

  static constexpr size_t kWide = 2048;

  explicit Processor(Checker* checker = nullptr) : checker_(checker) {}

  template <typename F>
  [[gnu::noinline, gnu::cold]] void CheckedLoop(const F& body) {
    body(*this);
  }
  static Cost CheckedStep(Checker* checker, Model model, size_t width,
                          Body body);
  static Cost ThreadedStep(size_t width,
                           absl::FunctionRef<Cost(size_t, size_t)> run);
  static void CheckRead(Checker* checker, const void* cell);
  // Whether another processor has written the cell, as common CRCW allows.
  static bool CheckWrite(Checker* checker, const void* cell);
  static void ReportOtherValue(Checker* checker, const void* cell);
  static void ForgetCells(Checker* checker, const void* cells, size_t count,
                          size_t cell_bytes);

  Checker* const checker_;
};

// Runs one program at a time. Not thread-safe.
class Machine {
 public:
  explicit Machine(Mode mode = Mode::kMetered);
  ~Machine();

  // The lead processor of a new program, with its meter at zero.
  Processor Start() { return Processor(checker_.get()); }

  // The first breach that checked mode has found; empty if none.
  const std::string& breach() const;

 private:
  std::unique_ptr<Checker> checker_;
};

template <typename T>
[[gnu::always_inline]] inline T Cell<T>::Get(Processor& p) const {
  p.CountOperation();
  if (p.checker_ != nullptr) [[unlikely]] {
    Processor::CheckRead(p.checker_, this);
  }
  return value_;
}

template <typename T>
[[gnu::always_inline]] inline void Cell<T>::Set(Processor& p, const T& value) {
  p.CountOperation();
  // A new cell holds no value, so it is compared only after another's write.
  if (p.checker_ != nullptr && Processor::CheckWrite(p.checker_, this))
      [[unlikely]] {
    // Values that cannot be compared are never written in common.
    bool same = false;
    if constexpr (std::equality_comparable<T>) same = value_ == value;
    if (!same) Processor::ReportOtherValue(p.checker_, this);
  }
  value_ = value;
}

template <typename T>
[[gnu::always_inline]] inline T Cell<T>::Get(MeteredProcessor& p) const {
  p.CountOperation();
  return value_;
}

template <typename T>
[[gnu::always_inline]] inline void Cell<T>::Set(MeteredProcessor& p,
                                                const T& value) {
  p.CountOperation();
  value_ = value;
}

template <typename T>
inline void Cell<T>::SetCommon(Processor& p, T value) {
  if (p.checker_ != nullptr) return Set(p, value);
  p.CountOperation();
  std::atomic_ref<T>(value_).store(value, std::memory_order_relaxed);
}

}  // namespace hedgerow::pram

#endif  // HEDGEROW_CORE_PRAM_MACHINE_H_
