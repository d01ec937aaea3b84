// Each limit from both sides.

#include <climits>
#include <string>
#include <vector>

#include "absl/time/clock.h"
#include "client/files.h"
#include "core/base/cancellation.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "server/registry.h"
#include "tests/server/samples.h"

namespace hedgerow::testing {
namespace {

TEST(Limits, DocumentSize) {
  TestServer server({"--in-memory", "--max-document-size", "1K"});
  const Client& client = server.client();
  AddDigits(client, std::string(1023, '1'));
  EXPECT_OK(LoadText(client, "full", "digits", std::string(1024, '1')));
  EXPECT_REFUSED(LoadText(client, "over", "digits", std::string(1025, '1')),
                 kResourceExhausted, "--max-document-size");
  EXPECT_OK(Prepend(client, "é"));
  EXPECT_REFUSED(Prepend(client, "1"), kResourceExhausted,
                 "--max-document-size");
  EXPECT_OK(client.Apply(BatchOf(
      "text", {Op(R"({"delete": {"range": {"end": 2}}})"), PrependOp("12")})));
}

TEST(Limits, BatchSize) {
  TestServer server({"--in-memory", "--max-batch-size", "3"});
  AddDigits(server.client());
  EXPECT_OK(server.client().Apply(BatchOf("text", Change(3, PrependOp("0")))));
  EXPECT_REFUSED(
      server.client().Apply(BatchOf("text", Change(4, PrependOp("0")))),
      kResourceExhausted, "--max-batch-size");
  EXPECT_EQ(Exported(server.client(), "text"), "000123");
}

TEST(Limits, MessageSize) {
  TestServer server({"--in-memory", "--max-message-size", "128K"});
  AddDigits(server.client(), std::string(500'000, '1'));
  v1::InsertRequest request = PrependOp(std::string(100'000, '1')).insert();
  request.set_document("text");
  request.mutable_text()->append(131'072 - request.ByteSizeLong(), '1');
  EXPECT_OK(server.client().Insert(request));
  request.mutable_text()->push_back('1');
  EXPECT_REFUSED(server.client().Insert(request), kResourceExhausted, "131072");
}

TEST(Limits, States) {
  const auto add = [](const TestServer& server) {
    return AddLanguageText(server.client(), "fifty", ".regex", "a{50}");
  };
  const uint64_t states = add(TestServer()).value().language().states();
  const auto allowing = [](uint64_t limit) {
    return Words{"--in-memory", "--max-states", std::to_string(limit)};
  };
  EXPECT_OK(add(TestServer(allowing(states))));
  EXPECT_REFUSED(add(TestServer(allowing(states - 1))), kResourceExhausted,
                 "--max-states");
}

TEST(Limits, Streams) {
  TestServer server({"--in-memory", "--max-streams", "2"});
  const Client& client = server.client();
  AddDigits(client);
  const auto is_served = [](EditStream& stream) {
    v1::EditResponse response;
    stream.Send({});
    return stream.Receive(response);
  };
  const auto first = client.Edit("text");
  EXPECT_TRUE(is_served(*first));
  auto second = client.Edit("text");
  EXPECT_TRUE(is_served(*second));
  const auto third = client.Edit("text");
  EXPECT_FALSE(is_served(*third));
  EXPECT_REFUSED(third->Finish(), kResourceExhausted, "--max-streams");
  EXPECT_OK(Prepend(client, "1"));
  second.reset();
  EXPECT_TRUE(Soon([&] { return is_served(*client.Edit("text")); }));
}

TEST(Limits, Memory) {
  TestServer server({"--in-memory", "--max-memory", "16M"});
  const Client& client = server.client();
  AddDigits(client);
  const std::string large(6'000'000, '1');
  EXPECT_OK(LoadText(client, "first", "digits", large));
  EXPECT_REFUSED(LoadText(client, "second", "digits", large + large),
                 kResourceExhausted, "memory");

  const std::string piece(100'000, '1');
  int pieces = 0;
  while (pieces < 200 && Prepend(client, piece).ok()) ++pieces;
  EXPECT_GT(pieces, 10);
  EXPECT_REFUSED(Prepend(client, piece), kResourceExhausted, "--max-memory");
  EXPECT_EQ(client.Describe("text").value().size(), 3 + pieces * piece.size());
  EXPECT_OK(client.Apply(
      BatchOf("text", {Op(R"({"delete": {"range": {"end": 1}}})")})));
  EXPECT_OK(client.Drop("first"));
  EXPECT_OK(Prepend(client, piece));
}

TEST(Limits, MemoryFreedByOneDocumentServesAnother) {
  TestServer server({"--in-memory", "--max-memory", "16M"});
  const Client& client = server.client();
  ASSERT_OK(AddLanguageText(client, "digits", ".regex", "[0-9]*"));
  constexpr size_t kLarge = 10'000'000;
  ASSERT_OK(LoadText(client, "first", "digits", std::string(kLarge, '1')));
  ASSERT_OK(LoadText(client, "text", "digits", ""));
  ASSERT_OK(
      LoadText(client, "tree", "", "<!DOCTYPE a [<!ELEMENT a ANY>]><a/>"));
  ASSERT_OK(client.Drop("first"));
  const std::string piece(500'000, '1');
  for (int i = 0; i < 14; ++i) ASSERT_OK(Prepend(client, piece)) << i;
  ASSERT_OK(client.Drop("text"));
  for (int i = 0; i < 14; ++i) {
    ASSERT_OK(client.Apply(
        BatchOf("tree", {Op(R"({"addChild": {"parent": 1, "xml": "<a>)" +
                            piece + R"(</a>"}})")})))
        << i;
  }
}

TEST(Limits, DeletingASubtreeMakesRoom) {
  TestServer server({"--in-memory", "--max-memory", "16M"});
  const Client& client = server.client();
  std::string xml = "<!DOCTYPE a [<!ELEMENT a ANY>]><a><a>";
  for (int i = 0; i < 10'000; ++i)
    xml += "<a>" + std::string(1000, 'x') + "</a>";
  ASSERT_OK(LoadText(client, "tree", "", xml + "</a></a>"));
  const v1::ApplyRequest write =
      BatchOf("tree", {Op(R"({"setText": {"node": 1, "text": ")" +
                          std::string(2'000'000, 'x') + R"("}})")});
  EXPECT_REFUSED(client.Apply(write), kResourceExhausted, "--max-memory");
  ASSERT_OK(client.Apply(BatchOf("tree", {Op(R"({"delete": {"node": 2}})")})));
  EXPECT_OK(client.Apply(write));
}

TEST(Limits, ARestartFindsTheRoomThatADeletionMade) {
  const TempFolder data;
  const Words flags = {"--data-dir", data.Path(), "--max-memory", "16M"};
  std::string xml = "<!DOCTYPE a [<!ELEMENT a ANY>]><a><a>";
  for (int i = 0; i < 13'000; ++i)
    xml += "<a>" + std::string(1000, 'x') + "</a>";
  std::string exported;
  {
    TestServer server(flags);
    const Client& client = server.client();
    ASSERT_OK(LoadText(client, "tree", "", xml + "</a></a>"));
    ASSERT_OK(
        client.Apply(BatchOf("tree", {Op(R"({"delete": {"node": 2}})")})));
    const v1::ApplyRequest add =
        BatchOf("tree", {Op(R"({"addChild": {"parent": 1, "xml": "<a>)" +
                            std::string(1'500'000, 'x') + R"(</a>"}})")});
    for (int i = 0; i < 3; ++i) ASSERT_OK(client.Apply(add)) << i;
    exported = Exported(client, "tree");
    server.Stop(SIGKILL);
  }
  EXPECT_TRUE(Exported(TestServer(flags).client(), "tree") == exported);
}

TEST(Limits, ARollbackOfAStringNeedsNoRoom) {
  const auto language = CompileLanguage({"digits.regex", "[0-9]*"}, "");
  for (const char* algorithm :
       {"rope", "zones", "earley", "vpl", "dcfl", "cfl"}) {
    SCOPED_TRACE(algorithm);
    const auto text = CreateDocument(*language, "", {.algorithm = algorithm});
    ASSERT_OK(text);
    Document& document = **text;
    ASSERT_OK(document.Apply(op::Insert{0, "12345"}));
    ASSERT_OK(document.Begin());
    ASSERT_OK(document.Apply(op::DeleteRange{{1, 5}}));
    document.SetMemoryBudget(1);
    EXPECT_OK(document.Rollback());
    EXPECT_EQ(document.Describe().size, 5);
    EXPECT_REFUSED(document.Apply(op::Insert{0, std::string(9999, '1')}),
                   kResourceExhausted, "memory budget");
  }
}

TEST(Limits, GrowingTablesCountAtOnce) {
  TestServer server({"--in-memory", "--max-memory", "2M"});
  const Client& client = server.client();
  ASSERT_OK(AddLanguageText(client, "digits", ".regex", "[0-9]*"));
  const Words names = {"a", "b", "c", "d", "e"};
  for (const std::string& name : names) {
    ASSERT_EQ(
        server
            .Run({"create", name, "--language", "digits", "--algorithm", "vpl"})
            .status,
        0);
  }
  uint64_t total = 0;
  for (const std::string& name : names) {
    const v1::ApplyRequest more =
        BatchOf(name, {PrependOp(std::string(50, '1'))});
    absl::Status status;
    while (status.ok()) status = client.Apply(more).status();
    EXPECT_REFUSED(status, kResourceExhausted, "memory");
  }
  for (const std::string& name : names)
    total += client.Describe(name).value().memory_bytes();
  EXPECT_LE(total, 2 << 20);
  EXPECT_GT(total, 1 << 20);
}

TEST(Limits, ADocumentThatIsStillLoadingSaysSo) {
  const auto registry = server::Registry::Open({}, nullptr).value();
  int reads = 0;
  ASSERT_OK(registry->Load([&](v1::LoadRequest& request) {
    request.set_document("slow");
    request.set_data("<a/>");
    if (++reads == 1) return true;
    EXPECT_REFUSED(registry->Find("slow"), kNotFound, "still being loaded");
    return false;
  }));
  EXPECT_OK(registry->Find("slow"));
}

TEST(Limits, TheDefaultsAdmit200Megabytes) {
  if (!LongRun()) GTEST_SKIP() << "part of the long run";
  const TempFolder data;
  TestServer server({"--data-dir", data.Path()});
  std::string xml =
      "<!DOCTYPE list [<!ELEMENT list (item*)><!ELEMENT item "
      "(#PCDATA)>]><list>";
  while (xml.size() < (size_t{200} << 20)) {
    xml += "<item>an entry of ordinary length</item>\n";
  }
  const auto loaded = LoadText(server.client(), "large", "", xml + "</list>");
  ASSERT_OK(loaded);
  EXPECT_TRUE(loaded->valid());
}

TEST(Limits, ADeadlineOrAFailedReadEndsALoadAndFreesItsName) {
  TestServer server;
  AddDigits(server.client());
  v1::LoadRequest header;
  header.set_document("slow");
  header.set_language("digits");
  const Client hasty(
      {.address = server.address(), .timeout = absl::Milliseconds(100)});
  int reads = 0;
  const auto endless = hasty.Load(header, [&] {
    absl::SleepFor(absl::Milliseconds(5));
    return std::string_view(++reads < 2000 ? "123" : "");
  });
  EXPECT_REFUSED(endless, kDeadlineExceeded, "");

  reads = 0;
  const auto failing = [&]() -> absl::StatusOr<std::string_view> {
    if (++reads % 2 == 1) return "123";
    return absl::DataLossError("bad disk");
  };
  header.set_document("torn");
  EXPECT_REFUSED(server.client().Load(header, failing), kDataLoss, "bad disk");
  EXPECT_OK(LoadText(server.client(), "torn", "digits", "1"));
  EXPECT_TRUE(Soon(
      [&] { return LoadText(server.client(), "slow", "digits", "1").ok(); }));
}

TEST(Limits, CancellationEndsALoadUnderEachAlgorithm) {
  struct Case {
    const char* algorithm;
    const char* language;
    std::string text;
  };
  std::string tree;
  for (int i = 0; i < 50'000; ++i) tree += "<true/>";
  const std::string nested = std::string(12, '(') + std::string(12, ')');
  for (const auto& [algorithm, file, text] : std::vector<Case>{
           {"zones", "true-formulas.json", "<and>" + tree + "</and>"},
           {"zones", "brackets.json", std::string(50'000, 'x')},
           {"rope", "brackets.json", std::string(8'000'000, 'x')},
           {"earley", "palindromes.abnf", std::string(1500, 'a')},
           {"vpl", "brackets.json", nested},
           {"dcfl", "brackets.json", nested},
           {"cfl", "palindromes.abnf", std::string(12, 'a')}}) {
    SCOPED_TRACE(std::string(algorithm) + " under " + file);
    const auto language =
        CompileLanguage(
            ReadLanguageFiles(
                SourcePath(std::string("examples/languages/") + file))
                .value(),
            "")
            .value();
    const auto questions = [&, name = algorithm, bytes = text](int patience) {
      const auto loader = StartLoad(language, {}, {.algorithm = name}).value();
      EXPECT_OK(loader->Feed(bytes));
      int asked = 0;
      const CancellationScope scope([&] { return ++asked > patience; });
      const absl::Status status = loader->Finish().status();
      EXPECT_EQ(absl::IsCancelled(status), asked > patience) << status;
      return asked;
    };
    const int all = questions(INT_MAX);
    ASSERT_GE(all, 5);
    for (const int patience : {0, all / 2, all - 1}) {
      EXPECT_LE(questions(patience), patience + 2);
    }
  }
}

TEST(Limits, CancellationEndsACompile) {
  const auto registry = server::Registry::Open({}, nullptr).value();
  v1::AddLanguageRequest request;
  request.set_name("slow");
  request.mutable_file()->set_name("slow.regex");
  request.mutable_file()->set_content("[ab]*a[ab]{12}");
  // How often a compile asks shows how far it got.
  const auto questions = [&](int patience) {
    int asked = 0;
    const CancellationScope scope([&] { return ++asked > patience; });
    const absl::Status status = registry->AddLanguage(request).status();
    EXPECT_EQ(absl::IsCancelled(status), asked > patience) << status;
    return asked;
  };
  EXPECT_LT(questions(10), 20);
  EXPECT_EQ(registry->ListLanguages().languages_size(), 0);
  EXPECT_GT(questions(INT_MAX), 1000);
}

// A DTD or a RELAX NG schema that is one content model of about `parts` states.
v1::AddLanguageRequest OneLongModel(const std::string& ending, int parts) {
  const bool is_dtd = ending == ".dtd";
  std::string text =
      is_dtd ? "<!ELEMENT a (a"
             : "<element name='a' xmlns='http://relaxng.org/ns/structure/1.0'>";
  for (int i = 0; i < parts; ++i) {
    text += is_dtd ? ", a?"
                   : "<optional><text/></optional><element "
                     "name='b'><empty/></element>";
  }
  v1::AddLanguageRequest request;
  request.set_name("long");
  request.mutable_file()->set_name("long" + ending);
  request.mutable_file()->set_content(text + (is_dtd ? ")>" : "</element>"));
  return request;
}

TEST(Limits, CancellationEndsACompileWithinOneContentModel) {
  const auto registry = server::Registry::Open({}, nullptr).value();
  const auto questions = [&](int patience) {
    int asked = 0;
    const CancellationScope scope([&] { return ++asked > patience; });
    const absl::Status status =
        registry->AddLanguage(OneLongModel(".dtd", 1000)).status();
    EXPECT_EQ(status.code(), asked > patience ? absl::StatusCode::kCancelled
                                              : absl::StatusCode::kOk)
        << status;
    return asked;
  };
  EXPECT_LT(questions(5), 10);
  EXPECT_GT(questions(INT_MAX), 50);
}

TEST(Limits, StatesStopASchemasCompileEarly) {
  const auto add = [](uint64_t limit, const v1::AddLanguageRequest& request) {
    return server::Registry::Open({.limits = {.max_states = limit}}, nullptr)
        .value()
        ->AddLanguage(request);
  };
  for (const char* ending : {".dtd", ".rng"}) {
    const uint64_t states =
        add(INT_MAX, OneLongModel(ending, 100)).value().states();
    EXPECT_OK(add(states, OneLongModel(ending, 100)));
    EXPECT_REFUSED(add(states - 1, OneLongModel(ending, 100)),
                   kResourceExhausted, "--max-states");
  }
  // It has counted no further than it had to.
  EXPECT_THAT(add(10, OneLongModel(".rng", 100)).status().ToString(),
              ::testing::ContainsRegex("would be 1[1-9], "));

  const TestServer server({"--in-memory", "--max-states", "10"});
  const auto load = [&](int parts) {
    return LoadText(server.client(), "own", "",
                    "<!DOCTYPE a [" +
                        OneLongModel(".dtd", parts).file().content() +
                        "]><a/>");
  };
  EXPECT_REFUSED(load(100), kResourceExhausted, "--max-states");
  EXPECT_OK(load(2));
}

TEST(Limits, WrongFlagsAreRefused) {
  for (const Words& flag : std::vector<Words>{{"--max-memory", "lots"},
                                              {"--max-memory", "-1"},
                                              {"--max-message-size", "1K"},
                                              {"--max-streams", "0"},
                                              {"--max-streams", "-1"},
                                              {"--token-file", ""},
                                              {"--log-level", "loud"}}) {
    EXPECT_THAT(StartRefusal({"--in-memory", "--listen", "127.0.0.1:0", flag[0],
                              flag[1]}),
                ::testing::HasSubstr(flag[0]));
  }
}

}  // namespace
}  // namespace hedgerow::testing
