#include "dynamics/motion.h"

#include <algorithm>

namespace gamut::dynamics {
namespace {

std::optional<Obstacle> obstacle_in_variable(const Variable& variable, const EquationCode& code,
                                             const Motion& motion) {
  const model::Attribute& attribute = *variable.attribute;
  const Span span = variable.target->span;
  if (variable.owner != nullptr && !variable.is_global())
    return Obstacle{span, "it moves another agent's attribute"};
  if (!attribute.type.is(model::Kind::real))
    return Obstacle{span, "it moves an attribute that is not a float"};
  if (!attribute.reads_plainly() || attribute.on_change || attribute.among ||
      (!attribute.writes_plainly() && !attribute.min && !attribute.max)) {
    return Obstacle{span, "it moves an attribute that runs code when it changes"};
  }
  for (const auto* bound : {&attribute.min, &attribute.max}) {
    if (!*bound) continue;
    Footprint footprint;
    footprint.add((*bound)->value, variable.owner == nullptr ? &code.species : nullptr);
    if (motion.is_seen_by(footprint) || footprint.changes_anything() || footprint.draws ||
        footprint.outputs) {
      return Obstacle{(*bound)->value.span, "a bound moves during the solve"};
    }
  }
  return std::nullopt;
}

std::optional<Obstacle> obstacle_in_assignments(const EquationCode& code, const Motion& motion,
                                                bool is_split) {
  std::set<const model::Attribute*> still_to_assign = motion.assigned;
  for (const Variable& assignment : code.assignments) {
    const Span span = assignment.line->span;
    Footprint footprint;
    footprint.add(assignment.line->value, &code.species);
    if (footprint.draws || footprint.outputs) return Obstacle{span, "an assignment draws or writes"};
    for (const model::Attribute* identity : motion.assigned) {
      const bool is_elsewhere = footprint.reads_shared.contains(identity) && is_split;
      if (is_elsewhere || (still_to_assign.contains(identity) && footprint.reads(identity))) {
        return Obstacle{span, "an assignment reads what the evaluation before it assigned"};
      }
    }
    still_to_assign.erase(assignment.identity);
  }
  return std::nullopt;
}

}  // namespace

Motion::Motion(std::span<const EquationCode* const> groups) {
  for (const EquationCode* code : groups) {
    for (const Variable& variable : code->states) states.insert(variable.identity);
    for (const Variable& variable : code->times) times.insert(variable.identity);
    for (const Variable& variable : code->assignments) assigned.insert(variable.identity);
  }
}

bool Motion::includes(const model::Attribute* identity) const {
  return states.contains(identity) || times.contains(identity) || assigned.contains(identity);
}

bool Motion::is_seen_by(const Footprint& footprint) const {
  const auto is_moving = [&](const auto& use) { return includes(use.first); };
  return footprint.reads_anything || footprint.does_anything ||
         std::any_of(footprint.reads_own.begin(), footprint.reads_own.end(), is_moving) ||
         std::any_of(footprint.reads_shared.begin(), footprint.reads_shared.end(), is_moving);
}

std::optional<Obstacle> obstacle_to_kernel(const EquationCode& code, const Motion& motion, bool is_split) {
  std::set<const model::Attribute*> seen;
  for (const auto* variables : {&code.states, &code.times, &code.assignments}) {
    const bool is_time = variables == &code.times;
    for (const Variable& variable : *variables) {
      const Span span = variable.target->span;
      if (auto obstacle = obstacle_in_variable(variable, code, motion)) return obstacle;
      if (!seen.insert(variable.identity).second) return Obstacle{span, "it moves an attribute in two ways"};
      if (is_time && !variable.is_plain) return Obstacle{span, "its time has bounds"};
      if (is_split && !is_time && variable.is_global()) return Obstacle{span, "its members share a variable"};
    }
  }
  for (const model::Equation::Line& line : code.equation.lines) {
    Footprint footprint;
    footprint.add(line.value, &code.species);
    if (footprint.changes_anything()) return Obstacle{line.span, "a right side changes something"};
  }
  return obstacle_in_assignments(code, motion, is_split);
}

}  // namespace gamut::dynamics
