// The parts of a picture, each drawn into an area of the canvas.
#pragma once

#include <vector>

#include "output/pictures/canvas.h"
#include "output/pictures/scale.h"

namespace gamut::output {

// With its title and legend.
void draw_chart(Canvas& canvas, const Chart& chart, Rectangle area);
// The axes and series of a ChartKind::plot, or the axes and cells of a heatmap.
void draw_plot(Canvas& canvas, Chart chart, const Rectangle& area);

// A chart whose axes have been laid out.
struct Plot {
  Canvas& canvas;
  const Chart& chart;  // if it is stacked, with the running sums as its values
  // What each point of a stacked chart rises from; NaN in any other.
  std::vector<std::vector<double>> floors;
  Scale x;
  Scale y;
  Scale y2;
  Rectangle area{};  // inside the axes
};

void draw_series(const Plot& plot);

}  // namespace gamut::output
