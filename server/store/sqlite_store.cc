#include "server/store/sqlite_store.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "server/store/sqlite.h"

namespace hedgerow::server {
namespace {

namespace fs = std::filesystem;
using sqlite::Connection;
using sqlite::Row;

constexpr char kApplicationId[] = "1214539634";  // "Hdgr"

absl::Status FolderError(const fs::path& folder, int error) {
  return absl::FailedPreconditionError(absl::StrFormat(
      "cannot use the folder %s: %s; name one that this user may write to",
      folder.string(), std::generic_category().message(error)));
}

bool Exists(const fs::path& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0;
}

absl::Status Sync(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) close(descriptor);
  return error == 0 ? absl::OkStatus() : FolderError(path, error);
}

// A folder that no other process can lock while this lasts.
class LockedFolder {
 public:
  // Makes it if need be, for its owner's eyes only.
  static absl::StatusOr<std::unique_ptr<LockedFolder>> Open(
      const std::string& name) {
    std::error_code error;
    const fs::path path = fs::absolute(name, error);
    if (!error && fs::create_directories(path, error)) {
      fs::permissions(path, fs::perms::owner_all, error);
      RETURN_IF_ERROR(Sync(path / ".."));
    }
    if (error) return FolderError(name, error.value());
    const int descriptor =
        open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) return FolderError(path, errno);
    auto folder = std::make_unique<LockedFolder>(path, descriptor);
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) return folder;
    if (errno != EWOULDBLOCK) return FolderError(path, errno);
    return absl::FailedPreconditionError(absl::StrCat(
        "another hedgerowd is using ", path.string(),
        "; stop it, or give this one another --data-dir or --in-memory"));
  }

  LockedFolder(fs::path path, int descriptor)
      : path_(std::move(path)), descriptor_(descriptor) {}
  ~LockedFolder() { close(descriptor_); }

  std::string store() const { return path_ / kStoreFileName; }

  // Has `fill` write a store under another name, so that a file under the
  // store's own name is always whole.
  absl::Status AddStore(
      absl::FunctionRef<absl::Status(const std::string&)> fill) const {
    if (Exists(store() + "-wal")) {
      return absl::DataLossError(absl::StrCat(
          "the store ", store(), " is damaged: only its -wal file is left"));
    }
    const std::string draft = store() + ".new";
    for (const char* ending : {"", "-journal", "-wal", "-shm"}) {
      unlink((draft + ending).c_str());
    }
    RETURN_IF_ERROR(fill(draft));
    RETURN_IF_ERROR(Sync(draft));
    if (rename(draft.c_str(), store().c_str()) != 0) {
      return FolderError(path_, errno);
    }
    return Sync(path_);
  }

 private:
  const fs::path path_;
  const int descriptor_;
};

// Covers the key too, so that a record is never read as another.
int64_t Checksum(int64_t kind, int64_t owner, int64_t number,
                 std::string_view bytes) {
  const std::string key = absl::StrCat(kind, " ", owner, " ", number, " ");
  uLong sum = 0;
  for (const std::string_view part : {std::string_view{key}, bytes}) {
    sum =
        crc32_z(sum, reinterpret_cast<const Bytef*>(part.data()), part.size());
  }
  return static_cast<int64_t>(sum);
}

std::string SetVersion() {
  return absl::StrCat("PRAGMA user_version = ", kStoreVersion);
}

absl::Status CreateTable(const std::string& path) {
  ASSIGN_OR_RETURN(const auto connection,
                   Connection::Open(path, Connection::Mode::kCreate));
  RETURN_IF_ERROR(connection->Run(
      absl::StrCat("PRAGMA application_id = ", kApplicationId)));
  RETURN_IF_ERROR(connection->Run(SetVersion()));
  return connection->Run(
      "CREATE TABLE records (kind INTEGER NOT NULL, owner INTEGER NOT NULL, "
      "number INTEGER NOT NULL, checksum INTEGER NOT NULL, bytes BLOB NOT "
      "NULL, UNIQUE (kind, owner, number))");
}

absl::Status Verify(Connection& connection, const std::string& path) {
  ASSIGN_OR_RETURN(const std::string id,
                   connection.Value("PRAGMA application_id"));
  if (id != kApplicationId) return connection.Damaged("it is not Hedgerow's");
  ASSIGN_OR_RETURN(const std::string text,
                   connection.Value("PRAGMA user_version"));
  int version = 0;
  if (!absl::SimpleAtoi(text, &version) || version < 1) {
    return connection.Damaged("it has no version");
  }
  if (version > kStoreVersion) {
    return absl::FailedPreconditionError(absl::StrFormat(
        "the store %s is newer than this hedgerowd: it has version %d, and "
        "this reads up to %d; upgrade hedgerowd",
        path, version, kStoreVersion));
  }
  ASSIGN_OR_RETURN(const std::string finding,
                   connection.Value("PRAGMA integrity_check(1)"));
  return finding == "ok" ? absl::OkStatus() : connection.Damaged(finding);
}

class SqliteStore : public Store {
 public:
  SqliteStore(std::unique_ptr<LockedFolder> folder,
              std::unique_ptr<Connection> writer)
      : folder_(std::move(folder)), writer_(std::move(writer)) {}

  absl::Status Write(const std::vector<Mutation>& mutations) override {
    if (!writing_) RETURN_IF_ERROR(StartWriting());
    absl::Status status = Transact(mutations);
    if (!status.ok()) {
      writer_->Run("ROLLBACK").IgnoreError();  // SQLite may have done so.
      // A commit whose sync failed may lie whole in the log, and a restart
      // would take it. Another commit overwrites it.
      writer_->Run(SetVersion()).IgnoreError();
    }
    return status;
  }

