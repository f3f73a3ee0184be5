// A study at the terminal, alone or as one rank of a cluster.
#pragma once

#include "cli/terminal.h"
#include "study/study.h"

namespace gamut::cli {

// With no number of threads, it uses all cores, or one on each rank. Returns the exit status.
int run_study(Terminal& terminal, const std::shared_ptr<const experiment::LoadedModel>& model,
              study::StudyOptions options, std::optional<int> threads);

// For work that is no study, and so is not shared among the processes of mpirun or srun.
void note_if_not_alone(Terminal& terminal);

}  // namespace gamut::cli
