// The commands that read or change a run between two cycles.
#pragma once

#include "experiment/run.h"
#include "server/protocol.h"

namespace gamut::server {

// The value for a parameter. Throws if it does not fit the attribute.
sim::Value value_for(const model::Attribute& attribute, const GivenParameter& given);

// An expression, or statements. Returns the result as JSON.
std::string evaluate(experiment::Run& run, const Command& command);
void ask(experiment::Run& run, const Command& command);

}  // namespace gamut::server