  absl::Status Scan(const Extent& extent,
                    absl::FunctionRef<absl::Status(int64_t, std::string_view)>
                        visit) override {
    ASSIGN_OR_RETURN(const auto reader, OpenReader());
    const auto kind = static_cast<int64_t>(extent.kind);
    return reader->ForEachRow(
        "SELECT number, checksum, bytes FROM records WHERE kind = ? AND "
        "owner = ? AND number BETWEEN ? AND ? ORDER BY number",
        {kind, extent.owner, extent.first, extent.last}, [&](const Row& row) {
          const int64_t number = row.Integer(0);
          const std::string_view bytes = row.Bytes(2);
          if (row.Integer(1) != Checksum(kind, extent.owner, number, bytes)) {
            return reader->Damaged("a record does not match its checksum");
          }
          return visit(number, bytes);
        });
  }

  absl::StatusOr<std::vector<Extent>> Extents() override {
    ASSIGN_OR_RETURN(const auto reader, OpenReader());
    std::vector<Extent> extents;
    RETURN_IF_ERROR(reader->ForEachRow(
        "SELECT kind, owner, min(number), max(number) FROM records GROUP BY "
        "kind, owner ORDER BY kind, owner",
        {}, [&](const Row& row) {
          extents.push_back({static_cast<RecordKind>(row.Integer(0)),
                             row.Integer(1), row.Integer(2), row.Integer(3)});
          return absl::OkStatus();
        }));
    return extents;
  }

 private:
  absl::StatusOr<std::unique_ptr<Connection>> OpenReader() const {
    return Connection::Open(folder_->store(), Connection::Mode::kRead);
  }

  absl::Status StartWriting() {
    RETURN_IF_ERROR(writer_->Run("PRAGMA synchronous = FULL"));
    ASSIGN_OR_RETURN(const std::string mode,
                     writer_->Value("PRAGMA journal_mode = WAL"));
    if (mode != "wal") {
      return absl::FailedPreconditionError(
          absl::StrCat("the file system of ", folder_->store(),
                       " cannot hold SQLite's log"));
    }
    RETURN_IF_ERROR(writer_->Run("PRAGMA journal_size_limit = 16777216"));
    // Debian's SQLite would write zeros over each old snapshot.
    RETURN_IF_ERROR(writer_->Run("PRAGMA secure_delete = FAST"));
    writer_->CheckpointOnClose(true);
    writing_ = true;
    return absl::OkStatus();
  }

  absl::Status Transact(const std::vector<Mutation>& mutations) {
    RETURN_IF_ERROR(writer_->Run("BEGIN IMMEDIATE"));
    for (const Mutation& mutation : mutations) {
      RETURN_IF_ERROR(std::visit(
          [this](const auto& one) { return this->Mutate(one); }, mutation));
    }
    return writer_->Run("COMMIT");
  }

  absl::Status Mutate(const Put& put) {
    const auto kind = static_cast<int64_t>(put.kind);
    return writer_->Run("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?)",
                        {kind, put.owner, put.number,
                         Checksum(kind, put.owner, put.number, put.bytes),
                         std::string_view{put.bytes}});
  }

  absl::Status Mutate(const Extent& erased) {
    return writer_->Run(
        "DELETE FROM records WHERE kind = ? AND owner = ? AND number BETWEEN "
        "? AND ?",
        {static_cast<int64_t>(erased.kind), erased.owner, erased.first,
         erased.last});
  }

  const std::unique_ptr<LockedFolder> folder_;
  const std::unique_ptr<Connection> writer_;
  bool writing_ = false;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(
    const std::string& folder_name) {
  ASSIGN_OR_RETURN(auto folder, LockedFolder::Open(folder_name));
  const std::string path = folder->store();
  if (!Exists(path)) RETURN_IF_ERROR(folder->AddStore(CreateTable));
  // SQLite would take an empty file for a new one, and delete the log.
  if (std::error_code error; fs::file_size(path, error) == 0) {
    return absl::DataLossError(
        absl::StrCat("the store ", path, " is damaged: it is empty"));
  }
  const bool has_log = Exists(path + "-wal");
  ASSIGN_OR_RETURN(auto writer,
                   Connection::Open(path, Connection::Mode::kWrite));
  // With no log, the checkpoint only removes the empty one that reading made.
  writer->CheckpointOnClose(!has_log);
  RETURN_IF_ERROR(Verify(*writer, path));
  return std::make_unique<SqliteStore>(std::move(folder), std::move(writer));
}

absl::Status BackUpSqliteStore(const std::string& folder,
                               const std::string& target_folder) {
  std::error_code ignored;
  const std::string path = fs::absolute(folder, ignored) / kStoreFileName;
  if (!Exists(path)) {
    return absl::NotFoundError(
        absl::StrCat("there is no store ", path,
                     "; name the server's folder with --data-dir"));
  }
  ASSIGN_OR_RETURN(const auto source,
                   Connection::Open(path, Connection::Mode::kRead));
  RETURN_IF_ERROR(Verify(*source, path));
  ASSIGN_OR_RETURN(const auto target, LockedFolder::Open(target_folder));
  if (Exists(target->store())) {
    return absl::AlreadyExistsError(absl::StrCat(
        target->store(), " exists; name a folder that holds no store"));
  }
  return target->AddStore([&](const std::string& draft) {
    return source->Run("VACUUM INTO CAST(? AS TEXT)",
                       {std::string_view{draft}});
  });
}

}  // namespace hedgerow::server
