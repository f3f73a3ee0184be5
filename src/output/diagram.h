// A compartment diagram as SVG: boxes in columns, in the order in which agents pass through them, and an
// arrow with its rate for each flow.
#pragma once

#include <string>
#include <vector>

namespace gamut::output {

struct Diagram {
  struct Arrow {
    int from;  // a box, or negative for outside
    int to;
    std::string label;  // in GAML; Greek names become letters
  };

  std::vector<std::string> boxes;
  std::vector<Arrow> arrows;
};

std::string svg_of(const Diagram& diagram);

}  // namespace gamut::output
