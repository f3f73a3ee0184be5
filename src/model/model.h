// A checked model. It never changes once it is built, so any number of simulations can share it.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/source.h"
#include "model/code.h"

namespace gamut::model {

struct Catalogue;
struct Member;
struct Module;

struct Attribute {
  std::string name;
  Span span;
  Type type;
  const Species* owner = nullptr;  // the species of this declaration
  // A redefinition in a subspecies keeps both.
  int number = 0;  // in Species::attributes
  int offset = 0;  // in the agent, if it is stored

  const Member* built_in = nullptr;
  const Species* population = nullptr;  // if it holds the agents of a nested species
  bool is_constant = false;
  std::string parameter;  // its title, if a `parameter:` facet makes it a parameter of every experiment
  std::string category;

  std::optional<Formula> init;
  std::optional<Formula> update;
  std::optional<Formula> function;  // `->`
  std::optional<Formula> min;
  std::optional<Formula> max;
  std::optional<Formula> step;
  std::optional<Formula> among;
  std::optional<Routine> on_change;

  // Whether reading it only loads from `offset`; whether assigning it only stores there.
  bool reads_plainly() const;
  bool writes_plainly() const;
};

struct Parameter {
  std::string name;
  Type type;
  int offset = 0;
  std::optional<Expr> default_value;  // in the action's own frame
};

struct Action : Routine {
  int number = 0;  // in Species::actions; a redefinition keeps it
  std::vector<Parameter> parameters;
  Type result;
  int result_offset = 0;
  bool is_virtual = false;
  const Member* built_in = nullptr;

  const Parameter* parameter(std::string_view wanted) const;
};

struct Equation {
  // `diff(target, time) = value`, or with no time the assignment `target = value`.
  struct Line {
    Span span;
    Expr target;  // an attribute that is a float
    std::optional<Expr> time;
    Expr value;
  };

  std::string name;
  Span span;
  const Species* species = nullptr;
  std::optional<Expr> simultaneously;
  std::vector<Line> lines;  // a built-in system is written out; a bodiless equation has none
  Layout frame;             // of all the expressions above
};

// The lists hold what the species inherits too.
struct Species {
  enum class Role { regular, grid, world, experiment };

  std::string name;
  Span span;
  Role role = Role::regular;
  int number = 0;  // in Model::species
  const Module* module = nullptr;
  const Species* parent = nullptr;
  const Species* host = nullptr;  // a world's host is its experiment
  std::vector<const Species*> children;
  std::vector<std::string> skills;
  std::string control;
  bool is_virtual = false;
  bool is_built_in = false;
  std::string experiment_type;  // "gui", "batch", "test"...

  Layout layout;
  std::vector<const Attribute*> attributes;
  std::vector<const Attribute*> init_order;
  std::vector<const Attribute*> update_order;
  std::vector<const Attribute*> populations;  // of nested species, in the order in which they step

  std::vector<const Action*> actions;
  std::vector<const Routine*> inits;     // in the order in which they run
  std::vector<const Routine*> reflexes;  // likewise
  std::vector<const Routine*> aborts;
  // Members that the library declares (aspect, state, output, parameter...), each a routine of that one
  // statement.
  std::vector<const Routine*> members;
  std::vector<const Equation*> equations;
  // schedules, frequency, width, mirrors and so on, for the host to evaluate. A world's `torus` and an
  // experiment's `until` are for the world, and an experiment's others for itself.
  std::map<std::string, const Formula*, std::less<>> facets;

  bool is_a(const Species& other) const;
  bool has_skill(std::string_view skill) const;
  const Attribute* attribute(std::string_view wanted) const;
  const Action* action(std::string_view wanted) const;
  const Equation* equation(std::string_view wanted) const;
  const Routine* member(std::string_view keyword, std::string_view wanted) const;
  const Formula* facet(std::string_view wanted) const;
  // Itself and all its subspecies.
  std::vector<const Species*> family() const;
};

// A model file with all that it imports. A co-model is a module of its own.
struct Module {
  std::string name;
  std::vector<std::string> folders;  // where a relative path is looked for: the file's own, then its imports'
  const Species* world = nullptr;
  const Species* base_experiment = nullptr;  // the parent of the others; runs a model that has none
  std::vector<const Species*> experiments;
  std::map<std::string, const Species*, std::less<>> species;
  std::map<std::string, const Module*, std::less<>> co_models;

  // Also looks in the co-models.
  const Species* species_named(std::string_view wanted) const;
};

struct Model {
  const Catalogue* catalogue = nullptr;
  std::string path;
  const Species* agent = nullptr;               // the parent of all
  std::set<std::string, std::less<>> recorded;  // the names x for which `x[]` is read

  std::vector<std::unique_ptr<Source>> sources;
  std::deque<Module> modules;
  std::deque<Species> species;
  std::deque<Attribute> attributes;
  std::deque<Action> actions;
  std::deque<Routine> routines;
  std::deque<Equation> equations;
  std::deque<Formula> formulas;

  const Module& main() const { return modules.front(); }
};

// Whether an expression of the form `attribute` only loads (or, as a target, only stores), whatever
// subspecies its agent is of.
bool reads_plainly(const Expr& attribute);
bool writes_plainly(const Expr& attribute);

}  // namespace gamut::model
