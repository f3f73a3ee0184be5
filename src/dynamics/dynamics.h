// Adds `solve` and its methods to the language.
#pragma once

#include "sim/library.h"

namespace gamut::dynamics {

void add_dynamics(sim::Library& library);

}  // namespace gamut::dynamics
