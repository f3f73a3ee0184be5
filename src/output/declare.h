// The statements and constants of GAML's outputs: monitors, displays, charts, layers and `draw`.
#pragma once

namespace gamut::sim {
class Library;
}

namespace gamut::output {

void declare_outputs(sim::Library& library);

}  // namespace gamut::output
