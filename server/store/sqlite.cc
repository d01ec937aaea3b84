#include "server/store/sqlite.h"

#include <sqlite3.h>

#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"

namespace hedgerow::server::sqlite {
namespace {

constexpr int kBusyMilliseconds = 10'000;

}  // namespace

int64_t Row::Integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

std::string_view Row::Bytes(int column) const {
  const void* bytes = sqlite3_column_blob(statement_, column);
  if (bytes == nullptr) return "";
  return {static_cast<const char*>(bytes),
          static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

Connection::Connection(std::string path) : path_(std::move(path)) {}

absl::StatusOr<std::unique_ptr<Connection>> Connection::Open(
    const std::string& path, Mode mode) {
  std::unique_ptr<Connection> connection(new Connection(path));
  const int flags =
      SQLITE_OPEN_NOMUTEX |
      (mode == Mode::kRead ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) |
      (mode == Mode::kCreate ? SQLITE_OPEN_CREATE : 0);
  const int code =
      sqlite3_open_v2(path.c_str(), &connection->database_, flags, nullptr);
  if (code != SQLITE_OK) return connection->Failure(code);
  sqlite3_busy_timeout(connection->database_, kBusyMilliseconds);
  return connection;
}

Connection::~Connection() {
  for (const auto& entry : statements_) sqlite3_finalize(entry.second);
  sqlite3_close(database_);
}

absl::Status Connection::Run(std::string_view sql, Values values) {
  return ForEachRow(sql, values, [](const Row&) { return absl::OkStatus(); });
}

absl::Status Connection::ForEachRow(
    std::string_view sql, Values values,
    absl::FunctionRef<absl::Status(const Row&)> visit) {
  auto known = statements_.find(sql);
  if (known == statements_.end()) {
    sqlite3_stmt* prepared = nullptr;
    const int code =
        sqlite3_prepare_v2(database_, sql.data(), static_cast<int>(sql.size()),
                           &prepared, nullptr);
    if (code != SQLITE_OK) return Failure(code);
    known = statements_.emplace(sql, prepared).first;
  }
  sqlite3_stmt* statement = known->second;
  int code = SQLITE_OK;
  int index = 0;
  for (const auto& value : values) {
    const auto* bytes = std::get_if<std::string_view>(&value);
    code =
        bytes == nullptr
            ? sqlite3_bind_int64(statement, ++index, std::get<int64_t>(value))
            : sqlite3_bind_blob64(statement, ++index, bytes->data(),
                                  bytes->size(), SQLITE_STATIC);
    if (code != SQLITE_OK) return Failure(code);
  }
  absl::Status status;
  while (status.ok() && (code = sqlite3_step(statement)) == SQLITE_ROW) {
    status = visit(Row(statement));
  }
  if (status.ok() && code != SQLITE_DONE) status = Failure(code);
  sqlite3_reset(statement);
  return status;
}

absl::StatusOr<std::string> Connection::Value(std::string_view sql) {
  std::string value;
  RETURN_IF_ERROR(ForEachRow(sql, {}, [&](const Row& row) {
    value = row.Bytes(0);
    return absl::OkStatus();
  }));
  return value;
}

void Connection::CheckpointOnClose(bool wanted) {
  sqlite3_db_config(database_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, wanted ? 0 : 1,
                    nullptr);
}

absl::Status Connection::Damaged(std::string_view cause) const {
  return absl::DataLossError(
      absl::StrFormat("the store %s is damaged: %s", path_, cause));
}

absl::Status Connection::Failure(int code) const {
  const char* cause = sqlite3_errmsg(database_);
  // Our statements are fixed, so SQLITE_ERROR means that the table is wrong.
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) {
    return Damaged(cause);
  }
  return {code == SQLITE_FULL ? absl::StatusCode::kResourceExhausted
                              : absl::StatusCode::kInternal,
          absl::StrFormat("the store %s failed: %s", path_, cause)};
}

}  // namespace hedgerow::server::sqlite
