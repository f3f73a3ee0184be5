#include "model/model.h"

#include <algorithm>
#include <stdexcept>

#include "model/catalogue.h"

namespace gamut::model {
namespace {

template <class T>
const T* named(const std::vector<const T*>& items, std::string_view name) {
  // From the last, as an attribute may hide a built-in one.
  for (auto item = items.rbegin(); item != items.rend(); ++item) {
    if ((*item)->name == name) return *item;
  }
  return nullptr;
}

const Facet* facet_of(const Stmt& stmt, std::string_view name) {
  const auto found = std::ranges::find(stmt.facets, name, &Facet::name);
  return found != stmt.facets.end() ? &*found : nullptr;
}

bool holds_in_family(const Expr& expr, bool (Attribute::*test)() const) {
  const Species* species = expr.operands[0].type.species();
  const auto holds = [&](const Species* member) {
    return (member->attributes[expr.attribute->number]->*test)();
  };
  return std::ranges::all_of((species != nullptr ? species : expr.attribute->owner)->family(), holds);
}

}  // namespace

bool Expr::is_operation(std::string_view name) const { return is(Form::operation) && op->name == name; }

const Expr* Stmt::find(std::string_view facet) const {
  const Facet* const found = facet_of(*this, facet);
  return found != nullptr ? &found->value : nullptr;
}

const Expr& Stmt::operator[](std::string_view facet) const {
  if (const Expr* found = find(facet)) return *found;
  throw std::logic_error("the statement has no facet " + std::string(facet));
}

const Block* Stmt::block(std::string_view facet) const {
  const Facet* const found = facet_of(*this, facet);
  return found != nullptr ? &found->block : nullptr;
}

bool Stmt::is(std::string_view keyword) const { return rule != nullptr && rule->keyword == keyword; }

void walk(const Expr& expr, const std::function<void(const Expr&)>& visit) {
  visit(expr);
  for (const Expr& operand : expr.operands) walk(operand, visit);
}

void walk(std::span<const Stmt> block, const std::function<void(const Expr&)>& visit) {
  walk_statements(block, [&](const Stmt& stmt) {
    for (const Facet& facet : stmt.facets) walk(facet.value, visit);
    for (const Facet& facet : stmt.with) walk(facet.value, visit);
  });
}

void walk_statements(std::span<const Stmt> block, const std::function<void(const Stmt&)>& visit) {
  for (const Stmt& stmt : block) {
    visit(stmt);
    for (const Facet& facet : stmt.facets) walk_statements(facet.block, visit);
    walk_statements(stmt.body, visit);
    walk_statements(stmt.otherwise, visit);
  }
}

bool Attribute::reads_plainly() const {
  return !function && (built_in == nullptr || built_in->getter == nullptr);
}

bool Attribute::writes_plainly() const { return reads_plainly() && !min && !max && !among && !on_change; }

bool reads_plainly(const Expr& attribute) { return holds_in_family(attribute, &Attribute::reads_plainly); }

bool writes_plainly(const Expr& attribute) { return holds_in_family(attribute, &Attribute::writes_plainly); }

const Parameter* Action::parameter(std::string_view wanted) const {
  const auto found = std::ranges::find(parameters, wanted, &Parameter::name);
  return found != parameters.end() ? &*found : nullptr;
}

bool Species::is_a(const Species& other) const {
  for (const Species* ancestor = this; ancestor != nullptr; ancestor = ancestor->parent) {
    if (ancestor == &other) return true;
  }
  return false;
}

bool Species::has_skill(std::string_view skill) const {
  return std::ranges::find(skills, skill) != skills.end();
}

const Attribute* Species::attribute(std::string_view wanted) const { return named(attributes, wanted); }

const Action* Species::action(std::string_view wanted) const { return named(actions, wanted); }

const Equation* Species::equation(std::string_view wanted) const { return named(equations, wanted); }

const Routine* Species::member(std::string_view keyword, std::string_view wanted) const {
  for (const Routine* routine : members) {
    if (routine->keyword == keyword && routine->name == wanted) return routine;
  }
  return nullptr;
}

const Formula* Species::facet(std::string_view wanted) const {
  const auto found = facets.find(wanted);
  return found != facets.end() ? found->second : nullptr;
}

std::vector<const Species*> Species::family() const {
  std::vector<const Species*> found{this};
  for (std::size_t i = 0; i < found.size(); ++i) {
    const std::vector<const Species*>& next = found[i]->children;
    found.insert(found.end(), next.begin(), next.end());
  }
  return found;
}

const Species* Module::species_named(std::string_view wanted) const {
  if (const auto found = species.find(wanted); found != species.end()) return found->second;
  for (const auto& [alias, co_model] : co_models) {
    if (alias == wanted) return co_model->world;
    if (const Species* found = co_model->species_named(wanted)) return found;
  }
  return nullptr;
}

}  // namespace gamut::model
