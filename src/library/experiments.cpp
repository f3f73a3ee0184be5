// What an experiment has: its simulations and its parameters.
#include <filesystem>

#include "library/topics.h"
#include "sim/program.h"
#include "sim/simulation.h"

namespace gamut::library {
namespace {

using namespace sim;
namespace fs = std::filesystem;

Value simulations_of(Agent& experiment) {
  return to_list(&experiment.population_of(*experiment.species().module->world));
}

Value parameters_of(Agent& experiment) {
  const Ref<Map>& parameters = experiment.simulation().parameters;
  return parameters ? parameters->copy() : make<Map>();
}

fs::path model_folder(const Agent& experiment) {
  return fs::absolute(fs::path(experiment.species().module->folders[0]) / "").lexically_normal();
}

// GAMA marks a project's folder with a file; without one, models lie in a folder below it, or in it.
Value project_path(Agent& experiment) {
  const fs::path own = model_folder(experiment).parent_path();
  for (fs::path folder = own; folder != folder.root_path(); folder = folder.parent_path()) {
    std::error_code unreadable;
    if (fs::exists(folder / ".project", unreadable)) return (folder / "").string();
  }
  return ((own.filename() == "models" ? own.parent_path() : own) / "").string();
}

Command& compile_parameter(Compiler& compiler, const model::Stmt& stmt) {
  if (stmt["var"].attribute == nullptr)
    fail("a parameter's 'var:' must be an attribute of the world or of the experiment");
  // Run as a statement, as when its value is changed in a live page, it does its `on_change`.
  const model::Block* const on_change = stmt.block("on_change");
  return compiler.command(
      [body = Sequence(compiler, on_change != nullptr ? *on_change : std::span<const model::Stmt>())](
          Frame& frame) { body.run(frame); });
}

void gather_parameters(Compiler& compiler, SpeciesCode& code) {
  for (const model::Routine* member : code.model->members) {
    if (member->keyword != "parameter" || member->body[0].find("init") == nullptr) continue;
    const model::Stmt& stmt = member->body[0];
    code.parameters.emplace_back(compiler.permanent(stmt["var"].attribute->name),
                                 Formula{compiler.facet(stmt, "init"), member->frame});
  }
}

}  // namespace

void add_experiments(Library& library) {
  library.topic("Experiments");
  library.attribute(
      "experiment", "world_species simulation", kReadsWorld, "The simulation that it created last.",
      [](Agent& experiment) { return experiment.simulation().current.get(); },
      [](Agent& experiment, Agent* world) { experiment.simulation().current = world; });
  library.attribute("experiment", "list<world_species> simulations", kReadsWorld, "Its simulations.",
                    simulations_of);
  library.attribute("experiment", "own_species experiment", kPure, "Itself.",
                    [](Agent& experiment) { return &experiment; });
  library.attribute("experiment", "map<string, unknown> parameters", kReadsWorld,
                    "The first values that it gives its simulations.", parameters_of);
  library.attribute("experiment", "string model_path", kPure, "The folder of the model's file.",
                    [](Agent& experiment) { return Value(model_folder(experiment).string()); });
  library.attribute("experiment", "string project_path", kPure, "The folder of the model's project.",
                    project_path);
  library.attribute("experiment", "float minimum_cycle_duration",
                    "The least time that a cycle takes in the live page.");
  library.attribute("experiment", "float maximum_cycle_duration <- 1.0",
                    "The slowest setting of the live page's speed.");

  library
      .statement(
          "parameter name: label, var!: variable, init: unknown, min: unknown, max: unknown, step: unknown, "
          "among: list, "
          "category: label, unit: label, on_change: block, read_only: bool, type: word, slider: cosmetic, "
          "colors: cosmetic, "
          "labels: cosmetic, enables: cosmetic, disables: cosmetic, updates: cosmetic, extensions: cosmetic, "
          "in_workspace: cosmetic",
          kPure, "Makes an attribute a parameter of the experiment, and may give it another first value.",
          compile_parameter)
      .places = model::StatementRule::kInExperiment;
  library.on_species(gather_parameters);
}

}  // namespace gamut::library
