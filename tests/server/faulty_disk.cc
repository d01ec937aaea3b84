#include "tests/server/faulty_disk.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "tests/support/environment.h"

namespace hedgerow::testing {

FaultyDisk::FaultyDisk() {
  instance = this;
  vfs_.zName = "faulty";
  vfs_.xOpen = OnOpen;
  vfs_.xDelete = OnDelete;
  sqlite3_vfs_register(&vfs_, /*makeDflt=*/1);
}

FaultyDisk::~FaultyDisk() {
  sqlite3_vfs_unregister(&vfs_);
  sqlite3_vfs_register(real_, /*makeDflt=*/1);
}

void FaultyDisk::Arm(Fault fault, int skipped) {
  const std::lock_guard lock(mutex_);
  fault_ = fault;
  skipped_ = skipped;
}

int FaultyDisk::faults_made() {
  const std::lock_guard lock(mutex_);
  return faults_made_;
}

void FaultyDisk::Observe(std::function<void()> see) {
  const std::lock_guard lock(mutex_);
  see_ = std::move(see);
}

FaultyDisk::Files FaultyDisk::AfterPowerCut(double kept,
                                            std::mt19937_64& random) const {
  Files files;
  for (const auto& [path, content] : contents_) {
    std::string& bytes = files[std::filesystem::path(path).filename()];
    bytes = content.synced;
    for (const Write& write : content.unsynced) {
      if (std::bernoulli_distribution(kept)(random)) ApplyWrite(write, bytes);
    }
  }
  return files;
}

void FaultyDisk::ApplyWrite(const Write& write, std::string& bytes) {
  const size_t end = write.offset + write.bytes.size();
  bytes.resize(write.bytes.empty() ? end : std::max(end, bytes.size()));
  bytes.replace(write.offset, write.bytes.size(), write.bytes);
}

int FaultyDisk::OnOpen(sqlite3_vfs* /*vfs*/, const char* path,
                       sqlite3_file* file, int flags, int* out_flags) {
  FaultyDisk& disk = *instance;
  const std::lock_guard lock(disk.mutex_);
  const int code = disk.real_->xOpen(disk.real_, path, file, flags, out_flags);
  if (code != SQLITE_OK || path == nullptr) return code;
  if (!disk.contents_.contains(path)) disk.contents_[path] = {FileBytes(path)};
  OpenFile& open = disk.files_[file] = {path, file->pMethods, *file->pMethods};
  open.methods.xWrite = OnWrite;
  open.methods.xTruncate = OnTruncate;
  open.methods.xSync = OnSync;
  file->pMethods = &open.methods;
  return code;
}

int FaultyDisk::OnDelete(sqlite3_vfs* /*vfs*/, const char* path,
                         int sync_folder) {
  FaultyDisk& disk = *instance;
  const std::lock_guard lock(disk.mutex_);
  disk.contents_.erase(path);
  return disk.real_->xDelete(disk.real_, path, sync_folder);
}

int FaultyDisk::OnWrite(sqlite3_file* file, const void* bytes, int count,
                        sqlite3_int64 offset) {
  FaultyDisk& disk = *instance;
  const std::lock_guard lock(disk.mutex_);
  if (disk.Strikes(/*is_sync=*/false)) {
    return disk.fault_ == Fault::kFull ? SQLITE_FULL : SQLITE_IOERR_WRITE;
  }
  const OpenFile& open = disk.files_.at(file);
  disk.contents_[open.path].unsynced.push_back(
      {static_cast<size_t>(offset),
       std::string(static_cast<const char*>(bytes), count)});
  return open.real->xWrite(file, bytes, count, offset);
}

int FaultyDisk::OnTruncate(sqlite3_file* file, sqlite3_int64 size) {
  FaultyDisk& disk = *instance;
  const std::lock_guard lock(disk.mutex_);
  const OpenFile& open = disk.files_.at(file);
  disk.contents_[open.path].unsynced.push_back({static_cast<size_t>(size), ""});
  return open.real->xTruncate(file, size);
}

// The real file need not be synced, since no real power is cut.
int FaultyDisk::OnSync(sqlite3_file* file, int /*flags*/) {
  FaultyDisk& disk = *instance;
  const std::lock_guard lock(disk.mutex_);
  if (disk.Strikes(/*is_sync=*/true)) return SQLITE_IOERR_FSYNC;
  Content& content = disk.contents_[disk.files_.at(file).path];
  for (const Write& write : std::exchange(content.unsynced, {})) {
    ApplyWrite(write, content.synced);
  }
  return SQLITE_OK;
}

bool FaultyDisk::Strikes(bool is_sync) {
  if (see_) see_();
  if (fault_ == Fault::kNone || is_sync != (fault_ == Fault::kSyncFails) ||
      skipped_-- > 0) {
    return false;
  }
  if (fault_ != Fault::kFull) fault_ = Fault::kNone;
  ++faults_made_;
  return true;
}

}  // namespace hedgerow::testing
