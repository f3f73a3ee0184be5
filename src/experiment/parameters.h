// The parameters that an experiment declares, and their values in a run.
#pragma once

#include <string>
#include <vector>

#include "experiment/run.h"

namespace gamut::experiment {

struct DeclaredParameter {
  std::string label;
  const model::Attribute* attribute = nullptr;
  const model::Routine* statement = nullptr;  // null if the attribute itself says `parameter:`
};

std::vector<DeclaredParameter> declared_parameters(const model::Species& experiment);

// Whether the attribute's own `min:` or `max:`, if it is a constant, would change the value.
bool is_beyond_bounds(const model::Attribute& attribute, const sim::Value& value);

// The agents that have the attribute: the experiment's, or else each world.
std::vector<sim::Agent*> owners_of(Run& run, const model::Attribute& attribute);
// In the first of those; nil if there is none.
sim::Value current_value(Run& run, const model::Attribute& attribute);

}  // namespace gamut::experiment
