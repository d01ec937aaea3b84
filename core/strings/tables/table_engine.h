// What vpl, dcfl and cfl share: every edit becomes splices of one symbol, and a
// splice writes new tables from the old ones in constant depth.
//
// The new tables are laid out for the new length. So the shift that the paper
// makes for an insertion, and the copy with new special values that it makes
// when n doubles, are no cases of their own.

#ifndef HEDGEROW_CORE_STRINGS_TABLES_TABLE_ENGINE_H_
#define HEDGEROW_CORE_STRINGS_TABLES_TABLE_ENGINE_H_

#include <memory>
#include <string_view>
#include <utility>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/strings/string_engine.h"
#include "core/strings/tables/table_budget.h"
#include "core/strings/tables/text.h"

namespace hedgerow::strings {

// `Tables` describes one string, and has:
// - kName, and kCopies: how many sets of tables an edit holds at once
// - Language, with alphabet()
// - Bytes(language, length, epsilon)
// - Tables(language, text, epsilon), which only allocates
// - Preprocess(p), which fills them for a first string in O(n) rounds, and may
//   be cancelled between two
// - Update(p, old, splice), which fills them in constant depth
// - Accepts(p, begin, end) and text()
template <typename Tables>
class TableEngine final : public StringEngine {
 public:
  using Language = typename Tables::Language;

  // `source` must outlive the engine.
  static absl::StatusOr<std::unique_ptr<TableEngine>> Load(
      pram::Processor& p, const typename Tables::Source& source,
      std::string_view text, const EngineOptions& options) {
    std::unique_ptr<TableEngine> engine(new TableEngine(source, options));
    RETURN_IF_ERROR(engine->CheckFits(utf8::CountCodePoints(text)));
    RETURN_IF_ERROR(engine->Initialize(p, utf8::Decode(text)));
    return engine;
  }

  absl::Status Replace(pram::Processor& p, uint64_t begin, uint64_t end,
                       std::string_view text) override {
    const uint64_t length =
        size() - (end - begin) + utf8::CountCodePoints(text);
    if (length > size()) RETURN_IF_ERROR(CheckFits(length));
    Splice splice{static_cast<Position>(begin), static_cast<Position>(end)};
    if (text.empty()) Delete(p, splice);
    for (const char32_t code_point : utf8::Decode(text)) {
      Apply(p, splice, {code_point, language_.alphabet().ClassOf(code_point)});
      splice = {splice.at + 1, splice.at + 1};
    }
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Accepts(pram::Processor& p, uint64_t begin,
                               uint64_t end) override {
    return tables_->Accepts(p, begin, end);
  }

  void Export(absl::FunctionRef<bool(std::string_view)> write) const override {
    write(tables_->text().Utf8());
  }
  uint64_t size() const override { return tables_->text().length(); }
  void SetMemoryBudget(size_t bytes) override {
    options_.memory_budget = bytes;
  }
  EngineReport Report() const override {
    return {.bytes = static_cast<uint64_t>(Bytes(size()))};
  }

  const Tables& tables() const { return *tables_; }

 private:
  TableEngine(const typename Tables::Source& source,
              const EngineOptions& options)
      : language_{source}, options_(options) {}

  double Bytes(uint64_t length) const {
    return Tables::Bytes(language_, length, options_.epsilon) +
           static_cast<double>(length * sizeof(Text::Letter));
  }
  absl::Status CheckFits(uint64_t length) const {
    return CheckTableBudget(
        Tables::kName, length, options_.memory_budget,
        [this](uint64_t symbols) { return Tables::kCopies * Bytes(symbols); });
  }

  absl::Status Initialize(pram::Processor& p, std::u32string_view text) {
    tables_ = std::make_unique<Tables>(
        language_, Text(p, language_.alphabet(), text), options_.epsilon);
    return tables_->Preprocess(p);
  }

  void Apply(pram::Processor& p, Splice splice, Text::Letter letter) {
    auto next = std::make_unique<Tables>(
        language_, Text(p, tables_->text(), splice, letter), options_.epsilon);
    next->Update(p, *tables_, splice);
    tables_ = std::move(next);
  }

  // A range of any length goes in one splice.
  void Delete(pram::Processor& p, Splice range) {
    const Text& text = tables_->text();
    if (range.at == range.old_end) return;
    if (range.at > 0) {
      Apply(p, {range.at - 1, range.old_end}, text.At(p, range.at - 1));
    } else if (range.old_end < text.length()) {
      Apply(p, {0, range.old_end + 1}, text.At(p, range.old_end));
    } else {
      // The empty string has no round to be cancelled at.
      HEDGEROW_CHECK(Initialize(p, U"").ok());
    }
  }

  const Language language_;
  EngineOptions options_;
  std::unique_ptr<Tables> tables_;
};

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_TABLES_TABLE_ENGINE_H_
