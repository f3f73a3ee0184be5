#include "running.h"

#include "experiment/run.h"
#include "sim/profile.h"

namespace gamut::dynamics {
namespace {

struct Listener : experiment::Console {
  void write(std::string_view text) override { outcome.output += text; }
  void report(const Diagnostic& diagnostic) override { outcome.warnings += render(diagnostic); }

  Outcome outcome;
};

}  // namespace

Outcome run_model(const std::string& text, int cycles, const Way& way) {
  Diagnostics diagnostics;
  const auto model =
      experiment::load_model(std::make_unique<Source>("test.gaml", "model test " + text), diagnostics);
  if (!model) throw std::logic_error(render(diagnostics.sorted().front()) + text);

  experiment::RunOptions options;
  options.seed = 1;
  options.settings.kernels = way.kernels;
  options.settings.lanes = way.lanes;
  options.settings.threads = way.threads;
  options.settings.fast_math = way.fast_math;
  options.interrupt = way.interrupt;
  Listener listener;
  sim::Profile profile;
  experiment::Run run(model, options, listener);
  if (way.is_profiled) run.session().profile = &profile;
  try {
    run.start();
    while (run.cycle() < cycles) run.step();
  } catch (const ModelError& error) {
    listener.outcome.error = fmt::format("{}: {}", error.place().line, error.what());
  }
  listener.outcome.profile = profile.table();
  return listener.outcome;
}

}  // namespace gamut::dynamics
