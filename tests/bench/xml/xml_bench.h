// The parts of xml_bench.

#ifndef HEDGEROW_TESTS_BENCH_XML_XML_BENCH_H_
#define HEDGEROW_TESTS_BENCH_XML_XML_BENCH_H_

#include "absl/functional/function_ref.h"
#include "tests/bench/xml/subjects.h"

namespace hedgerow::bench {

// `hedgerow check` beside xmllint or jing, as whole processes.
void BenchCheck(const Subject& subject);
// Edits and loads in this process, beside libxml2.
void BenchEdits(const Subject& subject);
// What users of other validators report as slow.
void BenchReportedCases();

// Runs `work` in a copy of this process, so that it leaves no memory behind:
// neither warm pages for the next load, nor a peak for a child to inherit.
void RunApart(absl::FunctionRef<void()> work);

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_XML_XML_BENCH_H_
