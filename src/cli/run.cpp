#include <thread>

#include "cli/commands.h"
#include "cli/terminal.h"
#include "experiment/recording.h"
#include "experiment/testing.h"
#include "sim/profile.h"

namespace gamut::cli {
namespace {

constexpr int kDefaultCycles = 1000;

std::pair<std::string, std::string> split_assignment(const std::string& text) {
  const std::size_t sign = text.find('=');
  if (sign == std::string::npos)
    throw experiment::UsageError(fmt::format("--set takes NAME=VALUE, not '{}'", text));
  return {text.substr(0, sign), text.substr(sign + 1)};
}

class RunCommand final : public Command {
 public:
  RunCommand() {
    name = "run";
    help = "Run a model";
    sim::Settings& settings = run_options_.settings;
    settings.threads = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
    options = {
        {"MODEL", &path_, "FILE", "The GAML file"},
        {"-e,--experiment", &run_options_.experiment, "NAME", "The experiment to run (default: the first)"},
        {"--steps", &steps_, "N", "Stop after this many cycles", 0},
        {"--until", &run_options_.until, "EXPR", "Stop once this GAML condition holds"},
        {"--seed", &run_options_.seed, "S", "Seed of the random stream (default: drawn at random)"},
        {"--set", &assignments_, "NAME=VALUE", "First value of a global; may be repeated"},
        {"--out", &recording_options_.folder, "DIR", "Folder for the results (default: results/MODEL)"},
        {"--no-output", &no_output_, "", "Skip displays, monitors and result files"},
        {"--snapshots", &recording_options_.snapshots, "N", "Save a picture of each display every N cycles",
         1},
        {"--svg", &recording_options_.svg, "", "Save pictures as SVG too"},
        {"--threads", &settings.threads, "N", "Threads to use (default: all cores)", 1},
        {"--fast-math", &settings.fast_math, "", "Let equations use reciprocals and fused multiply-add"},
        {"--method", &settings.method, "NAME",
         "Use this method in every solve, such as markov, gillespie or bdf"},
        {"--allow-shell", &settings.allow_shell, "", "Let the model run shell commands"},
        {"--profile", &profiles_, "", "Print where the time went"},
    };
  }

  int run() override {
    for (const std::string& assignment : assignments_)
      run_options_.parameters.push_back(split_assignment(assignment));
    const std::shared_ptr<const experiment::LoadedModel> model = terminal_.load(path_);
    if (!model) return kModelFault;
    run_options_.interrupt = &interrupt_flag();
    if (model->experiment(run_options_.experiment).experiment_type == "test") {
      return print_tally(terminal_, experiment::run_tests(model, run_options_, terminal_));
    }
    sim::Profile profile;
    experiment::Run run(model, run_options_, terminal_);
    if (profiles_) run.session().profile = &profile;
    if (recording_options_.folder.empty())
      recording_options_.folder = "results/" + experiment::model_stem(path_);
    std::optional<experiment::Recording> recording;
    if (!no_output_) recording.emplace(run, recording_options_);
    const int status = run_to_the_end(run);
    if (recording) write_results(*recording, status);
    if (profiles_) terminal_.note("where the time went:\n" + profile.table());
    return status;
  }

 private:
  void write_results(experiment::Recording& recording, int status) {
    recording.summary.status = status == kDone          ? "finished"
                               : status == kInterrupted ? "interrupted"
                                                        : "failed";
    recording.summary.problem = problem_;
    terminal_.note("the report is in " + recording.finish());
  }

  int run_to_the_end(experiment::Run& run) {
    const bool is_capped = !steps_ && !run.has_end();
    const std::optional<int> limit = is_capped ? kDefaultCycles : steps_;
    try {
      run.start();
      while ((!limit || run.cycle() < *limit) && !run.is_over()) {
        run.step();
        terminal_.show_progress("cycle", run.cycle(), limit, run.session().status);
      }
      if (is_capped && !run.is_over())
        terminal_.note("stopped after 1,000 cycles; --steps or --until sets another end");
      return kDone;
    } catch (const ModelError& error) {
      Diagnostic diagnostic = error.diagnostic();
      if (!run.session().failed_in.empty()) diagnostic.message += " (in " + run.session().failed_in + ")";
      terminal_.report(diagnostic);
      problem_ = render(diagnostic);
      return kModelFault;
    } catch (const sim::Interrupted&) {
      terminal_.note(fmt::format("interrupted at cycle {}", run.cycle()));
      problem_ = fmt::format("The run was interrupted at cycle {}.", run.cycle());
      return kInterrupted;
    }
  }

  Terminal terminal_;
  std::string path_;
  experiment::RunOptions run_options_;
  std::optional<int> steps_;
  std::vector<std::string> assignments_;
  output::RecordingOptions recording_options_;
  std::string problem_;  // why the run stopped early
  bool no_output_ = false;
  bool profiles_ = false;
};

}  // namespace

std::unique_ptr<Command> run_command() { return std::make_unique<RunCommand>(); }

}  // namespace gamut::cli
