#include "core/xml/relay.h"

#include "core/base/status.h"

namespace hedgerow::xml {
namespace {

// Below this, touching the batches' pages would cost more than they save.
constexpr size_t kStraightBytes = size_t{8} << 20;
constexpr size_t kBatchBytes = size_t{1} << 20;

}  // namespace

bool Relay::GoesStraight(std::string_view before) {
  if (straight_bytes_ >= kStraightBytes) return false;
  straight_bytes_ += sizeof(Event) + before.size();
  return true;
}

absl::Status Relay::Open(std::string_view before, const Tag& tag) {
  if (GoesStraight(before)) return handler_.Open(before, tag);
  Keep(before, tag);
  return status_;
}

void Relay::Close(std::string_view before) {
  if (GoesStraight(before)) return handler_.Close(before);
  Keep(before, {});
}

void Relay::Keep(std::string_view before, const Tag& tag) {
  if (!status_.ok()) return;
  std::string& bytes = filling_.bytes;
  const size_t attributes = bytes.append(before).append(tag.name).size();
  AppendPacked(tag.attributes, bytes);
  filling_.events.push_back(
      {before.size(), tag.name.size(), bytes.size() - attributes, tag.line});
  if (bytes.size() + filling_.events.size() * sizeof(Event) < kBatchBytes)
    return;
  Wait();
  if (!status_.ok()) return;
  std::swap(filling_, sent_);
  filling_.events.clear();
  filling_.bytes.clear();
  // If no thread can be had, the batch runs in Wait.
  replay_ = std::async(std::launch::async | std::launch::deferred,
                       [this] { return Replay(sent_); });
}

void Relay::Wait() {
  if (replay_.valid()) status_ = replay_.get();
}

absl::Status Relay::Drain() {
  Wait();
  if (status_.ok()) status_ = Replay(filling_);
  filling_ = {};
  sent_ = {};
  return status_;
}

absl::Status Relay::Replay(const Batch& batch) const {
  const char* next = batch.bytes.data();
  const auto take = [&](size_t size) {
    return std::string_view(std::exchange(next, next + size), size);
  };
  for (const Event& event : batch.events) {
    const std::string_view before = take(event.before);
    if (event.name == 0) {
      handler_.Close(before);
      continue;
    }
    const std::string_view name = take(event.name);
    const Attributes attributes = Unpack(take(event.attributes));
    absl::Status opened = handler_.Open(before, {name, attributes, event.line});
    if (!opened.ok()) return PlaceError({file_name_, event.line}, opened);
  }
  return absl::OkStatus();
}

}  // namespace hedgerow::xml
