// Measurements as text: a table for people, CSV and JSON.

#ifndef HEDGEROW_CLIENT_MEASURE_REPORT_H_
#define HEDGEROW_CLIENT_MEASURE_REPORT_H_

#include <string>
#include <vector>

#include "client/measure/measurement.h"

namespace hedgerow::measure {

// A table is printed in pieces, as its rows are measured.
std::string TableHead(const Subject& subject);
std::string TableRow(const Point& point);
std::string TableFoot(const Series& series);

// Such as "n^2.31", and "n^2.7 (Theorem 4.4)" or "none".
std::string FitText(const Series& series);
std::string BoundText(const Subject& subject);

// With a header line, and a line for each point.
std::string Csv(const std::vector<Series>& all);
// One line.
std::string Json(const Series& series);

}  // namespace hedgerow::measure

#endif  // HEDGEROW_CLIENT_MEASURE_REPORT_H_
