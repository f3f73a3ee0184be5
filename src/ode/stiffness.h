// Tells why an explicit method takes small steps: for accuracy, or only to stay stable.
#pragma once

#include <span>

#include "ode/stepper.h"

namespace gamut::ode {

// Whether the fastest motion of the system is one that dies away within a few times `step`, which is
// negative for a backward course. It evaluates the right side about a dozen times near the state.
bool is_stiff(RightSide& right_side, double time, std::span<const double> state, double step);

}  // namespace gamut::ode
