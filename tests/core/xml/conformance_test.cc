// Public test suites, and real documents beside libxml2 and jing.

#include <libxml/c14n.h>
#include <libxml/parser.h>
#include <libxml/valid.h>

#include <random>

#include "absl/strings/str_format.h"
#include "core/xml/parser.h"
#include "tests/core/xml/corpus.h"

namespace hedgerow::testing {
namespace {

using LibxmlDocument = std::unique_ptr<xmlDoc, void (*)(xmlDoc*)>;
constexpr int kWithDtd =
    XML_PARSE_DTDLOAD | XML_PARSE_DTDATTR | XML_PARSE_NOENT;

LibxmlDocument ParseWithLibxml(const std::string& text, const std::string& path,
                               int options) {
  return {
      xmlReadMemory(
          text.data(), static_cast<int>(text.size()), path.c_str(), nullptr,
          options | XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING),
      xmlFreeDoc};
}

// Empty if libxml2 cannot give it.
std::string CanonicalForm(const std::string& text, const std::string& path) {
  const xml::ErrorScope silence(nullptr, [](void*, xmlError*) {});
  const LibxmlDocument document = ParseWithLibxml(text, path, kWithDtd);
  xmlChar* bytes = nullptr;
  xmlC14NDocDumpMemory(document.get(), nullptr, XML_C14N_1_0, nullptr, 1,
                       &bytes);
  std::string form(xml::View(bytes));
  xmlFree(bytes);
  return form;
}

class Conformance : public ::testing::TestWithParam<const char*> {};

TEST_P(Conformance, EveryRowGetsItsVerdictAndKeepsItsCanonicalForm) {
  if (!CorporaFolder()) GTEST_SKIP() << "HEDGEROW_CORPORA is not set";
  size_t compared = 0;
  const std::vector<CorpusRow> rows = CorpusRows(GetParam());
  for (const CorpusRow& row : rows) {
    SCOPED_TRACE(row.input + " " + row.language);
    if (row.input.empty()) {
      const absl::Status status = CompileFile(row.language).status();
      EXPECT_EQ(status.ok(), row.expected == "valid") << status;
      EXPECT_EQ(FaultOf(status) == Fault::kBadLanguage,
                row.expected == "bad-schema");
      continue;
    }
    const auto loaded = LoadRow(row);
    if (row.expected == "malformed" || !loaded.ok()) {
      EXPECT_EQ(row.expected, "malformed") << loaded.status();
      EXPECT_EQ(FaultOf(loaded.status()), Fault::kUnreadableDocument);
      continue;
    }
    Document& document = **loaded;
    EXPECT_EQ(document.first_outcome().valid, row.expected == "valid");
    EXPECT_EQ(Must(document.Explain(1)).empty(), row.expected == "valid");
    std::string snapshot;
    ASSERT_OK(document.Snapshot(snapshot));
    EXPECT_EQ(
        Must(RestoreDocument(Must(CompileFile(row.language)), snapshot, {}))
            ->first_outcome()
            .valid,
        row.expected == "valid");
    const std::string form = CanonicalForm(FileBytes(row.input), row.input);
    if (form.empty()) continue;
    EXPECT_TRUE(CanonicalForm(Exported(document), row.input) == form);
    ++compared;
  }
  EXPECT_GT(compared, rows.size() / 3);
}

INSTANTIATE_TEST_SUITE_P(Sets, Conformance,
                         ::testing::Values("xmlconf", "relaxng", "documents"));

// Edits of every kind, made of the document's own names and values.
class RandomEditor {
 public:
  RandomEditor(Document& document, const xmlDoc& original)
      : document_(document) {
    Collect(*xmlDocGetRootElement(&original));
  }

  // Returns the verdict.
  bool Edit() {
    for (;;) {
      const auto outcome = document_.Apply(Pick());
      if (outcome.ok()) return outcome->valid;
    }
  }

 private:
  struct Attribute {
    uint64_t node;
    std::string name;
    std::string value;
  };

  static std::string Qualified(const xmlNs* ns, const xmlChar* name) {
    const std::string_view prefix = ns == nullptr ? "" : xml::View(ns->prefix);
    return absl::StrFormat("%s%s%s", prefix, prefix.empty() ? "" : ":",
                           xml::View(name));
  }
  void Collect(const xmlNode& node) {
    names_.push_back(Qualified(node.ns, node.name));
    for (const xmlAttr* each = node.properties; each != nullptr;
         each = each->next) {
      attributes_.push_back(
          {names_.size(), Qualified(each->ns, each->name),
           std::string(each->children == nullptr
                           ? ""
                           : xml::View(each->children->content))});
    }
    const uint64_t number = names_.size();
    for (const xmlNode* child = node.children; child != nullptr;
         child = child->next) {
      if (child->type != XML_ELEMENT_NODE) continue;
      parents_.push_back(number);
      Collect(*child);
    }
  }
  bool Coin() { return random_() % 2 == 0; }
  template <typename T>
  T Any(const std::vector<T>& items) {
    return items[random_() % items.size()];
  }

  Operation Pick() {
    const uint64_t node = 2 + random_() % parents_.size();
    const uint64_t parent = parents_[node - 2];
    const Attribute attribute = Any(attributes_);
    const auto fitting = document_.Suggest(parent, node);
    const std::string name = fitting.ok() && !fitting->empty() && Coin()
                                 ? Any(*fitting)
                                 : Any(names_);
    return Any<Operation>({
        op::RelabelNode{node, name},
        op::AddChild{.parent = parent, .before = node, .label = name},
        op::AddChild{
            .parent = node,
            .xml = absl::StrFormat("<%s>x<%s/></%s>", name, Any(names_), name)},
        op::DeleteNode{node},
        op::SetAttribute{Coin() ? node : attribute.node, attribute.name,
                         Coin() ? attribute.value : Any(attributes_).value},
        op::RemoveAttribute{attribute.node, attribute.name},
        op::SetText{node, Coin(), Any<std::string>({"", " \n", "a < b", "12"})},
    });
  }

