// libxml2's validators, as the rival and as the judge of every answer.

#ifndef HEDGEROW_TESTS_BENCH_XML_VALIDATOR_H_
#define HEDGEROW_TESTS_BENCH_XML_VALIDATOR_H_

#include <memory>

#include "tests/bench/xml/libxml.h"
#include "tests/bench/xml/subjects.h"

namespace hedgerow::bench {

class Validator {
 public:
  // `tree` must outlive it.
  static std::unique_ptr<Validator> For(const Subject& subject, xmlDoc& tree);
  virtual ~Validator() = default;

  virtual bool Revalidate() = 0;
  // Compiles what the next two need, so that this is not timed.
  virtual void Prepare(xmlNode* /*parent*/) {}
  // The least that libxml2 can do for one parent: under a DTD, its children's
  // names; under RELAX NG, its subtree.
  virtual bool RecheckParent(xmlNode* parent) = 0;
  // What else an edit of `child` may have broken, IDs aside. The child is null
  // if it is gone.
  virtual bool RecheckRest(xmlNode* parent, xmlNode* child) = 0;
};

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_XML_VALIDATOR_H_
