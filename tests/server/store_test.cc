// The store's life between servers.

#include <atomic>
#include <filesystem>
#include <map>
#include <string>
#include <thread>

#include "absl/strings/str_split.h"
#include "client/files.h"
#include "server/store/sqlite.h"
#include "server/store/sqlite_store.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;

// SQLite's index of the log is left out: any reader rebuilds it.
std::map<std::string, std::string> FilesIn(const TempFolder& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder.Path())) {
    if (entry.path().extension() == ".db-shm") continue;
    files[entry.path()] = FileBytes(entry.path());
  }
  return files;
}

class StoreFolder : public ::testing::Test {
 protected:
  void Fill(int signal) {
    TestServer server(flags_);
    AddDigits(server.client(), "31415926535");
    for (int i = 0; i < 3; ++i) ASSERT_OK(Prepend(server.client(), "0"));
    server.Stop(signal);
  }

  void RunSql(const std::string& sql) {
    using server::sqlite::Connection;
    const auto connection = Connection::Open(file_, Connection::Mode::kWrite);
    connection.value()->CheckpointOnClose(
        !std::filesystem::exists(file_ + "-wal"));
    ASSERT_OK(connection.value()->Run(sql));
  }

  void ExpectRefusedAndUntouched(const std::string& cause) {
    const auto before = FilesIn(data_);
    const std::string message = StartRefusal(flags_);
    EXPECT_THAT(message, HasSubstr(file_));
    EXPECT_THAT(message, HasSubstr(cause));
    EXPECT_TRUE(FilesIn(data_) == before) << cause;
  }

  TempFolder data_;
  const std::string file_ = data_.Path("hedgerow.db");
  const Words flags_ = {"--data-dir", data_.Path(), "--listen", "127.0.0.1:0"};
};

TEST_F(StoreFolder, IsTheUsersDataFolderByDefault) {
  const Words variables = {"XDG_DATA_HOME=" + data_.Path()};
  AddDigits(TestServer({}, variables).client());
  EXPECT_TRUE(std::filesystem::exists(data_.Path("hedgerow/hedgerow.db")));
  EXPECT_EQ(Exported(TestServer({}, variables).client(), "text"), "123");
}

TEST_F(StoreFolder, KeepsDropsAndRemovals) {
  {
    TestServer server(flags_);
    AddDigits(server.client());
    ASSERT_OK(Prepend(server.client(), "0"));
    ASSERT_OK(server.client().Drop("text"));
    ASSERT_OK(server.client().RemoveLanguage("digits"));
    server.Stop(SIGKILL);
  }
  EXPECT_THAT(server::OpenSqliteStore(data_.Path()).value()->Extents().value(),
              ::testing::IsEmpty());
}

TEST_F(StoreFolder, RefusesASecondServer) {
  const TestServer first(flags_);
  EXPECT_THAT(StartRefusal(flags_),
              HasSubstr("another hedgerowd is using " + data_.Path()));
  AddDigits(first.client());
}

TEST_F(StoreFolder, RefusesANewerStore) {
  Fill(SIGKILL);
  RunSql("PRAGMA user_version = 2");
  ExpectRefusedAndUntouched("is newer");
}

TEST_F(StoreFolder, RefusesAStoreWithRecordsMissing) {
  Fill(SIGKILL);
  RunSql("DELETE FROM records WHERE kind = 4 AND number = 3");
  ExpectRefusedAndUntouched("revision 3 is missing");
  RunSql("DELETE FROM records WHERE kind = 3");
  ExpectRefusedAndUntouched("snapshot is missing");
  RunSql("DELETE FROM records WHERE kind = 1");
  ExpectRefusedAndUntouched("digits");
}

TEST_F(StoreFolder, RefusesDamagedFiles) {
  Fill(SIGTERM);
  const std::string whole = FileBytes(file_);
  std::string flipped = whole;
  flipped.at(whole.find("31415926535")) = '4';
  for (const std::string& damaged :
       Words{flipped, whole.substr(0, whole.size() / 2), std::string(5000, 'x'),
             ""}) {
    data_.Write("hedgerow.db", damaged);
    ExpectRefusedAndUntouched("is damaged");
  }
  data_.Write("hedgerow.db", whole);
  EXPECT_EQ(Exported(TestServer(flags_).client(), "text"), "00031415926535");
}

