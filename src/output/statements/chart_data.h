// The statements `data` and `datalist`, which give a chart its series.
#pragma once

#include <optional>
#include <vector>

#include "output/data/chart.h"
#include "output/statements/settings.h"

namespace gamut::output {

// The `style:` of a chart or of its data, if it is one that a series can have.
std::optional<Style> style_of(const model::Stmt& stmt);

// The items of a container, the coordinates of a point, or a single number. Nil is a gap.
std::vector<double> numbers_of(const Value& value);

void declare_chart_data(sim::Library& library);

}  // namespace gamut::output
