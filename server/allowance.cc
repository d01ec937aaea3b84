#include "server/allowance.h"

#include <algorithm>
#include <string>
#include <variant>

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow::server {
namespace {

constexpr uint64_t kBytesPerEdit = 256;
constexpr uint64_t kBytesPerTextByte = 4;
constexpr uint64_t kMostUnmeasuredBytes = uint64_t{1} << 20;

// The most that an operation adds or frees.
struct Growth {
  uint64_t size = 0;
  uint64_t text_bytes = 0;
  uint64_t freed = 0;
};

uint64_t Length(Range range) {
  return range.end - std::min(range.begin, range.end);
}

uint64_t StartTags(const std::string& xml) {
  uint64_t count = 0;
  for (size_t i = 0; i + 1 < xml.size(); ++i) {
    const char next = xml[i + 1];
    if (xml[i] == '<' && next != '/' && next != '!' && next != '?') ++count;
  }
  return count;
}

struct GrowthOf {
  Growth operator()(const op::AddChild& add) const {
    return {std::max<uint64_t>(1, StartTags(add.xml)),
            add.label.size() + add.xml.size()};
  }
  Growth operator()(const op::Insert& insert) const {
    return {utf8::CountCodePoints(insert.text), insert.text.size()};
  }
  Growth operator()(const op::Replace& replace) const {
    const uint64_t added = utf8::CountCodePoints(replace.text);
    const uint64_t taken = Length(replace.range);
    return {added - std::min(added, taken), replace.text.size(), taken};
  }
  Growth operator()(const op::DeleteRange& erase) const {
    return {.freed = Length(erase.range)};
  }
  Growth operator()(const op::RelabelNode& relabel) const {
    return {.text_bytes = relabel.label.size()};
  }
  Growth operator()(const op::SetAttribute& set) const {
    return {.text_bytes = set.name.size() + set.value.size()};
  }
  Growth operator()(const op::SetText& set) const {
    return {.text_bytes = set.text.size()};
  }
  template <typename Other>
  Growth operator()(const Other& /*unused*/) const {
    return {};
  }
};

}  // namespace

absl::StatusOr<Outcome> Allowance::Apply(Document& document,
                                         const Operation& operation) {
  if (IsQuery(operation)) {
    document.SetMemoryBudget(limits_.max_memory);
    return document.Apply(operation);
  }
  absl::StatusOr<Outcome> outcome = Edit(document, operation);
  if (!absl::IsResourceExhausted(outcome.status())) return outcome;
  // Guesses or garbage may be all that is in the way.
  document.Reclaim();
  Measure(document);
  return Edit(document, operation);
}

absl::StatusOr<Outcome> Allowance::Edit(Document& document,
                                        const Operation& operation) {
  const Growth growth = std::visit(GrowthOf(), operation);
  const uint64_t bytes = kBytesPerEdit + kBytesPerTextByte * growth.text_bytes;
  const bool grows = growth.text_bytes > 0;
  if (grows) RETURN_IF_ERROR(Charge(growth.size, bytes));
  // An engine's tables may grow by far more than the guess, so it checks too.
  document.SetMemoryBudget(grows ? account_.reach() : limits_.max_memory);
  absl::StatusOr<Outcome> outcome = document.Apply(operation);
  unmeasured_bytes_ +=
      bytes + std::min(growth.freed, kMostUnmeasuredBytes) +
      (outcome.ok() ? outcome->metrics.work : kMostUnmeasuredBytes);
  if (unmeasured_bytes_ >= kMostUnmeasuredBytes) Measure(document);
  return outcome;
}

void Allowance::Measure(const Document& document) {
  const Footprint footprint = document.footprint();
  account_.Set(footprint.memory_bytes + history_.memory_bytes());
  size_bound_ = footprint.size;
  unmeasured_bytes_ = 0;
}

absl::Status Allowance::Charge(uint64_t size, uint64_t bytes) {
  if (size > 0 && size_bound_ + size > limits_.max_document_size) {
    return OverLimit("the document's size", size_bound_ + size,
                     "--max-document-size", limits_.max_document_size);
  }
  RETURN_IF_ERROR(account_.TrySet(account_.bytes() + bytes));
  size_bound_ += size;
  return absl::OkStatus();
}

}  // namespace hedgerow::server
