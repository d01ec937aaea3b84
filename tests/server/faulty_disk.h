// A SQLite file system that fails on demand and can show what a power cut would
// leave. While it lasts, it is this process's default.

#ifndef HEDGEROW_TESTS_SERVER_FAULTY_DISK_H_
#define HEDGEROW_TESTS_SERVER_FAULTY_DISK_H_

#include <sqlite3.h>

#include <functional>
#include <map>
#include <mutex>
#include <random>
#include <string>
#include <vector>

namespace hedgerow::testing {

class FaultyDisk {
 public:
  enum class Fault { kNone, kWriteFails, kSyncFails, kFull };
  // Bytes by file name.
  using Files = std::map<std::string, std::string>;

  FaultyDisk();
  ~FaultyDisk();

  // Lets `skipped` writes or syncs pass and fails the next. A full disk stays
  // full until the next call.
  void Arm(Fault fault, int skipped);
  int faults_made();
  // Calls `see` before each write and sync, with the disk at rest.
  void Observe(std::function<void()> see);
  // What was synced, and each later write with probability `kept`. Only from
  // inside `see`.
  Files AfterPowerCut(double kept, std::mt19937_64& random) const;

 private:
  // With no bytes, it cuts the file at `offset`.
  struct Write {
    size_t offset;
    std::string bytes;
  };
  struct Content {
    std::string synced;
    std::vector<Write> unsynced;
  };

  static void ApplyWrite(const Write& write, std::string& bytes);
  static int OnOpen(sqlite3_vfs*, const char* path, sqlite3_file* file,
                    int flags, int* out_flags);
  static int OnDelete(sqlite3_vfs*, const char* path, int sync_folder);
  static int OnWrite(sqlite3_file* file, const void* bytes, int count,
                     sqlite3_int64 offset);
  static int OnTruncate(sqlite3_file* file, sqlite3_int64 size);
  static int OnSync(sqlite3_file* file, int flags);
  bool Strikes(bool is_sync);

  static inline FaultyDisk* instance = nullptr;

  sqlite3_vfs* const real_ = sqlite3_vfs_find(nullptr);
  sqlite3_vfs vfs_ = *real_;
  std::mutex mutex_;
  // Guarded by mutex_:
  struct OpenFile {
    std::string path;
    const sqlite3_io_methods* real;
    sqlite3_io_methods methods;
  };
  std::map<sqlite3_file*, OpenFile> files_;
  std::map<std::string, Content> contents_;
  std::function<void()> see_;
  Fault fault_ = Fault::kNone;
  int skipped_ = 0;
  int faults_made_ = 0;
};

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_SERVER_FAULTY_DISK_H_
