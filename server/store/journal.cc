#include "server/store/journal.h"

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>

#include "server/log.h"

namespace hedgerow::server {

struct Ticket::Write {
  Journal* journal = nullptr;
  std::vector<Mutation> mutations;
  std::shared_ptr<Chain> chain;
  absl::Status status;  // Fixed once `done`.
  std::atomic<bool> done = false;
};

absl::Status Ticket::Await() const {
  if (write_ == nullptr) return absl::OkStatus();
  return write_->done ? write_->status : write_->journal->Await(*write_);
}

Journal::Journal(std::unique_ptr<Store> store, int64_t first_free_id)
    : store_(std::move(store)), next_id_(first_free_id) {}

Ticket Journal::Submit(std::vector<Mutation> mutations,
                       std::shared_ptr<Chain> chain) {
  Ticket ticket;
  ticket.write_ = std::make_shared<Ticket::Write>();
  ticket.write_->journal = this;
  ticket.write_->mutations = std::move(mutations);
  ticket.write_->chain = std::move(chain);
  const std::lock_guard lock(mutex_);
  queue_.push_back(ticket.write_);
  return ticket;
}

absl::Status Journal::Commit(Mutation mutation) {
  std::vector<Mutation> mutations;
  mutations.push_back(std::move(mutation));
  return Submit(std::move(mutations)).Await();
}

void Journal::Discard(const std::vector<Extent>& extents) {
  for (Extent extent : extents) {
    const int64_t step = extent.kind == RecordKind::kSnapshotPart ? 8 : 2048;
    for (const int64_t last = extent.last; extent.first <= last;
         extent.first += step) {
      extent.last = std::min(last, extent.first + step - 1);
      if (!Commit(extent).ok()) return;
    }
  }
}

absl::Status Journal::Await(Ticket::Write& write) {
  std::unique_lock lock(mutex_);
  committed_.wait(lock, [&] { return write.done || !committing_; });
  if (write.done) return write.status;
  committing_ = true;
  const auto group = std::exchange(queue_, {});
  lock.unlock();
  CommitGroup(group);
  lock.lock();
  committing_ = false;
  committed_.notify_all();
  return write.status;
}

void Journal::CommitGroup(
    const std::vector<std::shared_ptr<Ticket::Write>>& group) {
  std::vector<Mutation> mutations;
  for (const auto& write : group) {
    std::vector<Mutation> own = std::move(write->mutations);
    if (write->chain && write->chain->broken) {
      write->status = write->chain->cause;
    } else {
      std::move(own.begin(), own.end(), std::back_inserter(mutations));
    }
  }
  const absl::Status status =
      mutations.empty() ? absl::OkStatus() : store_->Write(mutations);
  if (!status.ok()) Log(LogLevel::kError, std::string{status.message()});
  for (const auto& write : group) {
    write->status.Update(status);
    if (!status.ok() && write->chain) {
      write->chain->cause = status;
      write->chain->broken = true;
    }
    write->done = true;
  }
}

}  // namespace hedgerow::server
