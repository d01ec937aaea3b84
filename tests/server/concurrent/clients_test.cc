// Many clients at once on a real server with a store. Their recorded history
// must be that of the model, one revision after another.

#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

constexpr int kClients = 32;
constexpr int kSharedDocuments = 3;
constexpr int kWatchers = 2 * kSharedDocuments;

// What the clients saw of one shared tree.
struct SharedTree {
  struct Answer {
    Change change;  // Empty for a query.
    uint64_t node;  // The node added, or asked about.
    bool valid;
  };

  uint64_t Latest() {
    const std::lock_guard lock(mutex);
    return answers.empty() ? 1 : answers.rbegin()->first;
  }

  void Record(uint64_t revision, Answer answer) {
    const std::lock_guard lock(mutex);
    if (!answer.change.empty())
      last_node = std::max(last_node.load(), answer.node);
    answers.emplace(revision, std::move(answer));
  }

  std::string name;
  std::optional<TreeModel> model;
  std::atomic<uint64_t> last_node = 30;
  std::mutex mutex;
  std::multimap<uint64_t, Answer> answers;
  std::array<std::vector<v1::WatchResponse>, 2> watched;
};

// Clients cannot know the tree, so they guess at its nodes.
v1::Operation GuessEdit(uint64_t last_node, std::mt19937_64& random) {
  const uint64_t node = 1 + random() % last_node;
  const std::string label =
      absl::StrCat("l", 1 + random() % TreeModel::kLabels);
  v1::Operation edit;
  if (const uint64_t kind = random() % 8; kind == 0 && node > 30) {
    edit.mutable_delete_()->set_node(node);
  } else if (kind < 4) {
    edit.mutable_add_child()->set_parent(node);
    edit.mutable_add_child()->set_label(label);
  } else {
    edit.mutable_relabel()->set_node(node);
    edit.mutable_relabel()->set_label(label);
  }
  return edit;
}

void UseShared(const Client& client, SharedTree& tree,
               std::mt19937_64& random) {
  // No call may see an older revision than one that ended before it began.
  const uint64_t latest = tree.Latest();
  const auto record = [&](const auto& reply, Change change, uint64_t node) {
    EXPECT_GE(reply.revision(), latest + (change.empty() ? 0 : 1));
    tree.Record(reply.revision(), {std::move(change), node, reply.valid()});
  };
  const auto accepted = [](const absl::Status& status) {
    EXPECT_TRUE(status.ok() || absl::IsNotFound(status)) << status;
    return status.ok();
  };
  Change change(1 + random() % 3);
  for (v1::Operation& edit : change) edit = GuessEdit(tree.last_node, random);
  if (const uint64_t kind = random() % 3; kind == 0) {
    v1::QueryRequest query;
    query.set_document(tree.name);
    query.set_node(1 + random() % tree.last_node);
    const auto reply = client.Query(query);
    if (accepted(reply.status())) record(*reply, {}, query.node());
  } else if (kind == 1) {
    const auto reply = client.Apply(BatchOf(tree.name, change));
    if (accepted(reply.status())) record(*reply, change, reply->node());
  } else {
    const auto stream = client.Edit(tree.name);
    v1::EditRequest request;
    request.mutable_operations()->Assign(change.begin(), change.end());
    v1::EditResponse response;
    ASSERT_TRUE(stream->Send(request) && stream->Receive(response));
    for (int i = 0; i < response.results_size(); ++i) {
      const v1::Result& result = response.results(i);
      if (!result.has_error()) record(result, {change[i]}, result.node());
      EXPECT_THAT(result.error().code(), ::testing::AnyOf("", "NOT_FOUND"));
    }
  }
}

void UseOwn(const Client& client, const std::string& name,
            std::mt19937_64& random) {
  TreeModel model(TreeShape::kRandom, 10, true, random);
  ASSERT_OK(model.Install(client, name));
  for (int i = 0; i < 3; ++i) {
    ASSERT_OK(client.Apply(BatchOf(name, model.MakeRandomChange(2, random))));
  }
  EXPECT_EQ(StateOf(client, name), model.State());
  ASSERT_OK(client.Drop(name));
  ASSERT_OK(client.RemoveLanguage(name));
}

// All make, edit and drop a string of one name. `alive` counts makes less
// drops.
void Contend(const Client& client, std::atomic<int>& alive) {
  const absl::Status made = LoadText(client, "text", "digits", "1").status();
  EXPECT_TRUE(made.ok() || absl::IsAlreadyExists(made)) << made;
  const absl::Status edited = Prepend(client, "2").status();
  EXPECT_TRUE(edited.ok() || absl::IsNotFound(edited)) << edited;
  EXPECT_OK(client.List());
  const absl::Status dropped = client.Drop("text");
  EXPECT_TRUE(dropped.ok() || absl::IsNotFound(dropped)) << dropped;
  alive += (made.ok() ? 1 : 0) - (dropped.ok() ? 1 : 0);
}

