#include "core/document/document.h"

#include <chrono>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"

namespace hedgerow {

template <typename Program>
absl::StatusOr<Outcome> Document::Measure(bool is_edit,
                                          const Program& program) {
  pram::Processor lead = machine_.Start();
  const auto began = std::chrono::steady_clock::now();
  ASSIGN_OR_RETURN(const Effect effect, program(lead));
  const std::chrono::nanoseconds took =
      std::chrono::steady_clock::now() - began;
  if (!machine_.breach().empty()) {
    return absl::InternalError("the PRAM checker found a breach: " +
                               machine_.breach());
  }
  if (is_edit) revision_ = revision_before_batch_.value_or(revision_) + 1;
  const pram::Cost cost = lead.cost();
  return Outcome{.revision = revision_,
                 .valid = effect.valid,
                 .node = effect.node,
                 .metrics = {.work = cost.work,
                             .depth = cost.depth,
                             .processors = cost.processors,
                             .rounds = effect.rounds,
                             .nanos = static_cast<uint64_t>(took.count()),
                             .algorithm = algorithm()}};
}

absl::StatusOr<Outcome> Document::Apply(const Operation& operation) {
  return Measure(!IsQuery(operation),
                 [&](pram::Processor& p) { return Run(p, operation); });
}

absl::Status Document::Initialize(
    absl::FunctionRef<absl::StatusOr<Effect>(pram::Processor&)> build) {
  ASSIGN_OR_RETURN(first_outcome_, Measure(/*is_edit=*/true, build));
  return absl::OkStatus();
}

Description Document::Describe() {
  const absl::StatusOr<Outcome> whole = Apply(op::QueryWhole{});
  Description description{.revision = revision_,
                          .valid = whole.ok() && whole->valid,
                          .algorithm = algorithm()};
  DescribeStorage(description);
  return description;
}

absl::Status Document::Begin() {
  HEDGEROW_CHECK(!revision_before_batch_);
  RETURN_IF_ERROR(OnBegin());
  revision_before_batch_ = revision_;
  return absl::OkStatus();
}

absl::Status Document::Commit() {
  HEDGEROW_CHECK(revision_before_batch_);
  revision_before_batch_.reset();
  pram::Processor lead = machine_.Start();
  return OnCommit(lead);
}

absl::Status Document::Rollback() {
  HEDGEROW_CHECK(revision_before_batch_);
  revision_ = *std::exchange(revision_before_batch_, std::nullopt);
  pram::Processor lead = machine_.Start();
  return OnRollback(lead);
}

absl::StatusOr<std::string> Document::Draw(const DrawOptions& /*options*/) {
  return absl::FailedPreconditionError(absl::StrFormat(
      "the algorithm %s keeps no zones to draw; load a tree, or a regular or "
      "visibly pushdown string with the algorithm zones",
      algorithm()));
}

std::string Document::FirstReason() {
  const auto problems = Explain(1);
  return problems.ok() && !problems->empty() ? problems->front().message : "";
}

std::string Document::QuickReason() {
  constexpr uint64_t kSmall = 10'000;
  return footprint().size <= kSmall ? FirstReason() : "";
}

Footprint Document::footprint() const {
  Description description;
  DescribeStorage(description);
  return {description.size, description.memory_bytes};
}

}  // namespace hedgerow
