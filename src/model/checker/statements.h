// Checks statements. A faulty one is reported and left out.
#pragma once

#include "model/checker/scope.h"

namespace gamut::model {

// Its locals go out of sight at its end.
Block check_block(Scope& scope, std::span<const syntax::Statement> statements);
// Its locals stay in sight.
void check_statements(Scope& scope, std::span<const syntax::Statement> statements, Block& block);

// Reports each facet that is not among those allowed, or is given twice.
void allow_facets(const Context& context, const syntax::Statement& statement,
                  std::span<const std::string> allowed);
void allow_facets(const Context& context, const syntax::Statement& statement,
                  std::initializer_list<std::string_view> allowed);
// A container declared without its items' type takes that of its first value, if they are agents.
Type with_inferred_items(const Type& declared, const Type& first_value);
Stmt make_stmt(Stmt::Form form, Span span);
void add_facet(Stmt& stmt, std::string name, Expr value);
Stmt make_assignment(Expr target, Expr value, Span span);
// `on_change: action_name` or `on_change: { statements }`.
Block check_block_facet(Scope& scope, const syntax::Facet& facet);
// The species of the agents in a value, or of the one that it is.
const Species& species_in(const Scope& scope, const Type& type);

// In built_in_statements.cpp. The rule for a keyword at a place, or null after reporting that there is none.
const StatementRule* find_rule(const Scope& scope, const syntax::Statement& statement,
                               StatementRule::Place place);
Stmt check_built_in(Scope& scope, const syntax::Statement& statement, const StatementRule& rule);

// In container_statements.cpp: `add`, `remove`, `put`, and an assignment through an index.
Expr check_container_change(Scope& scope, const syntax::Statement& statement);

// In equations.cpp.
void check_equation(const Context& context, const syntax::Statement& statement, Equation& equation);

}  // namespace gamut::model
