// The real documents that are measured, and how they grow.

#ifndef HEDGEROW_TESTS_BENCH_XML_SUBJECTS_H_
#define HEDGEROW_TESTS_BENCH_XML_SUBJECTS_H_

#include <cstddef>
#include <string>
#include <vector>

namespace hedgerow::bench {

struct Subject {
  bool grows() const { return !body.empty(); }

  std::string key;  // On the command line.
  std::string title;
  std::string path;
  std::string relax_ng;  // Empty if the DOCTYPE gives the language.
  // XPaths, each to a run of siblings that may be repeated.
  std::string body;
  std::string small_siblings;
};

// Says which are left out for want of HEDGEROW_CORPORA.
std::vector<Subject> Subjects();

// The text of a document with one run of siblings repeated. Each copy has IDs
// of its own, so the document stays valid.
struct Grown {
  std::string text;
  std::string parent;  // An XPath to that of the run.
};
// The body, until the document has at least this many elements.
Grown GrowBody(const Subject& subject, size_t elements);
// The small siblings, until their parent has this many children.
Grown GrowWide(const Subject& subject, size_t children);

inline constexpr size_t kMillion = 1'000'000;

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_XML_SUBJECTS_H_
