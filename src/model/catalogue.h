// What the checker knows of the built-ins: their names, types, effects and documentation. The code
// behind each is declared with it, through sim::Library.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/type.h"

namespace gamut::model {

// What a built-in does beyond computing its result from its operands.
enum Effect : std::uint8_t {
  kPure = 0,
  kReadsClock = 1,  // depends on what stays fixed during a cycle
  kReadsWorld = 2,  // reads agents, their places, files or the machine
  kDraws = 4,       // takes from the random stream
  kWrites = 8,      // changes an operand, an agent or a population
  kOutputs = 16,    // writes to the console or a file
};
using Effects = std::uint8_t;

// A type in a signature. A capital letter is a variable, bound where it first appears.
struct Pattern {
  enum class Form : std::uint8_t {
    plain,      // float, list<T>, map<K, V>
    variable,   // T; seen again, it widens to the common type
    same,       // =T: cast to what T is bound to
    flattened,  // *T: the content of T if T is a container, else T
  };

  Form form = Form::plain;
  Kind kind = Kind::unknown;
  char variable = 0;
  // {bool}: an expression that the operator evaluates as it needs, with `each` an item of the first
  // operand, or of the first operand's own type if that is no container.
  // [bool] is the same, but leaves `each` as it is.
  bool is_lazy = false;
  bool binds_each = false;
  std::vector<Pattern> parameters;
};

// One overload. Besides words and symbols, a name may be "#km" (a unit or constant), ".x" (an
// attribute of a value) or "[]" (indexing).
struct Operator {
  std::string name;
  std::vector<Pattern> parameters;
  Pattern result;
  Effects effects = kPure;
  std::string_view signature;
  std::string_view doc;
  std::string_view topic;
  int id = 0;  // of its implementation
};

// A facet, declared as "name: what". A "!" after the name makes it required. `what` is a type, to which
// the expression is cast, or one of the words below.
struct FacetRule {
  enum class Mode : std::uint8_t {
    expression,
    word,      // a bare word or a string: becomes a string constant, whatever else it names
    label,     // a string expression, or a bare word that names no variable
    variable,  // an attribute or a local, which the statement may assign
    block,     // an action's name or { statements }: becomes a `do`, or the statements
    remote,    // an expression for each agent of `remote_facets` to evaluate; adds the facet myself
    returns,   // "returns TYPE": declares a local for after the statement
    cosmetic,  // changes only the look, and is not drawn: one warning, and the facet is dropped
    hint,      // tunes GAMA's own speed or windows and cannot change a result: checked, then dropped
  };

  std::string name;
  Mode mode = Mode::expression;
  Pattern type;
  bool is_required = false;
};

struct StatementRule {
  enum class Body : std::uint8_t {
    none,
    optional,  // statements, run by the same agent
    shared,    // the same, and its locals stay in sight after it
    remote,    // statements run by other agents, of the species of the first of `remote_facets` given
  };
  // Where it may stand, as a set.
  enum Place : std::uint8_t { kInCode = 1, kInSpecies = 2, kInExperiment = 4 };

  std::string keyword;
  std::vector<FacetRule> facets;  // the first is the subject
  Effects effects = kPure;
  std::string_view doc;
  std::string_view topic;
  int id = 0;

  Body body = Body::none;
  std::vector<std::string> remote_facets;
  std::uint8_t places = kInCode;
  // If not empty, it must stand inside one of these statements, at any depth. Two rules may share a
  // keyword (`species` is a display's layer too): the first whose place fits is taken.
  std::vector<std::string> inside;
  // A member of an experiment that each simulation's world runs, as `output` is.
  bool runs_in_world = false;
  // The architecture (`control:`) that a species needs in order to have this member.
  std::string control;
  // Given once to a model that has the statement, if gamut leaves out what it would show.
  std::string_view warning;

  const FacetRule* facet(std::string_view name) const;
};

// An attribute or action of a skill, of an architecture, or of the built-in species "agent", "world",
// "experiment" and "grid". It is declared in GAML: "float speed <- 1.0", "path goto(unknown target)".
// The types `own_species`, `host_species`, `world_species` and `experiment_species` follow the owner.
struct Member {
  std::string_view declaration;
  std::string_view doc;
  Effects effects = kPure;
  // Of an attribute: with no getter it is stored in the agent; with a getter and no setter, read-only.
  const Operator* getter = nullptr;
  const Operator* setter = nullptr;
  int action = -1;  // of an action: its implementation
};

struct Skill {
  std::string_view doc;
  std::string parent;  // a skill whose members it has too
  bool is_architecture = false;
  std::deque<Member> members;
};

// The containers keep their items in place, so a model can point to them.
struct Catalogue {
  template <class T>
  using ByName = std::map<std::string, T, std::less<>>;

  ByName<std::deque<Operator>> operators;
  ByName<std::deque<StatementRule>> statements;
  ByName<Skill> skills;
  ByName<Type> type_aliases;  // such as csv_file
  // Names of GAML that gamut lacks (operators, statements, skills, types), each with the reason.
  ByName<std::string> refused;
};

// "one_of|any(container<T>) -> T" gives an operator for each name; "#km -> float" has no operands.
std::vector<Operator> parse_signature(std::string_view signature);
// "write message!: unknown, color: cosmetic". A first facet of "-" means that there is no subject.
StatementRule parse_statement_rule(std::string_view declaration);
// A type in which any variable is unknown.
Type type_of(const Pattern& pattern);

}  // namespace gamut::model
