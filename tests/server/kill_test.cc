// Kills a real server again and again, and compares what is left with a model.

#include <atomic>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "absl/time/clock.h"
#include "server/store/sqlite_store.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

enum Activity { kEdits, kBatches, kLoads, kSnapshots };

// Whether a snapshot was half written or half erased.
bool HasStraySnapshot(const TempFolder& data) {
  const auto extents = server::OpenSqliteStore(data.Path()).value()->Extents();
  int surplus = 0;
  for (const server::Extent& extent : extents.value()) {
    if (extent.kind == server::RecordKind::kSnapshotPart) ++surplus;
    if (extent.kind == server::RecordKind::kDocument) --surplus;
  }
  return surplus > 0;
}

// Each sends until the server is gone, and counts what was acknowledged.

void SendEdits(const Client& client, const std::vector<Change>& plan,
               size_t window, std::atomic<size_t>& acknowledged) {
  const auto stream = client.Edit("tree");
  for (size_t sent = 0; acknowledged < plan.size(); ++acknowledged) {
    for (; sent < plan.size() && sent < acknowledged + window; ++sent) {
      v1::EditRequest request;
      *request.add_operations() = plan[sent].front();
      stream->Send(request);
    }
    v1::EditResponse response;
    if (!stream->Receive(response)) return;
    EXPECT_FALSE(response.results(0).has_error()) << response.DebugString();
  }
}

void SendBatches(const Client& client, const std::vector<Change>& plan,
                 std::atomic<size_t>& acknowledged) {
  for (const Change& change : plan) {
    if (!client.Apply(BatchOf("tree", change)).ok()) return;
    ++acknowledged;
  }
}

void SendLoads(const Client& client, const std::string& text,
               std::atomic<size_t>& acknowledged) {
  while (acknowledged < 8 &&
         LoadText(client, std::to_string(acknowledged), "digits", text).ok()) {
    ++acknowledged;
  }
}

// Each load is whole or absent. Drops them.
void CheckLoads(const Client& client, const std::string& text,
                size_t acknowledged) {
  for (size_t i = 0; i <= acknowledged; ++i) {
    const std::string name = std::to_string(i);
    if (i == acknowledged && !client.Describe(name).ok()) break;
    ASSERT_TRUE(Exported(client, name) == text) << name;
    ASSERT_OK(client.Drop(name));
  }
  ASSERT_EQ(client.List().value().documents_size(), 2);
}

TEST(Kill, LosesNothingAcknowledgedAndLeavesNothingHalfDone) {
  SCOPED_TRACE(::testing::Message() << "seed " << BaseSeed());
  std::mt19937_64 random(BaseSeed());
  const TempFolder data;
  const Words flags = {"--data-dir", data.Path(), "--watch-history", "4"};
  TreeModel model(TreeShape::kRandom, 50, true, random);
  const std::string text(1'000'000, '7');
  auto server = std::make_unique<TestServer>(flags);
  AddDigits(server->client());

  std::map<Activity, int> kills_inside;
  const auto covered = [&] {
    return kills_inside[kEdits] > 0 && kills_inside[kBatches] > 0 &&
           kills_inside[kLoads] > 0 && kills_inside[kSnapshots] > 0;
  };
  const int least_kills = LongRun() ? 400 : 100;
  for (int kill = 0; kill < least_kills || !covered(); ++kill) {
    ASSERT_LT(kill, 1000) << "no kill fell inside one of the activities";
    const auto activity = static_cast<Activity>(kill % 4);
    SCOPED_TRACE(::testing::Message() << "kill " << kill);
    if (kill % 12 == 0) {  // A new tree, or its numbers get too many to ask.
      server->client().Drop("tree").IgnoreError();
      server->client().RemoveLanguage("tree").IgnoreError();
      model = TreeModel(TreeShape::kRandom, 50, true, random);
      ASSERT_OK(model.Install(server->client(), "tree"));
    }
    TreeModel ahead = model;
    std::vector<Change> plan;
    for (int i = 0; activity != kLoads && i < 400; ++i) {
      plan.push_back(
          ahead.MakeRandomChange(activity == kBatches ? 6 : 1, random));
    }

    std::atomic<size_t> acknowledged = 0;
    std::atomic<bool> ended = false;
    std::thread sender([&, &client = server->client()] {
      if (activity == kLoads) {
        SendLoads(client, text, acknowledged);
      } else if (activity == kBatches) {
        SendBatches(client, plan, acknowledged);
      } else {
        SendEdits(client, plan, activity == kEdits ? 16 : 1, acknowledged);
      }
      ended = true;
    });
    const size_t wanted = activity == kLoads ? 1 : 1 + random() % 40;
    const absl::Time began = absl::Now();
    while (acknowledged < wanted && !ended)
      absl::SleepFor(absl::Microseconds(50));
    // Anywhere in the next load, however slow the build or the machine is.
    const absl::Duration span =
        activity == kLoads ? absl::Now() - began : absl::Milliseconds(1);
    absl::SleepFor(span * static_cast<int>(random() % 1000) / 1000);
    EXPECT_EQ(server->Stop(SIGKILL), 128 + SIGKILL);
    sender.join();
    if (activity == kLoads || activity == kSnapshots
            ? HasStraySnapshot(data)
            : acknowledged < plan.size()) {
      ++kills_inside[activity];
    }

    Words next_flags = flags;
    if (activity + 1 == kSnapshots) {
      next_flags.insert(next_flags.end(), {"--snapshot-after", "1"});
    }
    server = std::make_unique<TestServer>(next_flags);
    const TreeState state = StateOf(server->client(), "tree");
    if (activity == kLoads) {
      ASSERT_NO_FATAL_FAILURE(CheckLoads(server->client(), text, acknowledged));
    } else {
      ASSERT_GE(state.revision, model.revision() + acknowledged);
      for (size_t i = 0; model.revision() < state.revision; ++i) {
        model.Apply(plan.at(i));
      }
    }
    ASSERT_EQ(state, model.State());
  }
}

}  // namespace
}  // namespace hedgerow::testing
