// A registry in this process, on a disk that fails.

#include <atomic>
#include <filesystem>
#include <memory>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "core/base/cancellation.h"
#include "server/log.h"
#include "server/registry.h"
#include "server/store/sqlite_store.h"
#include "tests/server/faulty_disk.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

using server::HostedDocument;
using server::Registry;
using DiskFault = FaultyDisk::Fault;

std::unique_ptr<Registry> OpenRegistry(const TempFolder& folder,
                                       uint64_t snapshot_after = 0) {
  server::HostOptions options{.snapshot_after = snapshot_after};
  options.limits.watch_history = 5;
  return Registry::Open(options, server::OpenSqliteStore(folder.Path()).value())
      .value();
}

absl::Status LoadModel(Registry& registry, const std::string& name,
                       const TreeModel& model) {
  bool sent = false;
  const auto read = [&](v1::LoadRequest& request) {
    request.set_document(name);
    request.set_language("tree");
    request.set_data(model.Xml());
    return !std::exchange(sent, true);
  };
  return registry.Load(read).status();
}

TreeState StateIn(const Registry& registry) {
  const auto document = registry.Find("tree").value();
  const auto pieces = document->Export();
  std::string xml;
  for (const v1::ExportResponse& piece : pieces.value()) xml += piece.data();
  return StateOf(xml,
                 [&](const auto& batch) { return document->Apply(batch); });
}

class DiskFaults : public ::testing::Test {
 protected:
  void SetUp() override {
    server::SetLogLevel(server::LogLevel::kOff);
    const auto registry = OpenRegistry(data_);
    ASSERT_OK(registry->AddLanguage(model_.LanguageRequest("tree")));
    ASSERT_OK(LoadModel(*registry, "tree", model_));
  }

  // Pipelines some edits, and keeps the model at those acknowledged. Gives the
  // first failure.
  absl::Status EditSome(HostedDocument& document, int count) {
    TreeModel ahead = model_;
    std::vector<std::pair<Change, HostedDocument::Tentative>> started;
    while (count-- > 0) {
      const Change change = ahead.MakeRandomChange(1, random_);
      started.emplace_back(change, document.Start(change.front()));
    }
    absl::Status status;
    for (const auto& [change, answer] : started) {
      const absl::StatusOr<Outcome> outcome = answer.Await();
      EXPECT_TRUE(status.ok() || !outcome.ok()) << "built on a lost edit";
      status.Update(outcome.status());
      if (outcome.ok()) model_.Apply(change);
    }
    return status;
  }

  void RunWith(DiskFault fault, absl::StatusCode code);

  const ::testing::ScopedTrace trace_{__FILE__, __LINE__,
                                      "seed " + std::to_string(BaseSeed())};
  std::mt19937_64 random_{BaseSeed()};
  TreeModel model_{TreeShape::kRandom, 40, true, random_};
  TempFolder data_;
};

void DiskFaults::RunWith(DiskFault fault, absl::StatusCode code) {
  FaultyDisk disk;
  auto registry = OpenRegistry(data_);
  for (int round = 0; round < 30; ++round) {
    const auto document = registry->Find("tree").value();
    disk.Arm(fault, round % 10);
    absl::Status status;
    for (int i = 0; i < 20 && status.ok(); ++i) {
      status = EditSome(*document, 1 + round % 4);
    }
    ASSERT_EQ(status.code(), code) << status;
    EXPECT_THAT(status.ToString(), ::testing::HasSubstr("hedgerow.db"));
    ASSERT_EQ(StateIn(*registry), model_.State());
    disk.Arm(DiskFault::kNone, 0);

    // The files as a crash at this moment would leave them.
    const TempFolder copy;
    for (const std::string name : {"hedgerow.db", "hedgerow.db-wal"}) {
      if (!std::filesystem::exists(data_.Path(name))) continue;
      std::filesystem::copy(data_.Path(name), copy.Path(name));
    }
    ASSERT_EQ(StateIn(*OpenRegistry(copy)), model_.State());
    ASSERT_OK(EditSome(*document, 2));
  }
}

TEST_F(DiskFaults, AFailedWriteIsReportedAndUndone) {
  RunWith(DiskFault::kWriteFails, absl::StatusCode::kInternal);
}

TEST_F(DiskFaults, AFailedSyncIsReportedAndUndone) {
  RunWith(DiskFault::kSyncFails, absl::StatusCode::kInternal);
}

TEST_F(DiskFaults, AFullDiskIsReportedAndUndone) {
  RunWith(DiskFault::kFull, absl::StatusCode::kResourceExhausted);
}

TEST_F(DiskFaults, ACallerWhoGivesUpDoesNotSpoilTheReadingBack) {
  FaultyDisk disk;
  const auto registry = OpenRegistry(data_);
  const auto document = registry->Find("tree").value();
  disk.Arm(DiskFault::kFull, 0);
  ASSERT_FALSE(EditSome(*document, 1).ok());
  disk.Arm(DiskFault::kNone, 0);
  const CancellationScope given_up([] { return true; });
  EXPECT_OK(document->Describe());
}

