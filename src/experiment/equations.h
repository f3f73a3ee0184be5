// What can be said of a model's equations, as text and as sections of a report.
#pragma once

#include <string>
#include <vector>

#include "experiment/loaded_model.h"
#include "output/report.h"
#include "sim/simulation.h"

namespace gamut::experiment {

// Each system with its variables, parameters, flows and conserved totals.
std::string equations_text(const LoadedModel& model);
// The same, typeset and with compartment diagrams. None if the model has no equations.
std::vector<output::Section> equations_sections(const LoadedModel& model);

// What Settings::check_accuracy has found in the session, for each solve statement of the model.
std::string accuracy_text(const LoadedModel& model, sim::Session& session);
output::Section accuracy_section(const LoadedModel& model, sim::Session& session);

}  // namespace gamut::experiment
