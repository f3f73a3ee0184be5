// Adds `solve` and its methods to the language.
#pragma once

#include "sim/library.h"

namespace gamut::dynamics {

void add_dynamics(sim::Library& library);

// As sim::Settings::method: each solve keeps its own method, unless that is stochastic.
constexpr std::string_view kDeterministic = "deterministic";

// Empty if there is a method of that name.
std::string fault_in_method_name(std::string_view name);

}  // namespace gamut::dynamics
