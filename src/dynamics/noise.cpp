#include "dynamics/noise.h"

#include "dynamics/footprint.h"

namespace gamut::dynamics {

bool draws_at_random(const SystemCode& system) {
  Footprint footprint;
  for (const EquationCode* group : system.groups) {
    for (const model::Equation::Line& line : group->equation.lines)
      footprint.add(line.value, &group->species);
  }
  return footprint.draws.has_value();
}

}  // namespace gamut::dynamics
