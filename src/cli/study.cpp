#include "cli/study.h"

#include "cli/command_line.h"
#include "study/cluster.h"

namespace gamut::cli {

int run_study(Terminal& terminal, const std::shared_ptr<const experiment::LoadedModel>& model,
              study::StudyOptions options, std::optional<int> threads) {
  const std::unique_ptr<study::Cluster> cluster = study::join_cluster();
  options.cluster = cluster.get();
  options.run.settings.threads = threads.value_or(cluster ? 1 : experiment::available_cores());
  if (cluster && cluster->rank() > 0) {
    try {
      study::serve_study(model, options);
    } catch (const std::exception& error) {
      terminal.report({Severity::error, {}, fmt::format("on rank {}: {}", cluster->rank(), error.what())});
      cluster->abort(kModelFault);
    }
    return kDone;
  }

  options.note = [&](const std::string& text) { terminal.note(text); };
  options.progress = [&](std::int64_t runs, std::optional<std::int64_t> total) {
    terminal.show_progress("run", runs, total);
  };
  const study::StudyResult result = study::run_study(model, std::move(options), terminal);
  std::string summary = fmt::format("{}{} run{}", result.was_interrupted ? "interrupted after " : "",
                                    result.runs, result.runs == 1 ? "" : "s");
  if (result.faults > 0) summary += fmt::format(", {} failed", result.faults);
  if (!result.report.empty()) summary += "; the report is in " + result.report;
  terminal.note(summary);
  if (result.was_interrupted) return kInterrupted;
  return result.faults > 0 ? kModelFault : kDone;
}

void note_if_not_alone(Terminal& terminal) {
  if (const int processes = study::launched_processes(); processes > 1) {
    terminal.note(
        fmt::format("{} processes were started, but only a study (a batch, --vary or --repeat) is shared "
                    "among them: each does all of this, and needs a folder of its own for the results",
                    processes));
  }
}

}  // namespace gamut::cli
