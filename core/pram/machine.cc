#include "core/pram/machine.h"

#include "core/pram/checker.h"
#include "oneapi/tbb/blocked_range.h"
#include "oneapi/tbb/parallel_reduce.h"

namespace hedgerow::pram {

Cost Processor::CheckedStep(Checker* checker, Model model, size_t width,
                            Body body) {
  Cost step{.processors = 0};
  for (const size_t index : checker->BeginStep(model, width)) {
    checker->BeginProcessor(index);
    Processor processor(checker);
    body(processor, index);
    AddBeside(step, processor.cost());
  }
  checker->EndStep();
  return step;
}

Cost Processor::ThreadedStep(size_t width,
                             absl::FunctionRef<Cost(size_t, size_t)> run) {
  const auto beside = [](Cost step, const Cost& part) {
    AddBeside(step, part);
    return step;
  };
  return tbb::parallel_reduce(
      tbb::blocked_range<size_t>(0, width), Cost{.processors = 0},
      [&](const tbb::blocked_range<size_t>& range, const Cost& so_far) {
        return beside(so_far, run(range.begin(), range.end()));
      },
      beside);
}

void Processor::CheckRead(Checker* checker, const void* cell) {
  checker->Read(cell);
}

bool Processor::CheckWrite(Checker* checker, const void* cell) {
  return checker->Write(cell);
}

void Processor::ReportOtherValue(Checker* checker, const void* cell) {
  checker->ReportOtherValue(cell);
}

void Processor::ForgetCells(Checker* checker, const void* cells, size_t count,
                            size_t cell_bytes) {
  for (size_t i = 0; i < count; ++i) {
    checker->Forget(static_cast<const char*>(cells) + i * cell_bytes);
  }
}

Machine::Machine(Mode mode)
    : checker_(mode == Mode::kChecked ? std::make_unique<Checker>() : nullptr) {
}

Machine::~Machine() = default;

const std::string& Machine::breach() const {
  static const std::string* const kNone = new std::string();
  return checker_ ? checker_->breach() : *kNone;
}

}  // namespace hedgerow::pram
