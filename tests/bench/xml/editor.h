// Makes random edits on libxml2's tree of a valid document, judges each, takes
// it back, and writes all that down for Hedgerow to repeat. No place is drawn
// twice, so no edit finds its place in the cache from an earlier one.

#ifndef HEDGEROW_TESTS_BENCH_XML_EDITOR_H_
#define HEDGEROW_TESTS_BENCH_XML_EDITOR_H_

#include <cstdint>
#include <map>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "core/document/operation.h"
#include "tests/bench/xml/validator.h"

namespace hedgerow::bench {

struct JudgedEdit {
  Operation edit;
  Operation undoing;  // Leaves the document valid again.
  bool valid = false;
  // Of a relabel: what libxml2 took to make it and to recheck the parent.
  double rival_seconds = 0;
  bool parent_is_valid = false;
};

class Editor {
 public:
  // Among the children of the parent that has grown, or further below it.
  enum class Where { kAnywhere, kUnderTheWideParent, kUnderASmallParent };

  Editor(const Subject& subject, const Grown& grown);

  uint64_t size() const { return size_; }
  Validator& validator() { return *validator_; }

  JudgedEdit Relabel(Where where);
  JudgedEdit AddChild(Where where);
  JudgedEdit Delete(Where where);
  JudgedEdit SetAttribute(Where where);
  JudgedEdit RemoveAttribute(Where where);
  JudgedEdit SetText(Where where);

 private:
  // What drawing a node needs, so that it leaves the node out of the cache.
  struct Place {
    xmlNode* node;
    xmlNode* parent;
    const xmlChar* name;
    bool is_used = false;
  };

  void Number(xmlNode* top);
  const Place& Draw(Where where);
  const xmlChar* AnyName() { return names_[random_() % names_.size()]; }
  bool Judge(xmlNode* parent, xmlNode* child);
  // Whether the rest of the document refers to an ID in this subtree.
  bool IsReferredTo(xmlNode* top) const;

  xml::ErrorScope silence_{nullptr, [](void*, xmlError*) {}};
  Owned<xmlDoc> tree_;
  std::unique_ptr<Validator> validator_;
  xmlNode* wide_parent_;
  std::vector<Place> places_;
  std::vector<const xmlChar*> names_;  // Each name in the document, once.
  std::map<std::string, int> references_;
  std::mt19937_64 random_{1};
  uint64_t size_ = 0;
  uint64_t last_number_ = 0;
};

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_XML_EDITOR_H_
