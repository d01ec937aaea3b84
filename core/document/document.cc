#include "core/document/document.h"

#include <chrono>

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
  if (is_edit) ++revision_;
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
  const bool is_query = std::holds_alternative<op::QueryWhole>(operation) ||
                        std::holds_alternative<op::QueryNode>(operation) ||
                        std::holds_alternative<op::QueryRange>(operation);
  return Measure(!is_query,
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

}  // namespace hedgerow
