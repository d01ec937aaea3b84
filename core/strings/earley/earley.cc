#include "core/strings/earley/earley.h"

#include <algorithm>

#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/pram/vector.h"
#include "core/strings/earley/chart.h"

namespace hedgerow::strings {
namespace {

using pram::Processor;

class Earley final : public SeekableEngine {
 public:
  Earley(Processor& p, const Grammar& grammar, size_t budget)
      : grammar_(grammar), chart_(p, grammar), budget_(budget) {}

  absl::Status Replace(Processor& p, uint64_t begin, uint64_t end,
                       std::string_view text) override {
    const uint64_t added = utf8::CountCodePoints(text);
    const uint64_t new_size = size() - (end - begin) + added;
    // The chart numbers its sets with 32 bits.
    if (new_size * sizeof(char32_t) > budget_ || new_size >= UINT32_MAX) {
      return OverBudgetError("earley", budget_);
    }
    const std::string removed = Read(p, begin, end);
    if (Reparse(p, begin, end, text, budget_)) return absl::OkStatus();
    RETURN_IF_ERROR(Undo(p, begin, begin + added, removed));
    return OverBudgetError("earley", budget_);
  }
  absl::Status Undo(Processor& p, uint64_t begin, uint64_t end,
                    std::string_view text) override {
    Reparse(p, begin, end, text, SIZE_MAX);
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Accepts(Processor& p, uint64_t begin,
                               uint64_t end) override {
    if (begin == 0) return chart_.Accepts(p, end);
    earley::Chart chart(p, grammar_);
    if (!Parse(p, chart, begin, end, budget_)) {
      return OverBudgetError("earley", budget_);
    }
    return chart.Accepts(p, end - begin);
  }

  std::string Read(Processor& p, uint64_t begin, uint64_t end) const override {
    std::string text;
    for (; begin < end; ++begin) utf8::Append(text_[begin].Get(p), text);
    return text;
  }
  void SetMemoryBudget(size_t bytes) override { budget_ = bytes; }

  uint64_t size() const override { return text_.size(); }
  EngineReport Report() const override {
    return {.bytes = sizeof(*this) + text_.bytes() + chart_.bytes()};
  }

 private:
  // Brings a chart for the text from `begin` as far towards `end` as it goes.
  // False if it stopped at the budget.
  bool Parse(Processor& p, earley::Chart& chart, uint64_t begin, uint64_t end,
             size_t budget) const {
    for (uint64_t i = begin + chart.length(); i < end; ++i) {
      if (!chart.Advance(p, grammar_.alphabet.ClassOf(text_[i].Get(p)))) break;
      if (size() * sizeof(char32_t) + chart.bytes_used() > budget) return false;
    }
    return true;
  }

  bool Reparse(Processor& p, uint64_t begin, uint64_t end,
               std::string_view text, size_t budget) {
    const uint64_t tail = size() - end;
    const uint64_t new_end = begin + utf8::CountCodePoints(text);
    text_.Resize(p, std::max(end, new_end) + tail);
    if (new_end != end) {
      pram::Copy(p, text_.data() + end, tail, text_.data() + new_end);
    }
    text_.Resize(p, new_end + tail);
    for (size_t offset = 0, i = begin; offset < text.size(); ++i) {
      text_[i].Set(p, utf8::Next(text, offset));
    }
    chart_.Truncate(std::min<uint64_t>(chart_.length(), begin));
    return Parse(p, chart_, 0, size(), budget);
  }

  const Grammar& grammar_;
  pram::Vector<char32_t> text_;
  earley::Chart chart_;
  size_t budget_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<StringEngine>> LoadEarley(
    Processor& p, const Grammar& grammar, std::string_view text,
    const EngineOptions& options) {
  auto earley = std::make_unique<Earley>(p, grammar, options.memory_budget);
  // In slices, since an ambiguous grammar may take longer than anyone waits.
  constexpr size_t kSlice = 256;
  while (!text.empty()) {
    RETURN_IF_ERROR(CheckCancelled());
    RETURN_IF_ERROR(earley->Replace(p, earley->size(), earley->size(),
                                    utf8::TakeAtLeast(kSlice, text)));
  }
  return earley;
}

}  // namespace hedgerow::strings
