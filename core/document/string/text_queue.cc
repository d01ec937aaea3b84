#include "core/document/string/text_queue.h"

#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow {
namespace {

constexpr size_t kHeadBytes = size_t{64} << 10;
// With room to end a code point.
constexpr size_t kBlockBytes = HugePage::kBytes - 3;

}  // namespace

void TextQueue::Append(std::string_view text) {
  if (head_.size() < kHeadBytes) {
    head_ += utf8::TakeAtLeast(kHeadBytes - head_.size(), text);
  }
  while (!text.empty()) {
    if (blocks_.empty() || blocks_.back().length >= kBlockBytes) {
      blocks_.emplace_back();
    }
    auto& [page, length] = blocks_.back();
    const std::string_view part = utf8::TakeAtLeast(kBlockBytes - length, text);
    length += part.copy(page.data() + length, part.size());
  }
}

absl::Status TextQueue::Drain(
    absl::FunctionRef<absl::Status(std::string_view)> take) && {
  if (!head_.empty()) RETURN_IF_ERROR(take(head_));
  for (; !blocks_.empty(); blocks_.pop_front()) {
    RETURN_IF_ERROR(take({blocks_[0].page.data(), blocks_[0].length}));
  }
  return absl::OkStatus();
}

}  // namespace hedgerow
