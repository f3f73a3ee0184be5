// Checks a statement of the library against its rule in the catalogue.
#include <algorithm>

#include <fmt/core.h>

#include "model/checker/expressions.h"
#include "model/checker/statements.h"

namespace gamut::model {
namespace {

using Body = StatementRule::Body;
using Mode = FacetRule::Mode;

constexpr std::string_view kInSpeciesOnly[] = {"action",   "reflex",  "init", "abort",
                                               "equation", "species", "grid", "test"};
constexpr std::string_view kInCodeOnly[] = {"set",    "add",   "remove",   "put", "do",
                                            "invoke", "if",    "loop",     "try", "switch",
                                            "return", "break", "continue", "ask", "create"};

bool fits(const Scope& scope, const StatementRule& rule, StatementRule::Place place) {
  const bool is_member =
      place == StatementRule::kInExperiment && (rule.places & StatementRule::kInSpecies) != 0;
  if ((rule.places & place) == 0 && !is_member) return false;
  return place != StatementRule::kInCode || rule.inside.empty() ||
         std::ranges::find_first_of(scope.enclosing, rule.inside) != scope.enclosing.end();
}

std::string place_of(const StatementRule& rule) {
  if (!rule.inside.empty()) return fmt::format("inside '{}'", rule.inside[0]);
  if ((rule.places & StatementRule::kInCode) != 0) return "in a reflex, an action or 'init'";
  return (rule.places & StatementRule::kInSpecies) != 0 ? "directly in a species"
                                                        : "directly in an experiment";
}

const Expr* remote_agents(const Stmt& stmt) {
  for (const std::string& name : stmt.rule->remote_facets) {
    if (const Expr* facet = stmt.find(name)) return facet;
  }
  return nullptr;
}

void add_remote(Scope& scope, Stmt& stmt, const std::string& name, const syntax::Expr& value) {
  const Expr* const agents = remote_agents(stmt);
  if (agents == nullptr || is_invalid(*agents)) return;
  const Scope::Nested nested(scope);
  add_facet(stmt, "myself", scope.enter(species_in(scope, agents->type), stmt.span));
  add_facet(stmt, name, check(scope, value));
}

void add_checked(Scope& scope, Stmt& stmt, const FacetRule& rule, const syntax::Facet& facet) {
  const syntax::Expr& value = facet.value;
  if (facet.block && rule.mode != Mode::block && rule.mode != Mode::cosmetic && rule.mode != Mode::hint) {
    scope.error(facet.name_span, fmt::format("'{}:' takes a value, not a block", rule.name));
    return;
  }
  switch (rule.mode) {
    case Mode::expression:
      return add_facet(stmt, rule.name, check_as(scope, value, type_of(rule.type)));
    case Mode::label:
      return add_facet(stmt, rule.name, check_label(scope, value));
    case Mode::variable:
      return add_facet(stmt, rule.name, check_variable(scope, value, stmt.rule->keyword == "parameter"));
    case Mode::block:
      return stmt.facets.push_back(
          {rule.name, make_constant(Kind::nil, 0, value.span), check_block_facet(scope, facet)});
    case Mode::remote:
      return add_remote(scope, stmt, rule.name, value);
    case Mode::word:
      if (!value.operands.empty())
        scope.error(value.span, fmt::format("expected a name for '{}:'", rule.name));
      return add_facet(stmt, rule.name, make_string(value.text, value.span));
    case Mode::cosmetic:
      return scope.diagnostics().warn_once(
          facet.name_span, fmt::format("'{}:' of '{}' changes only the look, and is not drawn", rule.name,
                                       stmt.rule->keyword));
    case Mode::hint:
      if (!facet.block) check_label(scope, value);
      return;
    case Mode::returns:
      return;
  }
}

void check_facets(Scope& scope, Stmt& stmt, const syntax::Statement& statement, const StatementRule& rule) {
  std::vector<std::string> allowed;
  for (const FacetRule& facet : rule.facets) allowed.push_back(facet.name);
  allow_facets(scope.context(), statement, allowed);
  const bool takes_subject = !rule.facets.empty() && rule.facets[0].name != "-";
  if (statement.subject && !takes_subject) {
    scope.error(statement.subject->span, fmt::format("'{}' takes nothing here but facets", rule.keyword));
  }
  for (const FacetRule& facet : rule.facets) {
    if (takes_subject && &facet == rule.facets.data() && statement.subject) {
      add_checked(scope, stmt, facet, {facet.name, statement.subject->span, *statement.subject, {}});
    } else if (const syntax::Facet* given = statement.facet(facet.name)) {
      add_checked(scope, stmt, facet, *given);
    } else if (facet.is_required) {
      scope.error(statement.span, fmt::format("'{}' needs '{}:'", rule.keyword, facet.name));
    }
  }
}

void check_body(Scope& scope, Stmt& stmt, std::span<const syntax::Statement> body) {
  const Body kind = stmt.rule->body;
  scope.enclosing.push_back(stmt.rule->keyword);
  if (kind == Body::none && !body.empty()) {
    scope.error(body[0].span, fmt::format("'{}' takes no block", stmt.rule->keyword));
  } else if (kind == Body::shared) {
    check_statements(scope, body, stmt.body);
  } else if (kind != Body::remote) {
    stmt.body = check_block(scope, body);
  } else if (const Expr* agents = remote_agents(stmt); agents == nullptr || !is_invalid(*agents)) {
    const Scope::Nested nested(scope);
    add_facet(stmt, "myself",
              scope.enter(species_in(scope, agents != nullptr ? agents->type : Type()), stmt.span));
    stmt.runner = &scope.species();
    stmt.body = check_block(scope, body);
  }
  scope.enclosing.pop_back();
}

// A plain `list` holds the agents that the statement's body is for.
void declare_results(Scope& scope, Stmt& stmt, const syntax::Statement& statement) {
  for (const FacetRule& rule : stmt.rule->facets) {
    const syntax::Facet* const facet = statement.facet(rule.name);
    if (rule.mode != Mode::returns || facet == nullptr) continue;
    Type type = type_of(rule.type);
    if (const Expr* agents = remote_agents(stmt); agents != nullptr && type.is(Kind::list)) {
      type = Type::of(Kind::list, Type::agent(&species_in(scope, agents->type)));
    }
    add_facet(stmt, rule.name, scope.declare(facet->value.text, type, facet->value.span));
  }
}

void check_solved_equation(Scope& scope, const Expr& name) {
  const auto has_it = [&](const Species* species) { return species->equation(name.text) != nullptr; };
  if (!name.is(Expr::Form::constant) || std::ranges::any_of(scope.species().family(), has_it)) return;
  scope.unknown(name.span, name.text,
                fmt::format("'{}' has no equation '{}'", scope.species().name, name.text),
                names_of(scope.species().equations));
}

}  // namespace

const StatementRule* find_rule(const Scope& scope, const syntax::Statement& statement,
                               StatementRule::Place place) {
  const std::string& keyword = statement.keyword;
  const auto rules = scope.catalogue().statements.find(keyword);
  const bool is_known = rules != scope.catalogue().statements.end();
  if (is_known) {
    for (const StatementRule& rule : rules->second) {
      if (fits(scope, rule, place)) return &rule;
    }
  }
  if (std::ranges::count(kInSpeciesOnly, keyword) > 0) {
    scope.error(statement.span, fmt::format("'{}' must stand directly in a species or in 'global'", keyword));
  } else if (std::ranges::count(kInCodeOnly, keyword) > 0) {
    scope.error(statement.span, "this statement must stand in a reflex, an action or 'init'");
  } else if (keyword.starts_with("match") || keyword == "default") {
    scope.error(statement.span, fmt::format("'{}' must stand directly in a 'switch'", keyword));
  } else if (is_known) {
    scope.error(statement.span, fmt::format("'{}' must stand {}", keyword, place_of(rules->second[0])));
  } else {
    std::vector<std::string> known = names_in(scope.catalogue().statements);
    known.insert(known.end(), std::begin(kInSpeciesOnly), std::end(kInSpeciesOnly));
    known.insert(known.end(), std::begin(kInCodeOnly), std::end(kInCodeOnly));
    scope.unknown(statement.span, keyword, fmt::format("unknown statement '{}'", keyword), known);
  }
  return nullptr;
}

Stmt check_built_in(Scope& scope, const syntax::Statement& statement, const StatementRule& rule) {
  Stmt stmt = make_stmt(Stmt::Form::built_in, statement.span);
  stmt.rule = &rule;
  if (!rule.warning.empty()) scope.diagnostics().warn_once(statement.span, std::string(rule.warning));
  check_facets(scope, stmt, statement, rule);
  check_body(scope, stmt, statement.body ? *statement.body : std::span<const syntax::Statement>());
  declare_results(scope, stmt, statement);
  if (rule.keyword == "solve" && statement.subject) check_solved_equation(scope, stmt.facets[0].value);
  return stmt;
}

}  // namespace gamut::model