TEST_F(DiskFaults, OtherFailedCallsChangeNothing) {
  FaultyDisk disk;
  auto registry = OpenRegistry(data_);
  ASSERT_OK(registry->AddLanguage(model_.LanguageRequest("spare")));
  v1::ApplyRequest batch =
      BatchOf("tree", TreeModel(model_).MakeRandomChange(5, random_));
  batch.set_request_id("again");
  disk.Arm(DiskFault::kFull, 0);
  for (const absl::Status& status :
       {registry->AddLanguage(model_.LanguageRequest("new")).status(),
        registry->RemoveLanguage("spare"), LoadModel(*registry, "new", model_),
        registry->Find("tree").value()->Apply(batch).status(),
        registry->Drop("tree")}) {
    EXPECT_REFUSED(status, kResourceExhausted, "full");
  }
  disk.Arm(DiskFault::kNone, 0);
  EXPECT_EQ(registry->ListLanguages().languages_size(), 2);
  EXPECT_EQ(registry->List().value().documents_size(), 1);
  EXPECT_EQ(StateIn(*registry), model_.State());
  // The lost batch left no receipt.
  ASSERT_OK(registry->Find("tree").value()->Apply(batch));
  EXPECT_EQ(StateIn(*registry).revision, 2);
}

TEST_F(DiskFaults, FailuresDuringSnapshotsLoseNothing) {
  {
    FaultyDisk disk;
    const auto registry = OpenRegistry(data_, /*snapshot_after=*/2);
    const auto document = registry->Find("tree").value();
    for (int round = 0; round < 300; ++round) {
      disk.Arm(round % 2 == 0 ? DiskFault::kWriteFails : DiskFault::kSyncFails,
               round % 7);
      for (int i = 0; i < 3; ++i) EditSome(*document, 1).IgnoreError();
    }
    EXPECT_GT(disk.faults_made(), 100);
    disk.Arm(DiskFault::kNone, 0);
    EXPECT_EQ(StateIn(*registry), model_.State());
  }
  EXPECT_EQ(StateIn(*OpenRegistry(data_)), model_.State());
}

TEST_F(DiskFaults, NobodySeesAnEditThatIsLost) {
  FaultyDisk disk;
  const auto registry = OpenRegistry(data_);
  const auto document = registry->Find("tree").value();
  ASSERT_OK(EditSome(*document, 1));
  const v1::Operation edit = TreeModel(model_).MakeRandomChange(1, random_)[0];

  disk.Arm(DiskFault::kSyncFails, 0);
  auto lost = document->Start(edit);
  EXPECT_EQ(document->Describe().value().revision(), 2);
  EXPECT_FALSE(lost.Await().ok());

  disk.Arm(DiskFault::kSyncFails, 0);
  lost = document->Start(edit);
  for (int attempt = 0; attempt < 2; ++attempt) {
    EXPECT_THAT(document->AwaitChanges(3, {}).value(), ::testing::IsEmpty());
  }
  EXPECT_FALSE(lost.Await().ok());
}

TEST_F(DiskFaults, APowerCutLosesNoAcknowledgedEdit) {
  std::vector<TreeState> states = {{}, model_.State()};
  std::vector<std::pair<uint64_t, FaultyDisk::Files>> cuts;
  {
    FaultyDisk disk;
    std::atomic<uint64_t> acknowledged = 1;
    std::mt19937_64 chance(BaseSeed());
    disk.Observe([&] {
      if (chance() % 16 != 0 || cuts.size() == 100) return;
      const uint64_t promised = acknowledged;
      cuts.emplace_back(
          promised, disk.AfterPowerCut(cuts.size() % 2 == 0 ? 0 : 0.7, chance));
    });
    const auto registry = OpenRegistry(data_, /*snapshot_after=*/10);
    const auto document = registry->Find("tree").value();
    for (int i = 0; i < 150; ++i) {
      const Change change = model_.MakeRandomChange(1 + i % 3, random_);
      states.push_back(model_.State());
      ASSERT_OK(document->Apply(BatchOf("tree", change)));
      acknowledged = model_.revision();
    }
  }
  EXPECT_GT(cuts.size(), 30);
  for (const auto& [acknowledged, files] : cuts) {
    const TempFolder left;
    for (const auto& [name, bytes] : files) left.Write(name, bytes);
    const TreeState state = StateIn(*OpenRegistry(left));
    ASSERT_GE(state.revision, acknowledged);
    ASSERT_EQ(state, states.at(state.revision));
  }
}

TEST_F(DiskFaults, PipelinedEditsShareACommit) {
  FaultyDisk disk;
  const auto registry = OpenRegistry(data_);
  const auto document = registry->Find("tree").value();
  ASSERT_OK(EditSome(*document, 1));
  disk.Arm(DiskFault::kSyncFails, 1);
  EXPECT_OK(EditSome(*document, 500));
  EXPECT_FALSE(EditSome(*document, 1).ok());
}

}  // namespace
}  // namespace hedgerow::testing
