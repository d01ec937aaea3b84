// SQLite's handles with owners, and its errors as statuses that name the file.

#ifndef HEDGEROW_SERVER_STORE_SQLITE_H_
#define HEDGEROW_SERVER_STORE_SQLITE_H_

#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace hedgerow::server::sqlite {

class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}
  int64_t Integer(int column) const;
  // Lasts until the next row.
  std::string_view Bytes(int column) const;

 private:
  sqlite3_stmt* statement_;
};

// Not thread-safe.
class Connection {
 public:
  enum class Mode { kRead, kWrite, kCreate };
  // Bytes are bound as a blob.
  using Values = std::initializer_list<std::variant<int64_t, std::string_view>>;

  static absl::StatusOr<std::unique_ptr<Connection>> Open(
      const std::string& path, Mode mode);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  // Each runs one statement, which is prepared once.
  absl::Status Run(std::string_view sql, Values values = {});
  absl::Status ForEachRow(std::string_view sql, Values values,
                          absl::FunctionRef<absl::Status(const Row&)> visit);
  // The last row's first column, as text.
  absl::StatusOr<std::string> Value(std::string_view sql);

  // Whether closing moves the write-ahead log into the main file.
  void CheckpointOnClose(bool wanted);
  // DATA_LOSS, naming the file.
  absl::Status Damaged(std::string_view cause) const;

 private:
  explicit Connection(std::string path);
  absl::Status Failure(int code) const;

  std::string path_;
  sqlite3* database_ = nullptr;
  std::map<std::string, sqlite3_stmt*, std::less<>> statements_;
};

}  // namespace hedgerow::server::sqlite

#endif  // HEDGEROW_SERVER_STORE_SQLITE_H_
