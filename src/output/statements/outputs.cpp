#include "output/statements/outputs.h"

#include <algorithm>

#include "output/declare.h"
#include "output/statements/drawing.h"
#include "sim/program.h"

namespace gamut::output {
namespace {

using model::StatementRule;
using model::Stmt;

// Running an `output` statement only announces its outputs, to this extension of the session.
struct Announced {
  std::vector<const OutputCode*> outputs;
};

OutputCode compile_output(sim::Compiler& compiler, const Stmt& stmt) {
  const Settings settings(compiler, stmt);
  OutputCode code{&stmt,
                  written_name(stmt, "name"),
                  settings,
                  settings["refresh"],
                  settings["value"],
                  settings["autosave"],
                  {},
                  {}};
  if (!stmt.is("display")) return code;
  if (const auto type = choice(stmt, "type", {"2d", "java2D", "image", "web", "3d", "opengl", "opengl2"})) {
    code.three_d = *type >= 4;
  }
  require_only(stmt, {"chart", "species", "agents", "grid", "mesh", "image", "graphics", "overlay", "light",
                      "camera", "rotation", "event"});
  for (const Stmt& layer : stmt.body) code.body.push_back(&compiler.block({&layer, 1}));
  return code;
}

sim::Command& compile_outputs(sim::Compiler& compiler, const Stmt& stmt) {
  require_only(stmt, {"monitor", "display", "inspect", "browse", "layout"});
  std::vector<OutputCode> outputs;
  for (const Stmt& inner : stmt.body) {
    if (!inner.is("layout")) outputs.push_back(compile_output(compiler, inner));
  }
  return compiler.command([outputs = std::move(outputs)](Frame& frame) {
    for (const OutputCode& code : outputs)
      frame.simulation->session().extensions.get<Announced>().outputs.push_back(&code);
  });
}

// Reached only for one that is nested in something else: `compile_outputs` takes the rest.
sim::Command& refuse_nested(sim::Compiler&, const Stmt& stmt) {
  fail_at(stmt.span, "'{}' must stand directly in 'output' or 'permanent'", stmt.rule->keyword);
}

void in_output(StatementRule& rule) { rule.inside = {"output", "permanent"}; }

void declare_blocks(sim::Library& library) {
  StatementRule& output = library.statement("output -, synchronized: hint, autosave: cosmetic", sim::kPure,
                                            "The monitors and displays of each simulation.", compile_outputs);
  output.runs_in_world = true;
  StatementRule& permanent =
      library.statement("permanent -, synchronized: hint", sim::kPure,
                        "The monitors and displays of the experiment itself.", compile_outputs);
  for (StatementRule* rule : {&output, &permanent}) {
    rule->body = StatementRule::Body::optional;
    rule->places = StatementRule::kInExperiment;
  }

  const auto declare_layout = [&]() -> StatementRule& {
    return library.statement(
        "layout value: cosmetic, background: cosmetic, tabs: hint, editors: hint, toolbars: hint, controls: "
        "hint, "
        "parameters: hint, navigator: hint, consoles: hint, tray: hint",
        sim::kPure, "Arranges GAMA's windows. The page arranges displays to fit the screen instead.",
        [](sim::Compiler& compiler, const Stmt&) -> sim::Command& {
          return compiler.command([](Frame&) {});
        });
  };
  declare_layout().places = StatementRule::kInExperiment;
  in_output(declare_layout());
}

}  // namespace

std::vector<Output> outputs_of(const Frame& frame, const model::Species& experiment,
                               std::string_view keyword) {
  std::vector<const model::Routine*> routines;
  for (const model::Species* species = &experiment; species != nullptr; species = species->parent) {
    for (auto member = species->members.rbegin(); member != species->members.rend(); ++member) {
      const bool is_new = std::find(routines.begin(), routines.end(), *member) == routines.end();
      if ((*member)->keyword == keyword && is_new) routines.insert(routines.begin(), *member);
    }
  }
  std::vector<Output> outputs;
  auto& announced = frame.simulation->session().extensions.get<Announced>().outputs;
  for (const model::Routine* routine : routines) {
    frame.simulation->program().code (*routine)(frame);
    for (const OutputCode* code : std::exchange(announced, {}))
      outputs.push_back({code, routine->frame, routine});
  }
  return outputs;
}

std::vector<Output> lineage(const Output& display, const std::vector<Output>& all) {
  std::vector<Output> line{display};
  while (const model::Expr* parent = line.front().code->stmt->find("parent")) {
    const auto found = std::find_if(all.rbegin(), all.rend(), [&](const Output& other) {
      const auto is_other = [&](const Output& known) { return known.code == other.code; };
      return other.code->stmt->is("display") && other.code->name == parent->text &&
             std::none_of(line.begin(), line.end(), is_other);
    });
    if (found == all.rend())
      fail_at(parent->span, "there is no other display named '{}' to inherit from", parent->text);
    line.insert(line.begin(), *found);
  }
  return line;
}

StatementRule& in_display(StatementRule& rule) {
  rule.inside = {"display"};
  return rule;
}

void declare_outputs(sim::Library& library) {
  library.topic("Outputs");
  declare_blocks(library);
  in_output(library.statement("monitor name!: label, value: unknown, color: rgb, refresh: bool", sim::kPure,
                              "Shows a value, and records it in monitors.csv.", refuse_nested));
  in_output(
      library.statement("inspect name: label, value: unknown, attributes: list, type: hint, refresh: bool",
                        sim::kPure, "Shows the attributes of agents as a table.", refuse_nested));
  in_output(
      library.statement("browse name: label, value: unknown, attributes: list, type: hint, refresh: bool",
                        sim::kPure, "The same as inspect.", refuse_nested));
  StatementRule& display = library.statement(
      "display name!: label, type: word, parent: word, virtual: bool, background: rgb, refresh: bool, axes: "
      "bool, "
      "light: bool, camera: string, locked: bool, orthographic_projection: bool, autosave: unknown, "
      "antialias: hint, title: cosmetic, "
      "toolbar: hint, fullscreen: hint, show_fps: hint, z_near: hint, z_far: hint, keystone: cosmetic",
      sim::kPure, "A picture of the simulation: a map made of layers, or charts.", refuse_nested);
  display.body = StatementRule::Body::optional;
  in_output(display);

  declare_charts(library);
  declare_layers(library);
  declare_rasters(library);
  declare_draw(library);
  declare_viewing(library);
}

}  // namespace gamut::output
