#include "client/measure/plot.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "client/measure/report.h"

namespace hedgerow::measure {
namespace {

constexpr double kWidth = 920;
constexpr double kPanelWidth = 370;
constexpr double kPanelTop = 40;
constexpr double kPanelBottom = 380;
constexpr double kLegendTop = 450;
constexpr double kLegendRow = 20;
constexpr const char* kColours[] = {"#0072b2", "#56b4e9", "#009e73", "#6a3d9a",
                                    "#cc79a7", "#e69f00", "#d55e00", "#000000",
                                    "#7f7f7f", "#8c6d31"};

// Maps whole powers of ten onto a stretch of pixels.
class LogAxis {
 public:
  LogAxis(const std::vector<Series>& all, uint64_t Point::*value, double from,
          double to)
      : value_(value), from_(from), to_(to) {
    for (const Series& series : all) {
      for (const Point& point : series.points) {
        low_ = std::min(low_, std::floor(Log(point)));
        high_ = std::max(high_, std::ceil(Log(point)));
      }
    }
    high_ = std::max(high_, low_ + 1);
  }

  int low() const { return static_cast<int>(low_); }
  int high() const { return static_cast<int>(high_); }
  double At(double power) const {
    return from_ + (to_ - from_) * (power - low_) / (high_ - low_);
  }
  double At(const Point& point) const { return At(Log(point)); }

 private:
  double Log(const Point& point) const {
    return std::log10(std::max<uint64_t>(point.*value_, 1));
  }

  uint64_t Point::*value_;
  double from_;
  double to_;
  double low_ = 20;
  double high_ = 0;
};

std::string Label(double x, double y, const std::string& text,
                  const char* anchor = "start", bool bold = false) {
  return absl::StrFormat(
      "<text x='%.1f' y='%.1f' text-anchor='%s'%s>%s</text>\n", x, y, anchor,
      bold ? " font-weight='bold'" : "", text);
}

std::string PowerOfTen(int power) {
  return absl::StrFormat("10<tspan dy='-5' font-size='9'>%d</tspan>", power);
}

std::string GridLine(double x1, double y1, double x2, double y2) {
  return absl::StrFormat("<path d='M%.1f %.1fL%.1f %.1f' stroke='#ddd'/>\n", x1,
                         y1, x2, y2);
}

// Dashed for an algorithm that is not the paper's.
std::string Curve(const Series& series, size_t number,
                  const std::vector<std::pair<double, double>>& points) {
  const char* colour = kColours[number % std::size(kColours)];
  std::string corners;
  std::string dots;
  for (const auto& [x, y] : points) {
    absl::StrAppendFormat(&corners, "%.1f,%.1f ", x, y);
    absl::StrAppendFormat(&dots, "<circle cx='%.1f' cy='%.1f' r='2.5'/>", x, y);
  }
  return absl::StrFormat(
      "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'%s/>\n"
      "<g fill='%s'>%s</g>\n",
      corners, colour, series.subject.exponent ? "" : " stroke-dasharray='4 3'",
      colour, dots);
}

std::string Panel(const std::vector<Series>& all, uint64_t Point::*value,
                  const std::string& title, double left) {
  const double right = left + kPanelWidth;
  const double middle = (left + right) / 2;
  const LogAxis x(all, &Point::size, left, right);
  const LogAxis y(all, value, kPanelBottom, kPanelTop);
  std::string svg =
      Label(middle, kPanelTop - 16, title, "middle", true) +
      Label(middle, kPanelBottom + 40, "size n (nodes or symbols)", "middle");
  for (int power = x.low(); power <= x.high(); ++power) {
    svg += GridLine(x.At(power), kPanelTop, x.At(power), kPanelBottom) +
           Label(x.At(power), kPanelBottom + 20, PowerOfTen(power), "middle");
  }
  for (int power = y.low(); power <= y.high(); ++power) {
    svg += GridLine(left, y.At(power), right, y.At(power)) +
           Label(left - 30, y.At(power) + 4, PowerOfTen(power));
  }
  for (size_t number = 0; number < all.size(); ++number) {
    std::vector<std::pair<double, double>> points;
    points.reserve(all[number].points.size());
    for (const Point& point : all[number].points) {
      points.emplace_back(x.At(point), y.At(point));
    }
    svg += Curve(all[number], number, points);
  }
  return svg;
}

std::string LegendRow(double y, const std::string& algorithm,
                      const std::string& fit, const std::string& bound,
                      bool bold) {
  return Label(250, y, algorithm, "start", bold) +
         Label(450, y, fit, "start", bold) +
         Label(560, y, bound, "start", bold);
}

}  // namespace

std::string SvgPlot(const std::vector<Series>& all) {
  const double height =
      kLegendTop + kLegendRow * static_cast<double>(all.size() + 1);
  std::string svg = absl::StrFormat(
      "<svg xmlns='http://www.w3.org/2000/svg' width='%1$g' height='%2$g' "
      "viewBox='0 0 %1$g %2$g' font-family='sans-serif' font-size='13'>\n"
      "<title>Work and depth of one edit, by size</title>\n"
      "<rect width='100%%' height='100%%' fill='white'/>\n",
      kWidth, height);
  svg += Panel(all, &Point::work, "Most work of one edit", 60) +
         Panel(all, &Point::depth, "Most depth of one edit", 515) +
         LegendRow(kLegendTop, "algorithm", "fitted work", "the paper's bound",
                   true);
  for (size_t number = 0; number < all.size(); ++number) {
    const Series& series = all[number];
    const double y = kLegendTop + kLegendRow * static_cast<double>(number + 1);
    svg += Curve(series, number, {{205, y - 4}, {238, y - 4}}) +
           LegendRow(y, series.subject.title, FitText(series),
                     BoundText(series.subject), false);
  }
  return svg + "</svg>\n";
}

}  // namespace hedgerow::measure
