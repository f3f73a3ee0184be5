// A global's first value as an experiment sees it, with no simulation to ask.
#pragma once

#include "model/model.h"

namespace gamut::model {

// Code for the declared first value that reads no attribute: each gives way to its own declared first value.
// Empty if the value needs a world, as one that counts agents does.
std::optional<Formula> first_value_alone(const Attribute& attribute);

}  // namespace gamut::model
