// What `gamut run` does once its run is over: the other runs of --runs, the findings of --check-accuracy,
// and the report's sections on these and on the model's equations.
#pragma once

#include <optional>

#include "cli/terminal.h"
#include "experiment/recording.h"

namespace gamut::cli {

// `recording` is null with --no-output; its files go to `folder`. Returns the exit status.
int make_other_runs(Terminal& terminal, const std::shared_ptr<const experiment::LoadedModel>& model,
                    const experiment::Run& first, int runs, std::optional<int> most_cycles,
                    experiment::Recording* recording, const std::string& folder);

void tell_of_equations(Terminal& terminal, experiment::Run& run, experiment::Recording* recording);

}  // namespace gamut::cli
