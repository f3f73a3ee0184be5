#include "model/checker/neighbour_sums.h"

#include <algorithm>

#include "model/checker/expressions.h"

namespace gamut::model {
namespace {

using Form = Expr::Form;

bool is_any_of(const Expr& expr, std::initializer_list<std::string_view> operations) {
  return std::ranges::any_of(operations, [&](std::string_view name) { return expr.is_operation(name); });
}

bool runs_no_code(const Expr& expr) {
  const bool is_plain = expr.is(Form::constant) || expr.is(Form::local) || expr.is(Form::self) ||
                        expr.is(Form::world) || expr.is(Form::population) || expr.is(Form::cast) ||
                        (expr.is(Form::attribute) && reads_plainly(expr));
  return is_plain && std::ranges::all_of(expr.operands, runs_no_code);
}

bool is_query(const Expr& expr) {
  const bool is_of_cell = expr.is(Form::attribute) && expr.attribute->name == "neighbors" &&
                          expr.attribute->built_in != nullptr && !expr.attribute->function;
  return (is_of_cell || is_any_of(expr, {"neighbors_at", "at_distance", "overlapping", "inside"})) &&
         expr.type.content().is(Kind::agent) && std::ranges::all_of(expr.operands, runs_no_code);
}

void steady(Scope& scope, Expr& expr, bool is_order_unseen) {
  if (is_order_unseen && is_query(expr)) {
    const Span span = expr.span;
    expr = apply_operator(scope, "[in_order]", span, list_of(std::move(expr)));
    return;
  }
  const bool hides_order = is_any_of(expr, {"sum", "sum_of", "mean", "mean_of", "min", "min_of", "max",
                                            "max_of", "count", "length", "empty"}) ||
                           (is_order_unseen && is_any_of(expr, {"where", "collect", "accumulate"}));
  for (Expr& operand : expr.operands) steady(scope, operand, hides_order && &operand == expr.operands.data());
}

}  // namespace

void steady_neighbour_sums(Scope& scope, Expr& right_side) { steady(scope, right_side, false); }

}  // namespace gamut::model
