// The parts of the library, each in the file of its name.
#pragma once

#include "sim/library.h"

namespace gamut::library {

void add_agents(sim::Library& library);
void add_arithmetic(sim::Library& library);
void add_console(sim::Library& library);
void add_experiments(sim::Library& library);
void add_fsm(sim::Library& library);
void add_world(sim::Library& library);

}  // namespace gamut::library
