#include "tests/bench/xml/subjects.h"

#include <cstdio>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/bench/xml/libxml.h"
#include "tests/core/xml/corpus.h"

namespace hedgerow::bench {
namespace {

// Stand-ins for a copy's suffix.
constexpr const char* kIdMark = "@ID@";
constexpr const char* kReferenceMark = "@REFERENCE@";

void MarkIds(const std::vector<xmlNode*>& run) {
  std::set<std::string> ids;
  const auto mark = [](xmlAttr* attribute, const char* suffix) {
    xmlNodeAddContent(attribute->children, xml::Chars(suffix));
  };
  for (xmlNode* sibling : run) {
    ForEachAttribute(sibling, [&](xmlAttr* attribute) {
      if (!IsId(attribute)) return;
      ids.insert(ValueOf(attribute));
      mark(attribute, kIdMark);
    });
  }
  for (xmlNode* sibling : run) {
    ForEachAttribute(sibling, [&](xmlAttr* attribute) {
      if (IsReference(attribute) && ids.contains(ValueOf(attribute))) {
        mark(attribute, kReferenceMark);
      }
    });
  }
}

// The text before the run, that of each sibling in it, and the rest.
std::vector<std::string> CutAround(xmlDoc& tree,
                                   const std::vector<xmlNode*>& run) {
  const auto cut = [&] {
    return xmlNewDocPI(&tree, xml::Chars("cut"), nullptr);
  };
  for (xmlNode* sibling : run) xmlAddPrevSibling(sibling, cut());
  xmlAddNextSibling(run.back(), cut());
  xmlChar* text = nullptr;
  int size = 0;
  xmlDocDumpMemoryEnc(&tree, &text, &size, "UTF-8");
  std::vector<std::string> pieces =
      absl::StrSplit(reinterpret_cast<const char*>(text), "<?cut?>");
  xmlFree(text);
  return pieces;
}

size_t CountElements(xmlNode* top) {
  size_t count = 0;
  ForEachElement(top, [&](xmlNode*) { ++count; });
  return count;
}

enum class Measure { kElements, kChildren };

Grown Grow(const Subject& subject, const std::string& xpath, Measure measure,
           size_t wanted) {
  const Owned<xmlDoc> tree = ParseTree(testing::FileBytes(subject.path));
  const std::vector<xmlNode*> run = Select(*tree, xpath);
  Require(!run.empty(), subject.title + " has " + xpath);
  const bool counts_elements = measure == Measure::kElements;
  size_t size = counts_elements
                    ? CountElements(xmlDocGetRootElement(tree.get()))
                    : xmlChildElementCount(run[0]->parent);
  // The siblings by their index in the run, starting with the original ones.
  size_t siblings = run.size();
  for (; size < wanted; ++siblings) {
    size += counts_elements ? CountElements(run[siblings % run.size()]) : 1;
  }
  xmlChar* parent = xmlGetNodePath(run[0]->parent);
  Grown grown{.parent = std::string(xml::View(parent))};
  xmlFree(parent);
  MarkIds(run);
  const std::vector<std::string> pieces = CutAround(*tree, run);
  grown.text = pieces.front();
  for (size_t i = 0; i < siblings; ++i) {
    const size_t copy = i / run.size();
    const std::string suffix = copy == 0 ? "" : absl::StrCat(".", copy);
    // A last copy that is cut short refers to the original.
    const bool is_whole = copy < siblings / run.size();
    grown.text += absl::StrReplaceAll(
        pieces[1 + i % run.size()],
        {{kIdMark, suffix}, {kReferenceMark, is_whole ? suffix : ""}});
  }
  grown.text += pieces.back();
  return grown;
}

}  // namespace

std::vector<Subject> Subjects() {
  std::vector<Subject> subjects = {
      {"mime", "MIME", "/usr/share/mime/packages/freedesktop.org.xml", "",
       "/*/*", "/*/*"}};
  if (!testing::CorporaFolder()) {
    std::fputs(
        "skipped: the DocBook, TEI and JATS documents, since HEDGEROW_CORPORA "
        "is not set\n",
        stderr);
    return subjects;
  }
  const std::vector<testing::CorpusRow> rows = testing::CorpusRows("documents");
  for (Subject subject : std::vector<Subject>{
           {.key = "docbook4",
 .title = "DocBook 4",
 .body = "/*/sect1",
 .small_siblings = "/*/sect1[1]/para"},
           {.key = "docbook5",
           .title = "DocBook 5",
           .body = "/*/*[name()='section']",
           .small_siblings = "/*/*[name()!='info' and name()!='section']"},
           {.key = "tei",
           .title = "TEI",
           .body = "//*[name()='body']/*",
           .small_siblings = "(//*[@type='chapter'])[1]/*[name()!='head']"},
           {.key = "jats", .title = "JATS"}}) {
    for (const testing::CorpusRow& row : rows) {
      if (!std::filesystem::path(row.input).filename().string().starts_with(
              subject.key)) {
        continue;
      }
      subject.path = row.input;
      if (row.language.ends_with(".rng")) subject.relax_ng = row.language;
    }
    Require(!subject.path.empty(), "the corpora hold " + subject.title);
    subjects.push_back(subject);
  }
  return subjects;
}

Grown GrowBody(const Subject& subject, size_t elements) {
  return Grow(subject, subject.body, Measure::kElements, elements);
}

Grown GrowWide(const Subject& subject, size_t children) {
  return Grow(subject, subject.small_siblings, Measure::kChildren, children);
}

}  // namespace hedgerow::bench