TEST_F(StoreFolder, SnapshotsTrimTheLog) {
  TestServer server({"--data-dir", data_.Path(), "--snapshot-after", "50",
                     "--watch-history", "10"});
  AddDigits(server.client());
  for (int i = 0; i < 300; ++i) ASSERT_OK(Prepend(server.client(), "0"));
  using server::sqlite::Connection;
  const auto reader = Connection::Open(file_, Connection::Mode::kRead);
  const auto records = [&] {
    return std::stoi(
        reader.value()->Value("SELECT count(*) FROM records").value());
  };
  EXPECT_TRUE(Soon([&] { return records() < 70; })) << records();
}

TEST_F(StoreFolder, IsBackedUpWhileItIsEdited) {
  TestServer server({"--data-dir", data_.Path(), "--snapshot-after", "5"});
  AddDigits(server.client(), "");
  std::atomic<uint64_t> acknowledged = 1;
  std::atomic<bool> done = false;
  std::thread editor([&] {
    for (int i = 0; i < 100'000 && !done; ++i) {
      acknowledged = Prepend(server.client(), "0").value().revision();
    }
  });
  for (int round = 0; round < 3; ++round) {
    const TempFolder backup;
    const Words command = {ProgramPath("hedgerowd"), "--data-dir", data_.Path(),
                           "--backup-to", backup.Path("copy")};
    const uint64_t before = acknowledged;
    const Finished run = RunProgram(command);
    EXPECT_EQ(run.status, 0) << run.errors;
    EXPECT_THAT(RunProgram(command).errors, HasSubstr("exists"));
    const TestServer restored({"--data-dir", backup.Path("copy")});
    const uint64_t revision =
        restored.client().Describe("text").value().revision();
    EXPECT_GE(revision, before);
    EXPECT_EQ(Exported(restored.client(), "text"),
              std::string(revision - 1, '0'));
  }
  done = true;
  editor.join();
}

TEST_F(StoreFolder, KeepsEachConformanceDocument) {
  const std::optional<std::string> corpora = CorporaFolder();
  if (!corpora) GTEST_SKIP() << "no corpora folder was given";
  using State = std::pair<std::string, bool>;
  const auto state = [](const Client& client, const std::string& name) {
    return State(Exported(client, name), client.Describe(name).value().valid());
  };
  std::map<std::string, State> before;
  {
    const TestServer server(flags_);
    const std::string folder = *corpora + "/xmlconf/";
    for (const auto line :
         absl::StrSplit(FileBytes(folder + "cases.tsv"), '\n')) {
      const std::string name(line.substr(0, line.find('\t')));
      v1::LoadRequest header;
      header.set_document(name);
      header.set_file_name(folder + name);
      if (LoadFile(server.client(), header, {folder}).ok()) {
        before[name] = state(server.client(), name);
      }
    }
  }
  EXPECT_GT(before.size(), 600);
  const TestServer server(flags_);
  for (const auto& [name, expected] : before) {
    EXPECT_EQ(state(server.client(), name), expected) << name;
  }
}

// Every later version must pass this with the fixture as it is.
TEST_F(StoreFolder, OfVersion1StillOpens) {
  const std::string fixture = SourcePath("tests/server/fixtures/store-v1/");
  std::filesystem::copy(fixture + "hedgerow.db", file_);
  const TestServer server(flags_);
  const Finished run = RunProgram(
      {"bash", SourcePath("tests/server/fixtures/read_store.sh")}, "",
      {"HEDGEROW=" + ProgramPath("hedgerow"),
       "HEDGEROW_SERVER=" + server.address()});
  EXPECT_EQ(run.status, 0) << run.errors;
  EXPECT_EQ(run.out, FileBytes(fixture + "expected.txt"));
}

}  // namespace
}  // namespace hedgerow::testing
