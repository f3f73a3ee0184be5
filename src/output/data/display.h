// What an experiment shows at one moment, as plain data.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "output/data/chart.h"
#include "output/data/scene.h"

namespace gamut::output {

struct Monitor {
  std::string name;
  std::string text;
  std::optional<double> number;  // if the value is one
  std::optional<Color> color;
  std::string type{};  // of the value, such as "int"; empty for nil
};

struct Display {
  std::string name;
  std::optional<Scene> scene;
  std::vector<Chart> charts;
};

}  // namespace gamut::output
