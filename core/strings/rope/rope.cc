#include "core/strings/rope/rope.h"

#include "core/base/status.h"
#include "core/strings/rope/run.h"
#include "core/strings/rope/tree.h"

namespace hedgerow::strings {
namespace {

using pram::Processor;

class Rope final : public SeekableEngine {
 public:
  Rope(Processor& p, const PushdownAutomaton& automaton, const ScanTable& table,
       size_t budget)
      : tree_(p), run_(automaton, table, tree_), budget_(budget) {}

  absl::Status Replace(Processor& p, uint64_t begin, uint64_t end,
                       std::string_view text) override {
    if (text.size() > end - begin) {
      // With their share of the branches, new leaves take a quarter more.
      const size_t growth = (text.size() - (end - begin)) * 5 / 4;
      if (bytes() + growth > budget_) return OverBudgetError("rope", budget_);
    }
    return Undo(p, begin, end, text);
  }
  absl::Status Undo(Processor& p, uint64_t begin, uint64_t end,
                    std::string_view text) override {
    tree_.Replace(p, begin, end, text);
    return absl::OkStatus();
  }
  absl::StatusOr<bool> Accepts(Processor& p, uint64_t begin,
                               uint64_t end) override {
    return run_.Accepts(p, begin, end);
  }

  std::optional<Checkpoint> LastCheckpoint(Processor& p) override {
    return run_.LastCheckpoint(p);
  }
  bool keeps_checkpoints() const override { return true; }

  std::string Read(Processor& p, uint64_t begin, uint64_t end) const override {
    std::string text;
    tree_.Visit(p, begin, end, nullptr,
                [&](const rope::Leaf& leaf, size_t from, size_t to) {
                  AppendBytes(p, leaf, from, to, text);
                  return true;
                });
    return text;
  }

  uint64_t size() const override { return tree_.size(); }
  void SetMemoryBudget(size_t bytes) override { budget_ = bytes; }
  EngineReport Report() const override {
    return {.bytes = bytes(), .height = tree_.height()};
  }

 private:
  size_t bytes() const { return sizeof(*this) + tree_.bytes() + run_.bytes(); }

  rope::Tree tree_;
  rope::Run run_;
  size_t budget_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<StringEngine>> LoadRope(
    Processor& p, const PushdownAutomaton& automaton, const ScanTable& table,
    std::string_view text, const EngineOptions& options) {
  auto rope =
      std::make_unique<Rope>(p, automaton, table, options.memory_budget);
  RETURN_IF_ERROR(rope->Replace(p, 0, 0, text));
  return rope;
}

}  // namespace hedgerow::strings
