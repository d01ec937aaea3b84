#include "server/history.h"

#include <utility>

namespace hedgerow::server {
namespace {

// Copying more at once would keep edits waiting.
constexpr uint64_t kBytesAtOnce = uint64_t{64} << 10;

uint64_t Footprint(const std::string& change) {
  return sizeof(std::string) + change.size();
}

}  // namespace

void History::AddChange(uint64_t revision, std::string change) {
  // A trim that failed half way leaves a gap among the stored changes.
  if (revision != end_) {
    changes_.clear();
    change_bytes_ = 0;
  }
  end_ = revision + 1;
  change_bytes_ += Footprint(change);
  changes_.push_back(std::move(change));
  while (changes_.size() > 1 &&
         (changes_.size() > max_changes_ || change_bytes_ > kMaxChangeBytes)) {
    change_bytes_ -= Footprint(changes_.front());
    changes_.pop_front();
  }
}

std::vector<std::string> History::ChangesFrom(uint64_t revision) const {
  std::vector<std::string> changes;
  for (uint64_t bytes = 0; revision < end_ && bytes < kBytesAtOnce;
       ++revision) {
    changes.push_back(changes_[revision - begin_revision()]);
    bytes += Footprint(changes.back());
  }
  return changes;
}

std::optional<uint64_t> History::AddReceipt(store::v1::Receipt receipt) {
  const std::string& id = receipt_order_.emplace_back(receipt.request_id());
  receipt_bytes_ += (receipts_[id] = std::move(receipt)).SpaceUsedLong();
  if (receipt_order_.size() <= kMaxReceipts) return std::nullopt;
  const store::v1::Receipt& oldest = receipts_[receipt_order_.front()];
  const uint64_t revision = oldest.response().revision();
  receipt_bytes_ -= oldest.SpaceUsedLong();
  receipts_.erase(receipt_order_.front());
  receipt_order_.pop_front();
  return revision;
}

const store::v1::Receipt* History::FindReceipt(
    const std::string& request_id) const {
  const auto found = receipts_.find(request_id);
  return found == receipts_.end() ? nullptr : &found->second;
}

}  // namespace hedgerow::server
