// The parts of xml_bench, and what they share.

#ifndef HEDGEROW_TESTS_BENCH_XML_XML_BENCH_H_
#define HEDGEROW_TESTS_BENCH_XML_XML_BENCH_H_

#include <cstddef>
#include <string>

#include "core/document/document.h"
#include "tests/bench/report.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::bench {

// shared-mime-info's database, with its entries repeated to this many.
std::string MimeDatabase(size_t entries);
inline constexpr size_t kEntriesForAMillionNodes = 20'400;

// Edits of that database, beside libxml2.
void BenchMimeEdits();
// What users of other validators report as slow.
void BenchReportedCases();

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_XML_XML_BENCH_H_
