// Source text to a checked model. Every fault found goes to the diagnostics; what is returned can be run
// only if none is an error.
#pragma once

#include <memory>

#include "base/diagnostics.h"
#include "model/catalogue.h"
#include "model/model.h"

namespace gamut::model {

// Imports are read from disk, relative to the source's name. The catalogue must outlive the model.
std::unique_ptr<Model> check_model(std::unique_ptr<Source> source, const Catalogue& catalogue,
                                   Diagnostics& diagnostics);

// Code given after the model was built (--until, a server's request), for an agent of the species to run.
// It points into the source.
Formula check_formula(const Model& model, const Species& species, const Source& source, const Type& wanted,
                      Diagnostics& diagnostics);
Routine check_routine(const Model& model, const Species& species, const Source& source,
                      Diagnostics& diagnostics);

}  // namespace gamut::model
