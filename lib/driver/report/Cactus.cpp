#include "Sections.h"

#include "unheap/system/Markup.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Format.h>
#include <llvm/Support/FormatVariadic.h>

#include <cmath>

namespace unheap::report {
namespace {

/// The tasks that a configuration solved, the quickest first.
struct Curve {
  std::size_t column = 0;
  std::vector<std::pair<double, const std::string *>> points;
};

std::vector<Curve> curvesOf(const Comparison &comparison) {
  constexpr double shortestSeconds = 0.001;
  std::vector<Curve> curves;
  for (std::size_t column = 0; column < comparison.columns.size(); ++column) {
    Curve curve{column};
    for (const Comparison::Row &row : comparison.rows)
      if (row.isSolvedBy(column))
        curve.points.emplace_back(std::max(row.cells[column]->cpuSeconds, shortestSeconds), &row.task);
    llvm::sort(curve.points); // Ties keep the order of the rows, into which they point.
    if (comparison.columns[column].isTimed && !curve.points.empty())
      curves.push_back(std::move(curve));
  }
  return curves;
}

/// Counts along x, and seconds on a logarithmic y.
class CactusAxes {
public:
  static constexpr int width = 720, height = 320, left = 56, right = 704, top = 12, bottom = 276;

  CactusAxes(const std::vector<Curve> &curves, std::size_t tasks) : tasks_(tasks) {
    for (const Curve &curve : curves) {
      lowestPower_ = std::min<int>(lowestPower_, std::floor(std::log10(curve.points.front().first)));
      highestPower_ = std::max<int>(highestPower_, std::ceil(std::log10(curve.points.back().first)));
    }
  }

  double x(std::size_t count) const { return left + (right - left) * static_cast<double>(count) / tasks_; }
  double y(double seconds) const {
    return bottom - (bottom - top) * (std::log10(seconds) - lowestPower_) / (highestPower_ - lowestPower_);
  }

  void write(llvm::raw_ostream &out) const {
    out << "<g class=\"axes\">\n";
    for (int power = lowestPower_; power <= highestPower_; ++power) {
      const double seconds = std::pow(10, power);
      out << llvm::formatv(R"(<path d="M{0} {1:f1}H{2}"/><text x="{3}" y="{1:f1}" dy="4" text-anchor="end">)", left,
                           y(seconds), right, left - 8)
          << llvm::format("%g", seconds) << "</text>\n";
    }
    for (std::size_t count = 0; count <= tasks_; count += tickStep())
      out << llvm::formatv(R"(<path d="M{0:f1} {1}V{2}"/><text x="{0:f1}" y="{3}">{4}</text>)", x(count), top, bottom,
                           bottom + 18, count);
    out << llvm::formatv("\n<text x=\"{0}\" y=\"{1}\">tasks solved</text>", (left + right) / 2, height - 6)
        << llvm::formatv("<text transform=\"translate(12 {0}) rotate(-90)\">CPU seconds for each</text>\n</g>\n",
                         (top + bottom) / 2);
  }

private:
  std::size_t tickStep() const {
    for (std::size_t power = 1;; power *= 10)
      for (std::size_t step : {power, 2 * power, 5 * power})
        if (tasks_ / step <= 8)
          return step;
  }

  std::size_t tasks_;
  int lowestPower_ = -1;
  int highestPower_ = 0;
};

/// Eight colours, and then the same with dashes.
std::string strokeClassOf(std::size_t number) { return llvm::formatv("hue{0} dash{1}", number % 8, number / 8 % 3); }

void writeCurve(llvm::raw_ostream &out, const CactusAxes &axes, const Curve &curve, std::size_t number) {
  out << "<g class=\"curve " << strokeClassOf(number) << "\"><polyline points=\"";
  for (auto [index, point] : llvm::enumerate(curve.points))
    out << llvm::formatv("{0:f1},{1:f1} ", axes.x(index + 1), axes.y(point.first));
  out << "\"/>\n";
  constexpr std::size_t mostMarkers = 200;
  for (auto [index, point] : llvm::enumerate(curve.points))
    if (index + mostMarkers >= curve.points.size())
      out << llvm::formatv(R"(<circle cx="{0:f1}" cy="{1:f1}" r="3"><title>{2}: {3}</title></circle>)",
                           axes.x(index + 1), axes.y(point.first), escapeMarkup(*point.second),
                           secondsText(point.first));
  out << "</g>\n";
}

} // namespace

void writeCactus(llvm::raw_ostream &out, const Comparison &comparison) {
  const std::vector<Curve> curves = curvesOf(comparison);
  if (curves.empty())
    return;
  const CactusAxes axes(curves, comparison.rows.size());
  out << "<section id=\"cactus\">\n<h2>Time to solve</h2>\n"
      << llvm::formatv(R"(<svg viewBox="0 0 {0} {1}" role="img" aria-label="Cactus plot of CPU time">)",
                       CactusAxes::width, CactusAxes::height);
  axes.write(out);
  for (auto [number, curve] : llvm::enumerate(curves))
    writeCurve(out, axes, curve, number);
  out << "</svg>\n<div class=\"legend\">\n";
  for (auto [number, curve] : llvm::enumerate(curves))
    out << "<button aria-pressed=\"true\" class=\"" << strokeClassOf(number) << "\">"
        << escapeMarkup(comparison.columns[curve.column].name) << "</button>\n";
  out << "</div>\n<p class=\"hint\">Each configuration's solved tasks, from the quickest to the slowest. Lower and "
         "further right is better.</p>\n</section>\n";
}

} // namespace unheap::report
