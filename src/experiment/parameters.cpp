#include "experiment/parameters.h"

#include <algorithm>
#include <cmath>

#include "sim/cast.h"

namespace gamut::experiment {
namespace {

std::optional<double> constant_of(const std::optional<model::Formula>& bound) {
  const model::Expr* expr = bound ? &bound->value : nullptr;
  while (expr != nullptr && expr->is(model::Expr::Form::cast)) expr = expr->operands.data();
  return expr != nullptr && expr->is(model::Expr::Form::constant) ? std::optional(expr->number)
                                                                  : std::nullopt;
}

}  // namespace

std::vector<DeclaredParameter> declared_parameters(const model::Species& experiment) {
  std::vector<DeclaredParameter> parameters;
  const auto find = [&](const model::Attribute* attribute) {
    return std::ranges::find(parameters, attribute, &DeclaredParameter::attribute);
  };
  for (const model::Routine* member : experiment.members) {
    if (member->keyword != "parameter") continue;
    const model::Attribute* attribute = member->body[0]["var"].attribute;
    if (const auto inherited = find(attribute); inherited != parameters.end()) parameters.erase(inherited);
    parameters.push_back({member->name.empty() ? attribute->name : member->name, attribute, member});
  }
  for (const model::Species* species : {experiment.module->world, &experiment}) {
    for (const model::Attribute* attribute : species->attributes) {
      if (!attribute->parameter.empty() && find(attribute) == parameters.end())
        parameters.push_back({attribute->parameter, attribute, nullptr});
    }
  }
  return parameters;
}

bool is_beyond_bounds(const model::Attribute& attribute, const sim::Value& value) {
  return attribute.type.is_number() &&
         (sim::to_float(value) < constant_of(attribute.min).value_or(-HUGE_VAL) ||
          sim::to_float(value) > constant_of(attribute.max).value_or(HUGE_VAL));
}

std::vector<sim::Agent*> owners_of(Run& run, const model::Attribute& attribute) {
  std::vector<sim::Agent*> owners;
  if (run.model().model().main().world->attribute(attribute.name) != nullptr) {
    for (const sim::Value world : run.worlds()) owners.push_back(world.as<sim::Agent>());
  } else if (!run.root().world().is_dead()) {
    owners.push_back(&run.root().world());
  }
  return owners;
}

sim::Value current_value(Run& run, const model::Attribute& attribute) {
  const std::vector<sim::Agent*> owners = owners_of(run, attribute);
  if (owners.empty()) return {};
  return sim::read(run.root().frame(), *owners.front(), *owners.front()->species().attribute(attribute.name));
}

}  // namespace gamut::experiment
