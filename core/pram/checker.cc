#include "core/pram/checker.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"

namespace hedgerow::pram {
namespace {

const char* NameOf(Model model) {
  switch (model) {
    case Model::kErew:
      return "EREW";
    case Model::kCrew:
      return "CREW";
    case Model::kCommonCrcw:
      break;
  }
  return "common CRCW";
}

}  // namespace

std::vector<size_t> Checker::BeginStep(Model model, size_t width) {
  ++tick_;
  open_.push_back({model, tick_, tick_, 0});
  std::vector<size_t> order(width);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), shuffler_);
  return order;
}

void Checker::BeginProcessor(size_t index) {
  open_.back().processor_began = ++tick_;
  open_.back().processor = index;
}

void Checker::EndStep() {
  open_.pop_back();
  // Old ticks are harmless, so clearing only bounds the memory.
  constexpr size_t kCellsKept = 1 << 12;
  if (open_.empty() && history_.size() > kCellsKept) history_.clear();
}

void Checker::Read(const void* cell) {
  if (open_.empty()) return;
  History& history = history_[cell];
  if (const OpenStep* step = ConcurrentIn(history.write)) {
    Report(*step, "race: it reads a cell that another processor writes");
  }
  const OpenStep* step = ConcurrentIn(history.read);
  if (step == nullptr) {
    history.read = tick_;
  } else if (step->model == Model::kErew) {
    Report(*step, "it reads a cell that another processor reads");
  }
}

bool Checker::Write(const void* cell) {
  if (open_.empty()) return false;
  History& history = history_[cell];
  if (const OpenStep* step = ConcurrentIn(history.read)) {
    Report(*step, "race: it writes a cell that another processor reads");
  }
  const OpenStep* step = ConcurrentIn(history.write);
  if (step == nullptr) {
    history.write = tick_;
  } else if (step->model != Model::kCommonCrcw) {
    Report(*step, "it writes a cell that another processor writes");
  }
  return step != nullptr && step->model == Model::kCommonCrcw;
}

void Checker::ReportOtherValue(const void* cell) {
  Report(*ConcurrentIn(history_[cell].write),
         "it writes another value than another processor does");
}

const Checker::OpenStep* Checker::ConcurrentIn(uint64_t tick) const {
  for (const OpenStep& step : open_) {
    if (tick < step.began) break;
    if (tick < step.processor_began) return &step;
  }
  return nullptr;
}

void Checker::Report(const OpenStep& step, const char* what) {
  if (!breach_.empty()) return;
  breach_ = absl::StrCat(NameOf(step.model), " step, processor ",
                         step.processor, ": ", what);
}

}  // namespace hedgerow::pram
