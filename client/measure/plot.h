// Measurements as a picture.

#ifndef HEDGEROW_CLIENT_MEASURE_PLOT_H_
#define HEDGEROW_CLIENT_MEASURE_PLOT_H_

#include <string>
#include <vector>

#include "client/measure/measurement.h"

namespace hedgerow::measure {

// An SVG file: work and depth against size on logarithmic axes, above a legend
// of fitted exponents and bounds. Each series has a point.
std::string SvgPlot(const std::vector<Series>& all);

}  // namespace hedgerow::measure

#endif  // HEDGEROW_CLIENT_MEASURE_PLOT_H_
