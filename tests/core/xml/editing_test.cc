#include <random>

#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Code = absl::StatusCode;

const char* const kBookDtd = R"(
    <!ELEMENT book (title, chapter*)> <!ELEMENT title (#PCDATA)>
    <!ELEMENT chapter (title, (p | chapter)*)> <!ELEMENT p (#PCDATA)>
    <!ELEMENT list (p+)>
    <!ATTLIST p id ID #IMPLIED to IDREF #IMPLIED>)";
const char* const kBook =
    "<book>\n<title>T</title>\n<chapter><title/><p id='a'/></chapter> "
    "<chapter><title/>\n<p to='a'>x<!--c--></p></chapter></book>";

std::unique_ptr<Document> Book() { return Load(kBook, Dtd(kBookDtd)); }

std::string SnapshotOf(Document& document) {
  std::string bytes;
  EXPECT_OK(document.Snapshot(bytes));
  return bytes;
}

TEST(Editing, ChangesTheExportAndTheVerdict) {
  const auto book = Book();
  EXPECT_FALSE(After(*book, op::DeleteNode{"/book/chapter"}));
  EXPECT_TRUE(After(*book, op::QueryNode{1U}));
  EXPECT_TRUE(After(*book, op::RemoveAttribute{8U, "to"}));
  EXPECT_TRUE(After(*book, op::SetText{8U, false, "<&]]>\r"}));
  EXPECT_FALSE(After(*book, op::SetText{8U, true, "stray"}));
  EXPECT_FALSE(After(*book, op::QueryNode{"/book/*[2]"}));
  EXPECT_TRUE(After(*book, op::QueryNode{"/book/chapter/p[1]"}));
  EXPECT_TRUE(After(*book, op::SetText{8U, true, ""}));
  const Outcome added = Must(book->Apply(
      op::AddChild{.parent = 6U,
                   .before = 8U,
                   .xml = "<chapter><title>&#233;</title></chapter>"}));
  EXPECT_EQ(added.node, 9);
  EXPECT_TRUE(added.valid);
  EXPECT_FALSE(After(*book, op::SetAttribute{10U, "x", "\"\n"}));
  EXPECT_EQ(
      Exported(*book),
      "<book>\n<title>T</title>\n <chapter><title/>\n<chapter><title "
      "x=\"&quot;&#10;\">é</title></chapter><p>&lt;&amp;]]&gt;&#13;<!--c--></p>"
      "</chapter></book>\n");
}

TEST(Editing, ARefusedEditChangesNothing) {
  const auto book = Book();
  After(*book, op::DeleteNode{3U});
  const std::string before = SnapshotOf(*book);
  for (const auto& [edit, code] : std::vector<std::pair<Operation, Code>>{
           {op::RelabelNode{4U, "p"}, Code::kNotFound},
           {op::RelabelNode{0U, "p"}, Code::kNotFound},
           {op::RelabelNode{"/book/chapter[2]", "p"}, Code::kNotFound},
           {op::RelabelNode{"/book/chapter[0]", "p"}, Code::kInvalidArgument},
           {op::RelabelNode{"book", "p"}, Code::kInvalidArgument},
           {op::RelabelNode{2U, "a b"}, Code::kInvalidArgument},
           {op::RelabelNode{2U, "x:p"}, Code::kInvalidArgument},
           {op::DeleteNode{1U}, Code::kInvalidArgument},
           {op::AddChild{.parent = 1U}, Code::kInvalidArgument},
           {op::AddChild{.parent = 1U, .before = 7U, .label = "p"},
            Code::kInvalidArgument},
           {op::AddChild{.parent = 1U, .xml = "<a><b></a>"},
            Code::kInvalidArgument},
           {op::AddChild{.parent = 1U, .xml = "<a/><b/>"},
            Code::kInvalidArgument},
           {op::SetAttribute{2U, "1", ""}, Code::kInvalidArgument},
           {op::SetAttribute{2U, "x", "\xFF"}, Code::kInvalidArgument},
           {op::SetText{2U, false, "\x01"}, Code::kInvalidArgument},
           {op::SetText{1U, true, " "}, Code::kInvalidArgument},
           {op::Insert{0, "x"}, Code::kInvalidArgument},
       }) {
    const absl::Status status = book->Apply(edit).status();
    EXPECT_EQ(status.code(), code) << status;
    EXPECT_EQ(FaultOf(status), Fault::kRequest) << status;
  }
  EXPECT_EQ(SnapshotOf(*book), before);
  EXPECT_EQ(book->revision(), 2);
}

TEST(Editing, TheFixedAlgorithmsTakeNoChangeOfShape) {
  for (const char* algorithm : {"fixed-zones", "all-pairs"}) {
    const auto book =
        Must(TryLoad(kBook, Dtd(kBookDtd), {}, {.algorithm = algorithm}));
    EXPECT_EQ(book->Apply(op::DeleteNode{3U}).status().code(),
              Code::kFailedPrecondition);
    EXPECT_EQ(
        book->Apply(op::AddChild{.parent = 1U, .label = "p"}).status().code(),
        Code::kFailedPrecondition);
    EXPECT_FALSE(After(*book, op::RelabelNode{2U, "p"}));
    EXPECT_TRUE(After(*book, op::RelabelNode{2U, "title"}));
    EXPECT_EQ(book->Describe().algorithm, algorithm);
  }
  EXPECT_THAT(TryLoad(kBook, nullptr, {}, {.algorithm = "rope"}),
              Invalid("does not take trees"));
}

TEST(Editing, PrefixesResolveInTheScopeOfTheNode) {
  const LanguagePointer language = RelaxNg(
      "<element name='r' ns='u'><zeroOrMore><element "
      "name='e'><empty/></element>"
      "</zeroOrMore></element>");
  const auto document = Must(CreateDocument(language, "r", {}));
  EXPECT_TRUE(After(*document, op::AddChild{.parent = 1U, .label = "e"}));
  EXPECT_TRUE(After(*document, op::SetAttribute{1U, "xmlns:p", "u"}));
  EXPECT_TRUE(After(*document, op::AddChild{.parent = 1U, .xml = "<p:e/>"}));
  EXPECT_FALSE(After(*document, op::SetAttribute{1U, "xmlns:p", "v"}));
  EXPECT_THAT(document->Apply(op::RemoveAttribute{1U, "xmlns:p"}),
              Invalid("p:e"));
  EXPECT_TRUE(After(*document, op::RelabelNode{3U, "e"}));
  EXPECT_EQ(Exported(*document), "<r xmlns=\"u\" xmlns:p=\"v\"><e/><e/></r>\n");
}

TEST(Editing, RelabelTakesALabelThatSuggestOffers) {
  const auto document = Load(
      "<r xmlns='u'><e><c/></e></r>",
      RelaxNg("<element name='r' ns='u'><oneOrMore><element name='x' ns='v'>"
              "<optional><element name='c' ns='u'><empty/></element>"
              "</optional></element></oneOrMore></element>"));
  EXPECT_TRUE(After(*document, op::RelabelNode{2U, "{v}x"}));
  EXPECT_THAT(Must(document->Suggest(1U, 2U)), ElementsAre("{v}x"));
}

TEST(Editing, RelabelWithANamespaceLeavesDescendantsTheirs) {
  const LanguagePointer language =
      RelaxNg("<element name='r'><empty/></element>");
  const std::string before =
      "<!DOCTYPE r [<!ATTLIST d xmlns CDATA 'z'>]>"
      R"(<r xmlns="u" xmlns:ns1="w">)";
  const std::string children = R"(<c><c/></c><ns1:c/><c xmlns="y"/>)";
  const std::string xml = before + "<e>" + children + "</e></r>";
  for (const auto& [label, wanted] :
       std::vector<std::pair<std::string, std::string>>{
           {"{u}x", "<x>" + children + "</x>"},
           {"{w}x", "<ns1:x>" + children + "</ns1:x>"},
           {"{v}x", R"(<ns2:x xmlns:ns2="v">)" + children + "</ns2:x>"},
           {"{v}p:x", R"(<p:x xmlns:p="v">)" + children + "</p:x>"},
           {"{v}ns1:x", R"(<ns2:x xmlns:ns2="v">)" + children + "</ns2:x>"},
           {"{u}d", R"(<d xmlns="u">)" + children + "</d>"},
           {"{}x", R"(<x xmlns=""><c xmlns="u"><c/></c><ns1:c xmlns="u"/>)"
                   R"(<c xmlns="y"/></x>)"},
       }) {
    const auto document = Load(xml, language);
    const std::string stored = SnapshotOf(*document);
    ASSERT_OK(document->Begin());
    After(*document, op::RelabelNode{2U, label});
    EXPECT_EQ(Exported(*document), before + wanted + "</r>\n");
    ASSERT_OK(document->Rollback());
    for (const char* wrong :
         {"{v}", "{v}a b", "{v}xmlns:x", "{http://www.w3.org/2000/xmlns/}x"}) {
      EXPECT_THAT(document->Apply(op::RelabelNode{2U, wrong}), Invalid(""));
    }
    EXPECT_EQ(SnapshotOf(*document), stored);
  }
  EXPECT_THAT(Book()->Apply(op::RelabelNode{2U, "{v}x"}),
              Invalid("is not an XML name"));
}

TEST(Editing, AnUndeclaredEntityInAValueIsKeptAndCanBeMended) {
  const std::string prolog =
      "<!DOCTYPE a SYSTEM 'gone.dtd' [<!ENTITY e '&u;&v;'>]>";
  for (const LanguagePointer& language :
       {Dtd("<!ELEMENT a (a*)><!ATTLIST a t CDATA #IMPLIED>"),
        RelaxNg("<element name='a'><zeroOrMore><element name='a'>"
                "<attribute name='t'/></element></zeroOrMore></element>")}) {
    const auto loaded =
        Load(prolog + "<a><a t='1&nbsp;2'/><a t='&e;'/></a>", language);
    const auto document =
        Must(RestoreDocument(language, SnapshotOf(*loaded), {}));
    EXPECT_EQ(Exported(*document),
              prolog + "<a><a t=\"1&nbsp;2\"/><a t=\"&u;&v;\"/></a>\n");
    const std::vector<Problem> problems = Must(document->Explain(9));
    ASSERT_EQ(problems.size(), 2);
    EXPECT_EQ(problems[0].message,
              "the entity &nbsp; in the attribute t of <a> is not declared");
    EXPECT_EQ(problems[0].node, 2);
    EXPECT_FALSE(After(*document, op::DeleteNode{3U}));
    EXPECT_TRUE(After(*document, op::SetAttribute{2U, "t", "&nbsp;"}));
    EXPECT_FALSE(
        After(*document, op::AddChild{.parent = 1U, .xml = "<a t='&u;'/>"}));
  }
}

TEST(Editing, EqualTagsAreStillJudgedByTheirScopeAndText) {
  const auto document =
      Load("<r><n>1</n><n>2</n><e/><e/></r>",
           RelaxNg("<element name='r'><zeroOrMore><choice>"
                   "<element name='n'><data type='int'/></element>"
                   "<element name='e'><empty/></element>"
                   "</choice></zeroOrMore></element>"));
  EXPECT_FALSE(After(*document, op::SetText{3U, false, "x"}));
  EXPECT_TRUE(After(*document, op::SetText{3U, false, "3"}));
  EXPECT_FALSE(After(*document, op::SetAttribute{1U, "xmlns", "u"}));
  EXPECT_FALSE(After(*document, op::QueryNode{5U}));
  EXPECT_FALSE(IsValid("<r><e/><e/><e><!--c--></e></r>",
                       Dtd("<!ELEMENT r (e*)><!ELEMENT e EMPTY>")));
}

TEST(Editing, StopsAtTheMemoryBudgetButStillUndoes) {
  const auto book =
      Must(TryLoad(kBook, Dtd(kBookDtd), {}, {.memory_budget = 1 << 20}));
  const std::string before = SnapshotOf(*book);
  ASSERT_OK(book->Begin());
  EXPECT_EQ(book->Apply(op::SetText{2U, false, std::string(1 << 20, 'x')})
                .status()
                .code(),
            Code::kResourceExhausted);
  After(*book, op::DeleteNode{3U});
  absl::Status status;
  while (status.ok()) {
    status = book->Apply(op::AddChild{.parent = 1U, .xml = "<a><b/><c/></a>"})
                 .status();
  }
  EXPECT_EQ(status.code(), Code::kResourceExhausted);
  EXPECT_EQ(book->Describe().size % 3, 2);
  ASSERT_OK(book->Rollback());
  EXPECT_EQ(SnapshotOf(*book), before);
}

TEST(Editing, RollbackAndRestoreGiveBackTheSameDocument) {
  SCOPED_TRACE(BaseSeed());
  std::mt19937_64 random(BaseSeed());
  const LoadSource source{"b.xml", "", {{"b.dtd", kBookDtd}}};
  auto book = Must(TryLoad(
      "<!DOCTYPE book SYSTEM 'b.dtd'>" + std::string(kBook), nullptr, source));
  uint64_t last = 8;
  for (int round = 0; round < 300; ++round) {
    const std::string before = SnapshotOf(*book);
    const size_t problems = Must(book->Explain(10'000)).size();
    ASSERT_OK(book->Begin());
    for (int i = 0; i < 12; ++i) {
      const uint64_t node = 1 + random() % last;
      const std::string word(1, "abc"[random() % 3]);
      const std::vector<Operation> edits = {
          op::RelabelNode{node, random() % 2 == 0 ? "p" : "chapter"},
          op::AddChild{.parent = node,
                       .xml = "<chapter> <p id='" + word + "'/>t</chapter>"},
          op::AddChild{.parent = 1U, .before = node, .label = "p"},
          op::DeleteNode{node},
          op::SetAttribute{node, "to", word},
          op::SetText{node, random() % 2 == 0, word}};
      const auto outcome = book->Apply(edits[random() % edits.size()]);
      if (outcome.ok()) last = std::max(last, outcome->node + 1);
    }
    if (round % 3 > 0) {
      ASSERT_OK(book->Rollback());
      ASSERT_EQ(SnapshotOf(*book), before);
      ASSERT_EQ(Must(book->Explain(10'000)).size(), problems);
      continue;
    }
    ASSERT_OK(book->Commit());
    auto restored = Must(RestoreDocument(nullptr, SnapshotOf(*book), {}));
    ASSERT_EQ(SnapshotOf(*restored), SnapshotOf(*book));
    ASSERT_EQ(Must(restored->Explain(10'000)).size(),
              Must(book->Explain(10'000)).size());
    if (round % 2 == 0) book = std::move(restored);
  }
}

// Five chapters of 401 nodes. Each refers to an ID of the one before.
std::string LongBook() {
  std::string xml = "<book><title/>";
  for (int i = 0; i < 5; ++i) {
    xml +=
        absl::StrFormat("<chapter><title/><p id='c%d' to='c%d'/>%s</chapter> ",
                        i, std::max(i - 1, 0),
                        Repeated("<chapter><title>t</title></chapter>\n", 199));
  }
  return xml + "</book>";
}

TEST(Editing, RollbackPutsLargeSubtreesBack) {
  SCOPED_TRACE(BaseSeed());
  std::mt19937_64 random(BaseSeed());
  const LanguagePointer language = Dtd(kBookDtd);
  const auto book = Must(TryLoad(LongBook(), language, {"test.xml"},
                                 {.mode = pram::Mode::kChecked}));
  const auto twin = Load(LongBook(), language);
  const auto edit = [&]() -> Operation {
    const uint64_t node = 5 + random() % 2100;
    const std::vector<Operation> edits = {
        op::AddChild{.parent = node, .xml = "<p>new</p>"},
        op::AddChild{.parent = 1U, .xml = "<chapter><title/></chapter>"},
        op::SetAttribute{node, "to", "c3"}, op::RemoveAttribute{node, "to"},
        op::DeleteNode{node % 401 == 3 ? node + 3 : node}};
    return edits[random() % edits.size()];
  };
  for (int round = 0; round < 20; ++round) {
    ASSERT_OK(book->Begin());
    for (int i = 0; i < 3; ++i) {
      book->Apply(edit()).IgnoreError();
      book->Apply(op::DeleteNode{3 + 401 * (random() % 5)}).IgnoreError();
    }
    ASSERT_OK(book->Rollback());
    for (int i = 0; i < 5; ++i) {
      const Operation kept = edit();
      const auto ours = book->Apply(kept);
      const auto theirs = twin->Apply(kept);
      ASSERT_EQ(ours.status(), theirs.status());
      if (ours.ok()) {
        ASSERT_EQ(ours->valid, theirs->valid);
      }
    }
    ASSERT_EQ(SnapshotOf(*book), SnapshotOf(*twin));
    ASSERT_EQ(Must(book->Explain(999)).size(), Must(twin->Explain(999)).size());
  }
}

TEST(Editing, RollbackLoadsALargeSubtreeIfThereIsRoom) {
  for (const bool has_room : {true, false}) {
    const auto book = Load(LongBook(), Dtd(kBookDtd));
    const std::string before = SnapshotOf(*book);
    const Description loaded = book->Describe();
    ASSERT_OK(book->Begin());
    ASSERT_FALSE(After(*book, op::DeleteNode{"/book/chapter[2]"}));
    if (!has_room) book->SetMemoryBudget(loaded.memory_bytes);
    const CancellationScope given_up([] { return true; });
    ASSERT_OK(book->Rollback());
    EXPECT_EQ(SnapshotOf(*book), before);
    EXPECT_TRUE(book->Describe().valid);
    EXPECT_EQ(book->Describe().zones_per_level == loaded.zones_per_level,
              has_room);
  }
}

TEST(Snapshots, KeepTheirFormat) {
  using std::string_literals::operator""s;  // NOLINT: the literal uses it.
  const std::string stored =
      "tree1\x01t\x01\x01m\x10<!ELEMENT a ANY>\x00\x82\x01\x02\x01\x01\x07\x00"
      "<!DOCTYPE a SYSTEM 'm'><a><a/></a>\n"s;
  const auto document = Must(RestoreDocument(nullptr, stored, {}));
  EXPECT_EQ(SnapshotOf(*document), stored);
  EXPECT_EQ(
      Must(document->Apply(op::AddChild{.parent = 7U, .label = "a"})).node,
      130);
}

TEST(Snapshots, KeepTheFlawsThatTheyList) {
  using std::string_literals::operator""s;  // NOLINT: the literal uses it.
  const std::string stored =
      "tree1\x01t\x00\x01\x01t\x03\x03why\x02\x01\x01\x01<a/>\n"s;
  const auto document =
      Must(RestoreDocument(Dtd("<!ELEMENT a ANY>"), stored, {}));
  EXPECT_EQ(SnapshotOf(*document), stored);
  EXPECT_EQ(Must(document->Explain(9)).at(0).message, "why");
}

TEST(Snapshots, KeepTheExportOfCdataSectionsThatADeletionJoins) {
  const auto document = Load(
      "<a><![CDATA[1]]><b/><![CDATA[]]]]><b/><![CDATA[>]]></a>", Dtd(kBookDtd));
  After(*document, op::DeleteNode{2U});
  After(*document, op::DeleteNode{3U});
  const std::string wanted = "<a><![CDATA[1]]]]><![CDATA[>]]></a>\n";
  EXPECT_EQ(Exported(*document), wanted);
  EXPECT_EQ(Exported(*Must(
                RestoreDocument(Dtd(kBookDtd), SnapshotOf(*document), {}))),
            wanted);
}

TEST(Snapshots, AndRollbacksKeepWhichElementRepeatsAnId) {
  const auto book = Book();
  After(*book, op::AddChild{.parent = 3U, .before = 5U, .xml = "<p id='a'/>"});
  const auto expect_the_newer = [](Document& document) {
    const std::vector<Problem> problems = Must(document.Explain(9));
    ASSERT_EQ(problems.size(), 1);
    EXPECT_EQ(problems[0].node, 9);
    EXPECT_THAT(problems[0].message, HasSubstr("of node 5"));
  };
  expect_the_newer(*book);
  expect_the_newer(
      *Must(RestoreDocument(Dtd(kBookDtd), SnapshotOf(*book), {})));
  ASSERT_OK(book->Begin());
  After(*book, op::DeleteNode{3U});
  ASSERT_OK(book->Rollback());
  expect_the_newer(*book);
}

TEST(Snapshots, DamageIsReportedOrHarmless) {
  const std::string stored = SnapshotOf(*Book());
  const LanguagePointer language = Dtd(kBookDtd);
  for (size_t at = 0; at + 1 < stored.size(); ++at) {
    EXPECT_EQ(
        RestoreDocument(language, stored.substr(0, at), {}).status().code(),
        Code::kDataLoss);
    for (const int bits : {1, 0x40, 0xFF}) {
      std::string damaged = stored;
      damaged[at] = static_cast<char>(damaged[at] ^ bits);
      const auto restored = RestoreDocument(language, damaged, {});
      EXPECT_TRUE(restored.ok() || absl::IsDataLoss(restored.status()))
          << restored.status();
    }
  }
}

TEST(Advice, SaysWhereWhyAndWhatWasExpected) {
  const auto book = Book();
  EXPECT_THAT(Must(book->Explain(9)), IsEmpty());
  After(*book, op::RelabelNode{7U, "p"});
  After(*book, op::DeleteNode{5U});
  const std::vector<Problem> problems = Must(book->Explain(9));
  ASSERT_EQ(problems.size(), 2);
  EXPECT_EQ(problems[0].message, "<p> is not allowed here in <chapter>");
  EXPECT_THAT(problems[0].expected, ElementsAre("title"));
  EXPECT_EQ(problems[0].path, "/book/chapter[2]/p[1]");
  EXPECT_EQ(problems[0].line, 3);
  EXPECT_EQ(problems[1].message,
            "<p> refers to the ID \"a\", which no element has");
  EXPECT_EQ(problems[1].node, 8);
  EXPECT_EQ(Must(book->Explain(1)).size(), 1);
}

TEST(Advice, BlamesTheChildThatMatchesTheWrongPatternOfItsName) {
  const auto document =
      Load("<r><v>x</v><v>y</v></r>",
           RelaxNg("<element name='r'><element name='v'><text/></element>"
                   "<element name='v'><data type='int'/></element></element>"));
  const std::vector<Problem> problems = Must(document->Explain(9));
  ASSERT_EQ(problems.size(), 1);
  EXPECT_EQ(problems[0].path, "/r/v[2]");
  EXPECT_THAT(problems[0].expected, ElementsAre("any int"));
}

TEST(Advice, SuggestsByTheSiblingsOnBothSides) {
  const auto document =
      Load("<r><b/></r>",
           RelaxNg("<element name='r'><interleave>"
                   "<optional><element name='a'><empty/></element></optional>"
                   "<optional><element name='b'><empty/></element></optional>"
                   "</interleave></element>"));
  EXPECT_THAT(Must(document->Suggest(1U, 2U)), ElementsAre("a"));
  const auto book = Book();
  EXPECT_THAT(Must(book->Suggest(3U, 4U)), IsEmpty());
  EXPECT_THAT(Must(book->Suggest(3U, std::nullopt)),
              ElementsAre("chapter", "p"));
  EXPECT_THAT(
      Must(Load("<r/>",
                Dtd("<!ELEMENT r (a, b)><!ELEMENT a ANY><!ELEMENT b ANY>"))
               ->Suggest(1U, std::nullopt)),
      ElementsAre("a"));
}

TEST(Advice, CoversTreeAutomata) {
  const std::string path = SourcePath("examples/languages/true-formulas.json");
  const auto formula = Load("<and><true/><false/></and>",
                            Must(CompileLanguage({path, FileBytes(path)}, "")));
  EXPECT_THAT(Must(formula->Explain(9)).at(0).message, HasSubstr("state F"));
  EXPECT_THAT(Must(formula->Suggest(2U, std::nullopt)), IsEmpty());
  EXPECT_EQ(Must(formula->Suggest(1U, 2U)).size(), 5);
  EXPECT_FALSE(After(*formula, op::RelabelNode{3U, "maybe"}));
  EXPECT_EQ(Must(formula->Explain(9)).at(0).node, 3);
  EXPECT_TRUE(After(*formula, op::RelabelNode{3U, "true"}));
}

TEST(LargeTrees, NoEditPaysForDepthWidthOrIds) {
  const uint64_t size = 1'000'000;
  const LanguagePointer language =
      Dtd("<!ELEMENT a (a*)><!ELEMENT b (a, a)><!ATTLIST a id ID #IMPLIED to "
          "IDREF #IMPLIED>");
  std::string pairs;
  for (uint64_t i = 0; i < size / 2; ++i) {
    pairs += absl::StrFormat("<a id='i%d'/> <a to='i%d'/> ", i, i);
  }
  for (const bool is_deep : {true, false}) {
    const std::string xml =
        is_deep ? Repeated("<a>", size) + " " + Repeated("</a>", size)
                : "<a>" + pairs + "</a>";
    const auto document = Load(xml, language);
    const auto cheap = [&](const Operation& edit) {
      const Outcome outcome = Must(document->Apply(edit));
      EXPECT_LT(outcome.metrics.work,
                document->first_outcome().metrics.work / 1000);
      return outcome.valid;
    };
    EXPECT_EQ(Exported(*document).size(), xml.size() + 1);
    EXPECT_FALSE(cheap(op::RelabelNode{1U, "b"}));
    EXPECT_TRUE(cheap(op::RelabelNode{1U, "a"}));
    EXPECT_FALSE(cheap(op::AddChild{.parent = size, .label = "c"}));
    EXPECT_EQ(Must(document->Explain(9)).size(), 1);
    if (is_deep) {
      EXPECT_TRUE(cheap(op::DeleteNode{size / 2}));
      continue;
    }
    EXPECT_FALSE(cheap(op::DeleteNode{absl::StrFormat("/a/a[%d]", size - 1)}));
    EXPECT_EQ(Must(document->Explain(9)).at(0).node, size + 1);
    EXPECT_TRUE(cheap(op::AddChild{
        .parent = 1U, .xml = absl::StrFormat("<a id='i%d'/>", size / 2 - 1)}));
  }
}

TEST(LargeTrees, MemoryIsSteadyUnderAddsAndDeletes) {
  const auto document =
      Load("<a>" + Repeated("<a/>", 3000) + "</a>", Dtd("<!ELEMENT a (a*)>"));
  const uint64_t fresh = document->Describe().memory_bytes;
  for (int i = 0; i < (LongRun() ? 1'000'000 : 30'000); ++i) {
    const uint64_t added =
        Must(document->Apply(op::AddChild{.parent = 1U, .label = "a"})).node;
    After(*document, op::DeleteNode{added - 3000});
  }
  EXPECT_LT(document->Describe().memory_bytes, 2 * fresh);
}

}  // namespace
}  // namespace hedgerow::testing
