#include <stdexcept>

#include "sim/cast.h"
#include "sim/evaluator/nodes.h"
#include "sim/simulation.h"

namespace gamut::sim {
namespace {

using model::Expr;
using Form = Expr::Form;

Value value_of_constant(const Expr& expr) {
  switch (expr.type.kind()) {
    case Kind::boolean:
      return expr.number != 0;
    case Kind::integer:
      return static_cast<int>(expr.number);
    case Kind::real:
      return expr.number;
    case Kind::string:
      return expr.text;
    default:
      return {};
  }
}

const Node& world_node(Compiler& compiler, const Expr& expr) {
  if (expr.operands.empty()) return compiler.node([](Frame& frame) { return frame.world; });
  return compiler.node([&inhabitant = compiler.expression(expr.operands[0])](Frame& frame) {
    // It is the agent of an enclosing `ask`, whose simulation lasts while that runs.
    return &inhabitant.agent(frame)->simulation().world();
  });
}

const Node& host_node(Compiler& compiler, const Expr& expr) {
  return compiler.node([&guest = compiler.expression(expr.operands[0])](Frame& frame) {
    const Agent* const agent = guest.agent(frame);
    return agent != nullptr ? agent->host() : nullptr;
  });
}

const Node& condition_node(Compiler& compiler, const Expr& expr) {
  const Node& test = compiler.expression(expr.operands[0]);
  const Node& then = compiler.expression(expr.operands[1]);
  const Node& otherwise = compiler.expression(expr.operands[2]);
  return with_storage(expr.type.kind(), [&]<class T>() -> const Node& {
    return compiler.node([&test, &then, &otherwise](Frame& frame) {
      return test.boolean(frame) ? evaluate<T>(then, frame) : evaluate<T>(otherwise, frame);
    });
  });
}

const Node& logic_node(Compiler& compiler, const Expr& expr) {
  const Node& left = compiler.expression(expr.operands[0]);
  const Node& right = compiler.expression(expr.operands[1]);
  if (expr.is(Form::conjunction)) {
    return compiler.node(
        [&left, &right](Frame& frame) { return left.boolean(frame) && right.boolean(frame); });
  }
  return compiler.node([&left, &right](Frame& frame) { return left.boolean(frame) || right.boolean(frame); });
}

const Node& list_node(Compiler& compiler, const Expr& expr) {
  std::vector<const Node*> items;
  for (const Expr& operand : expr.operands) items.push_back(&compiler.expression(operand));
  return compiler.node([items = std::move(items)](Frame& frame) -> Value {
    Ref<List> list = make<List>();
    list->values.reserve(items.size());
    for (const Node* item : items) list->values.push_back(item->value(frame));
    return list;
  });
}

const Node& point_node(Compiler& compiler, const Expr& expr) {
  return compiler.node([x = Input<double>(compiler.expression(expr.operands[0])),
                        y = Input<double>(compiler.expression(expr.operands[1])),
                        z = Input<double>(compiler.expression(expr.operands[2]))](Frame& frame) {
    return Point{x(frame), y(frame), z(frame)};
  });
}

}  // namespace

const Node& Compiler::expression(const Expr& expr) {
  switch (expr.form) {
    case Form::constant:
      return constant(value_of_constant(expr));
    case Form::local:
      return variable_node(*this, expr.type.kind(), local_address(expr.offset));
    case Form::self:
      return node([](Frame& frame) { return frame.self; });
    case Form::world:
      return world_node(*this, expr);
    case Form::host:
      return host_node(*this, expr);
    case Form::attribute:
      return attribute_node(*this, expr);
    case Form::history:
      return history_node(*this, expr);
    case Form::population:
      return population_node(*this, expr);
    case Form::member:
      return member_node(*this, expr);
    case Form::operation:
      return operation_node(*this, expr);
    case Form::dispatch:
      return dispatch_node(*this, expr);
    case Form::lazy:
      return make<Lazy>(expression(expr.operands[0]), expr.offset, expr.item.kind());
    case Form::call:
    case Form::super_call:
      return call_node(*this, expr);
    case Form::cast:
      return cast_node(*this, expression(expr.operands[0]), expr.operands[0].type,
                       expr.item.is(Kind::unknown) ? expr.type : expr.item, expr.span);
    case Form::is:
      return node([&operand = expression(expr.operands[0]), type = expr.item](Frame& frame) {
        return is_instance(operand.value(frame), type);
      });
    case Form::condition:
      return condition_node(*this, expr);
    case Form::conjunction:
    case Form::disjunction:
      return logic_node(*this, expr);
    case Form::list:
      return list_node(*this, expr);
    case Form::point:
      return point_node(*this, expr);
    case Form::invalid:
      break;
  }
  throw std::logic_error("a model with errors cannot be compiled");
}

}  // namespace gamut::sim
