#include <libxml/parser.h>

#include <random>
#include <vector>

#include "core/xml/parser.h"
#include "tests/bench/xml/xml_bench.h"

namespace hedgerow::bench {
namespace {

// One text, held by us and by libxml2. Every change is made to both and then
// taken back, so libxml2's recheck of one parent is the document's verdict.
// Each side runs a series by itself, so that neither empties the other's
// caches.
class Rivals {
 public:
  explicit Rivals(size_t entries) {
    const std::string text = MimeDatabase(entries);
    load_seconds = Time([&] { ours = testing::Load(text); });
    // With a file name, each error would cost libxml2 a walk over siblings.
    theirs_ = xmlReadMemory(text.data(), static_cast<int>(text.size()), nullptr,
                            nullptr, XML_PARSE_NONET);
    Collect(xmlDocGetRootElement(theirs_));
    Require(
        ours->first_outcome().valid && ours->Describe().size == nodes_.size(),
        "the database loads");
  }
  Rivals(const Rivals&) = delete;
  Rivals& operator=(const Rivals&) = delete;
  ~Rivals() {
    xmlFreeValidCtxt(context_);
    xmlFreeDoc(theirs_);
  }

  double Revalidate() {
    std::vector<double> seconds(3);
    for (double& each : seconds) {
      each = Time([&] {
        Require(xmlValidateDocument(context_, theirs_) == 1,
                "libxml2's verdict");
      });
    }
    return Quantile(seconds, 0.5);
  }

  struct Samples {
    std::vector<std::pair<Operation, bool>> edits;  // With libxml2's verdict.
    std::vector<double> ours;
    std::vector<double> recheck;  // libxml2 on the node and its parent.
    size_t changed_verdicts = 0;
  };
  enum class Where { kAnywhere, kUnderTheRoot, kUnderASmallParent };

  void Relabel(Where where, Samples& samples) {
    const uint64_t number = Pick(where);
    xmlNode* node = nodes_[number - 1];
    const std::string old(xml::View(node->name));
    for (const std::string& name : {OtherName(old), old}) {
      xmlNodeSetName(node, xml::Chars(name));
      Step(op::RelabelNode{number, name}, node->parent, node, samples);
    }
  }

  void AddAndDelete(Samples& samples) {
    const uint64_t number = Pick(Where::kUnderASmallParent);
    xmlNode* next = nodes_[number - 1];
    const std::string name = random_() % 2 == 0 ? "comment" : "acronym";
    xmlNode* node = xmlAddPrevSibling(
        next, xmlNewDocNode(theirs_, nullptr, xml::Chars(name), nullptr));
    Step(op::AddChild{NumberOf(*next->parent), number, name}, next->parent,
         node, samples);
    xmlUnlinkNode(node);
    xmlFreeNode(node);
    Step(op::DeleteNode{nodes_.size() + ++added_}, next->parent, next, samples);
  }

  void ChangeAttributeAndText(Samples& samples) {
    const uint64_t number = Pick(Where::kUnderASmallParent);
    xmlNode* node = nodes_[number - 1];
    xmlAttr* attribute = xmlNewProp(node, xml::Chars("extra"), xml::Chars("1"));
    Step(op::SetAttribute{number, "extra", "1"}, node->parent, node, samples);
    xmlRemoveProp(attribute);
    Step(op::RemoveAttribute{number, "extra"}, node->parent, node, samples);
    xmlAddNextSibling(node, xmlNewDocText(theirs_, xml::Chars("x")));
    Step(op::SetText{number, true, "x"}, node->parent, node, samples);
    xmlNodeSetContent(node->next, xml::Chars(" "));
    Step(op::SetText{number, true, " "}, node->parent, node, samples);
  }

  std::unique_ptr<Document> ours;
  double load_seconds = 0;

 private:
  static uint64_t NumberOf(const xmlNode& node) {
    return reinterpret_cast<uintptr_t>(node._private);
  }
  void Collect(xmlNode* node) {
    nodes_.push_back(node);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): libxml2's slot for a user.
    node->_private = reinterpret_cast<void*>(nodes_.size());
    for (xmlNode* child = xmlFirstElementChild(node); child != nullptr;
         child = xmlNextElementSibling(child)) {
      Collect(child);
    }
  }
  uint64_t Pick(Where where) {
    for (;;) {
      const uint64_t number = 2 + random_() % (nodes_.size() - 1);
      const bool is_entry = nodes_[number - 1]->parent == nodes_[0];
      if (where == Where::kAnywhere ||
          is_entry == (where == Where::kUnderTheRoot)) {
        return number;
      }
    }
  }
  std::string OtherName(const std::string& old) {
    constexpr std::array kNames = {"comment", "acronym", "alias",
                                   "sub-class-of", "glob"};
    const std::string name = kNames[random_() % kNames.size()];
    return name == old ? "match" : name;
  }