  Document& document_;
  std::mt19937_64 random_{BaseSeed()};
  std::vector<std::string> names_;
  std::vector<uint64_t> parents_;  // From node 2 on.
  std::vector<Attribute> attributes_;
};

// Another validator's verdicts on several texts.
using Judge = std::function<std::vector<bool>(const std::vector<std::string>&)>;

// Half of the edits are valid and stay; the others are undone. One that comes
// after its half is full does not count.
void CompareUnderEdits(const CorpusRow& row, const xmlDoc& original, int edits,
                       const Judge& judge) {
  SCOPED_TRACE(absl::StrFormat("%s, seed %d", row.input, BaseSeed()));
  constexpr size_t kMostBytesAtOnce = 200'000'000;
  const auto document = Must(LoadRow(row));
  RandomEditor editor(*document, original);
  std::vector<std::string> texts;
  std::vector<bool> ours;
  int valid_count = 0;
  for (int edit = 1; edit <= edits; ++edit) {
    ASSERT_OK(document->Begin());
    bool valid = editor.Edit();
    for (int tries = 0;
         (valid ? valid_count : edit - 1 - valid_count) == edits / 2; ++tries) {
      ASSERT_LT(tries, 1000) << "no edit gives the other verdict";
      ASSERT_OK(document->Rollback());
      ASSERT_OK(document->Begin());
      valid = editor.Edit();
    }
    ASSERT_EQ(Must(document->Explain(1)).empty(), valid) << edit;
    valid_count += valid ? 1 : 0;
    ours.push_back(valid);
    texts.push_back(Exported(*document));
    ASSERT_OK(valid ? document->Commit() : document->Rollback());
    ASSERT_TRUE(After(*document, op::QueryWhole{})) << edit;
    if (edit < edits && texts.size() * texts[0].size() < kMostBytesAtOnce)
      continue;
    const std::vector<bool> theirs = judge(texts);
    for (size_t i = 0; i < ours.size(); ++i) {
      EXPECT_EQ(ours[i], theirs[i]) << "edit " << edit - ours.size() + i + 1;
    }
    texts.clear();
    ours.clear();
  }
}

void CompareWithLibxml(const CorpusRow& row, int edits) {
  const xml::ErrorScope silence(nullptr, [](void*, xmlError*) {});
  const LibxmlDocument original = ParseWithLibxml(
      FileBytes(row.input), row.input, XML_PARSE_DTDLOAD | XML_PARSE_NOENT);
  xmlDtd* dtd = original->extSubset != nullptr ? original->extSubset
                                               : original->intSubset;
  CompareUnderEdits(
      row, *original, edits, [&](const std::vector<std::string>& texts) {
        std::vector<bool> verdicts;
        for (const std::string& text : texts) {
          xmlValidCtxt* context = xmlNewValidCtxt();
          verdicts.push_back(
              xmlValidateDtd(context, ParseWithLibxml(text, row.input, 0).get(),
                             dtd) == 1);
          xmlFreeValidCtxt(context);
        }
        return verdicts;
      });
}

TEST(RealDocuments, TheMimeDatabaseAgreesWithLibxml) {
  CompareWithLibxml({"/usr/share/mime/packages/freedesktop.org.xml"},
                    LongRun() ? 100 : 40);
}

TEST(RealDocuments, DtdVerdictsAgreeWithLibxml) {
  if (!CorporaFolder()) GTEST_SKIP() << "HEDGEROW_CORPORA is not set";
  for (const CorpusRow& row : CorpusRows("documents")) {
    if (!row.language.ends_with(".rng"))
      CompareWithLibxml(row, LongRun() ? 1000 : 60);
  }
}

TEST(RealDocuments, RelaxNgVerdictsAgreeWithJing) {
  if (!CorporaFolder()) GTEST_SKIP() << "HEDGEROW_CORPORA is not set";
  if (!std::filesystem::exists("/usr/bin/jing"))
    GTEST_SKIP() << "jing is not installed";
  for (const CorpusRow& row : CorpusRows("documents")) {
    if (!row.language.ends_with(".rng")) continue;
    const auto jing = [&](const std::vector<std::string>& texts) {
      const ScratchFolder folder;
      std::string command = "jing '" + row.language + "'";
      for (size_t i = 0; i < texts.size(); ++i) {
        command +=
            " '" + folder.Write(absl::StrFormat("%d.xml", i), texts[i]) + "'";
      }
      command += " >'" + folder.Path("report") + "' 2>&1";
      EXPECT_NE(std::system(command.c_str()), -1);
      const std::string report = FileBytes(folder.Path("report"));
      std::vector<bool> verdicts;
      for (size_t i = 0; i < texts.size(); ++i) {
        verdicts.push_back(report.find(absl::StrFormat("/%d.xml:", i)) ==
                           std::string::npos);
      }
      return verdicts;
    };
    CompareUnderEdits(
        row, *ParseWithLibxml(FileBytes(row.input), row.input, XML_PARSE_NOENT),
        LongRun() ? 1000 : 30, jing);
  }
}

}  // namespace
}  // namespace hedgerow::testing
