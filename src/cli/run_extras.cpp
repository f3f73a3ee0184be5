#include "cli/run_extras.h"

#include "base/files.h"
#include "cli/command_line.h"
#include "experiment/equations.h"
#include "experiment/repeated_runs.h"

namespace gamut::cli {

int make_other_runs(Terminal& terminal, const std::shared_ptr<const experiment::LoadedModel>& model,
                    const experiment::Run& first, int runs, std::optional<int> most_cycles,
                    experiment::Recording* recording, const std::string& folder) {
  const auto show_progress = [&](int done) { terminal.show_progress("run", done, runs); };
  try {
    const experiment::RunBands bands = experiment::repeat_run(
        model, first.options(), {runs, most_cycles, recording != nullptr, show_progress}, terminal);
    if (recording == nullptr) return kDone;
    write_file(folder + "/bands.csv", experiment::csv_of(bands));
    recording->summary.sections.push_back(experiment::section_of(bands));
    return kDone;
  } catch (const ModelError& error) {
    terminal.report(error.diagnostic());
    if (recording != nullptr) recording->summary.problem = render(error.diagnostic());
    return kModelFault;
  } catch (const sim::Interrupted&) {
    terminal.note("interrupted after the first run");
    if (recording != nullptr)
      recording->summary.problem = "The runs were interrupted. This is the first of them.";
    return kInterrupted;
  }
}

void tell_of_equations(Terminal& terminal, experiment::Run& run, experiment::Recording* recording) {
  const bool is_checked = run.session().settings.check_accuracy;
  if (is_checked) terminal.note(experiment::accuracy_text(run.model(), run.session()));
  if (recording == nullptr) return;
  std::vector<output::Section>& sections = recording->summary.sections;
  if (is_checked) sections.push_back(experiment::accuracy_section(run.model(), run.session()));
  try {
    for (output::Section& section : experiment::equations_sections(run.model()))
      sections.push_back(std::move(section));
  } catch (const ModelError& error) {
    // An equation that was never solved may not compile, which must not cost the run its report.
    terminal.report({Severity::warning, error.place(),
                     fmt::format("the report leaves out the equations: {}", error.what())});
  }
}

}  // namespace gamut::cli