  bool Recheck(xmlNode* node) {
    bool valid = xmlValidateOneElement(context_, theirs_, node) == 1;
    for (xmlAttr* each = node->properties; each != nullptr; each = each->next) {
      valid = valid && xmlValidateOneAttribute(context_, theirs_, node, each,
                                               each->children->content) == 1;
    }
    return valid;
  }
  void Step(const Operation& edit, xmlNode* parent, xmlNode* node,
            Samples& samples) {
    bool valid = false;
    samples.recheck.push_back(
        Time([&] { valid = Recheck(parent) && Recheck(node); }));
    samples.edits.emplace_back(edit, valid);
    if (std::exchange(valid_, valid) != valid) ++samples.changed_verdicts;
  }

  xml::ErrorScope silence_{nullptr, [](void*, xmlError*) {}};
  xmlDoc* theirs_ = nullptr;
  xmlValidCtxt* context_ = xmlNewValidCtxt();
  std::vector<xmlNode*> nodes_;
  std::mt19937_64 random_{1};
  uint64_t added_ = 0;
  bool valid_ = true;
};

template <typename Round>
Rivals::Samples Sample(Rivals& rivals, int rounds, const Round& round) {
  Rivals::Samples samples;
  for (int i = 0; i < rounds; ++i) round(samples);
  for (const std::pair<Operation, bool>& edit : samples.edits) {
    bool valid = false;
    samples.ours.push_back(
        Time([&] { valid = testing::After(*rivals.ours, edit.first); }));
    Require(valid == edit.second, "the verdict equals libxml2's");
  }
  Require(3 * samples.changed_verdicts >= samples.ours.size(),
          "a third of the edits change the verdict");
  return samples;
}

Rivals::Samples Relabels(Rivals& rivals, Rivals::Where where, int rounds) {
  return Sample(rivals, rounds,
                [&](auto& samples) { rivals.Relabel(where, samples); });
}

double Median(const std::vector<double>& samples) {
  return Quantile(samples, 0.5);
}

}  // namespace

std::string MimeDatabase(size_t entries) {
  const std::string file =
      testing::FileBytes("/usr/share/mime/packages/freedesktop.org.xml");
  const size_t first = file.find("<mime-type ");
  const size_t end = file.rfind("</mime-info>");
  std::string grown = file.substr(0, first);
  for (size_t at = first; entries > 0; --entries) {
    const size_t next = std::min(file.find("<mime-type ", at + 1), end);
    grown.append(file, at, next - at);
    at = next == end ? first : next;
  }
  return grown + file.substr(end);
}

void BenchMimeEdits() {
  using enum Rivals::Where;
  constexpr int kRounds = 5'000;
  Rivals tenth(kEntriesForAMillionNodes / 10);
  const double tenth_relabel = Median(Relabels(tenth, kAnywhere, kRounds).ours);
  {
    Rivals wide(10'000);
    const auto samples = Relabels(wide, kUnderTheRoot, 200);
    ReportRatio("XML edit under a parent of 10,000 children",
                Median(samples.ours), "libxml2 rechecking that parent",
                Median(samples.recheck), 300);
  }
  Rivals million(kEntriesForAMillionNodes);
  const double revalidation = million.Revalidate();
  const std::string rival = "libxml2 revalidating the document";
  const double relabel = Median(Relabels(million, kAnywhere, kRounds).ours);
  ReportRatio("XML relabel plus verdict, a million nodes", relabel, rival,
              revalidation, 20'000);
  const auto small = Relabels(million, kUnderASmallParent, kRounds);
  ReportRatio("XML edit under a small parent", Median(small.ours),
              "libxml2 rechecking that parent", Median(small.recheck), 1);
  const auto shape = Sample(
      million, kRounds, [&](auto& samples) { million.AddAndDelete(samples); });
  ReportRatio("XML add-child or delete plus verdict", Median(shape.ours), rival,
              revalidation, 5'000);
  const auto mix = Sample(million, kRounds / 2, [&](auto& samples) {
    million.Relabel(kAnywhere, samples);
    million.AddAndDelete(samples);
    million.ChangeAttributeAndText(samples);
  });
  ReportRatio("XML mix of all edits, 99.9th percentile",
              Quantile(mix.ours, 0.999), rival, revalidation, 500);
  ReportFigure("XML relabel at ten times the size", relabel / tenth_relabel,
               "times");
  ReportFigure("XML load at ten times the size",
               million.load_seconds / tenth.load_seconds, "times");
  ReportFigure("XML memory at ten times the size",
               static_cast<double>(million.ours->Describe().memory_bytes) /
                   static_cast<double>(tenth.ours->Describe().memory_bytes),
               "times");
}

}  // namespace hedgerow::bench