void CheckHistory(SharedTree& tree) {
  TreeModel& model = *tree.model;
  const uint64_t last = tree.Latest();
  EXPECT_GT(last, 50);
  for (const auto& changes : tree.watched) ASSERT_EQ(changes.size(), last);
  for (uint64_t revision = 1; revision <= last; ++revision) {
    SCOPED_TRACE(absl::StrCat(tree.name, " at revision ", revision));
    const auto [begin, end] = tree.answers.equal_range(revision);
    Change change;
    for (auto answer = begin; answer != end; ++answer) {
      if (answer->second.change.empty()) continue;
      model.Apply(change = answer->second.change);
      EXPECT_EQ(answer->second.node, model.added());
      EXPECT_EQ(answer->second.valid, model.IsValid());
    }
    ASSERT_EQ(model.revision(), revision);
    for (auto answer = begin; answer != end; ++answer) {
      if (!answer->second.change.empty()) continue;
      EXPECT_EQ(answer->second.valid, model.IsValid(answer->second.node));
    }
    for (const auto& changes : tree.watched) {
      const v1::WatchResponse& seen = changes[revision - 1];
      EXPECT_EQ(seen.revision(), revision);
      EXPECT_EQ(seen.valid(), model.IsValid());
      EXPECT_EQ(
          BatchOf("", {seen.operations().begin(), seen.operations().end()})
              .SerializeAsString(),
          BatchOf("", change).SerializeAsString());
    }
  }
}

TEST(Clients, ThirtyTwoAgreeWithTheModel) {
  SCOPED_TRACE(::testing::Message() << "seed " << BaseSeed());
  std::mt19937_64 seeds(BaseSeed());
  const TempFolder data;
  TestServer server({"--data-dir", data.Path(), "--snapshot-after", "40"});
  AddDigits(server.client());
  std::atomic<int> alive = 1;
  std::array<SharedTree, kSharedDocuments> trees;
  for (size_t i = 0; i < trees.size(); ++i) {
    trees[i].name = absl::StrCat("shared", i);
    trees[i].model.emplace(TreeShape::kRandom, 30, true, seeds);
    ASSERT_OK(trees[i].model->Install(server.client(), trees[i].name));
  }

  const int steps = LongRun() ? 600 : 100;
  std::atomic<int> watching = 0;
  std::vector<std::thread> clients;
  clients.reserve(kClients);
  for (int id = 0; id < kWatchers; ++id) {
    clients.emplace_back([&, id] {
      SharedTree& tree = trees[id / 2];
      v1::WatchRequest request;
      request.set_document(tree.name);
      request.set_from_revision(1);
      const absl::Status end =
          Client({server.address()}).Watch(request, [&](const auto& change) {
            if (change.revision() == 1) ++watching;
            tree.watched[id % 2].push_back(change);
            return true;
          });
      EXPECT_REFUSED(end, kNotFound, "dropped");
    });
  }
  EXPECT_TRUE(Soon([&] { return watching == kWatchers; }));
  for (int id = kWatchers; id < kClients; ++id) {
    clients.emplace_back([&, id, seed = seeds()] {
      std::mt19937_64 random(seed);
      const Client client({server.address()});
      for (int step = 0; step < steps; ++step) {
        if (const uint64_t kind = random() % 20; kind == 0) {
          UseOwn(client, absl::StrCat("own", id), random);
        } else if (kind == 1) {
          Contend(client, alive);
        } else {
          UseShared(client, trees[random() % trees.size()], random);
        }
        // The last three drop the shared trees under the others' hands.
        if (const size_t mine = kClients - 1 - id;
            mine < trees.size() && step == steps * 3 / 4) {
          EXPECT_TRUE(Soon([&] { return trees[mine].Latest() > 50; }));
          EXPECT_OK(client.Drop(trees[mine].name));
        }
      }
    });
  }
  for (std::thread& client : clients) client.join();

  for (SharedTree& tree : trees) CheckHistory(tree);
  EXPECT_EQ(server.client().List().value().documents_size(), alive);
}

TEST(Clients, EditsGoOnThroughEachPhaseOfALargeLoad) {
  const TempFolder data;
  TestServer server({"--data-dir", data.Path()});
  AddDigits(server.client());
  std::string xml = "<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b ANY>]><a>";
  for (int i = 0; i < 400'000; ++i) xml += "<b>some text</b>";

  std::atomic<int> edits = 0;
  std::atomic<bool> loaded = false;
  std::thread editor([&] {
    const Client client({server.address()});
    while (!loaded && edits < 10'000'000) {
      EXPECT_OK(Prepend(client, "1"));
      ++edits;
    }
  });
  v1::LoadRequest header;
  header.set_document("large");
  int reads = 0;
  int edits_before = 0;
  EXPECT_OK(server.client().Load(header, [&]() -> std::string_view {
    if (++reads == 1) return xml;
    edits_before = edits;
    EXPECT_TRUE(Soon([&] { return edits > edits_before + 100; }));
    edits_before = edits;
    return reads == 2 ? "</a>" : "";
  }));
  // While the hierarchy was built and the snapshot written.
  EXPECT_GT(edits - edits_before, 10);
  loaded = true;
  editor.join();
}

}  // namespace
}  // namespace hedgerow::testing
