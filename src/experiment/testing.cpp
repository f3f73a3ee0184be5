#include "experiment/testing.h"

#include <algorithm>

#include "sim/lifecycle.h"

namespace gamut::experiment {
namespace {

void step_worlds(Run& run) {
  do {
    run.session().poll();
    for (const sim::Value& world : run.worlds()) sim::step_agent(run.root().frame(), *world.as<sim::Agent>());
  } while (run.experiment().facet("until") != nullptr && !run.is_over());
}

}  // namespace

std::vector<const model::Species*> test_experiments(const LoadedModel& loaded) {
  const model::Model& model = loaded.model();
  std::vector<const model::Species*> found = model.main().experiments;
  std::erase_if(found, [](const model::Species* experiment) {
    return experiment->experiment_type != "test" || experiment->is_virtual;
  });
  const auto is_loose_test = [](const model::Routine& routine) {
    return routine.keyword == "test" && routine.species->role != model::Species::Role::experiment;
  };
  if (found.empty() && std::ranges::any_of(model.routines, is_loose_test))
    found.push_back(model.main().base_experiment);
  return found;
}

AssertTally run_tests(std::shared_ptr<const LoadedModel> model, const RunOptions& options, Console& console) {
  Run run(std::move(model), options, console);
  AssertTally& tally = run.session().extensions.get<AssertTally>();
  const auto passes = [&](const auto& part) {
    try {
      part();
      return true;
    } catch (const ModelError& error) {
      ++tally.failed;
      console.report(error.diagnostic());
      return false;
    }
  };
  if (!passes([&] { run.start(); }) || !passes([&] { step_worlds(run); })) return tally;

  const sim::Program& program = run.model().program();
  for (const sim::Routine& reflex : program.code(run.experiment()).reflexes)
    passes([&] { reflex(run.root().frame()); });
  const sim::Attempt strict(run.session());
  for (const model::Routine* member : run.experiment().members) {
    if (member->keyword == "test") passes([&] { program.code (*member)(run.root().frame()); });
  }
  return tally;
}

}  // namespace gamut::experiment
