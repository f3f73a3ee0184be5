#include "sim/node.h"

#include "sim/evaluator/nodes.h"
#include "sim/operands.h"
#include "sim/simulation.h"

namespace gamut::sim {

bool Node::boolean(Frame& frame) const { return to_bool(value(frame)); }

int Node::integer(Frame& frame) const { return to_int(value(frame)); }

double Node::real(Frame& frame) const { return to_float(value(frame)); }

Point Node::point(Frame& frame) const { return to_point(value(frame)); }

Agent* Node::agent(Frame& frame) const {
  const Value found = value(frame);
  Agent* const agent = found.as<Agent>();
  if (agent != nullptr && !agent->is_shared()) frame.simulation->bury(*agent);
  return agent;
}

void Node::run(Frame& frame) const { value(frame); }

Value box(Agent* agent) { return agent; }

Value load(const std::byte* at, Kind kind) {
  return with_storage(kind, [&]<class T>() -> Value { return *reinterpret_cast<const T*>(at); });
}

void store(std::byte* at, Kind kind, Value value) {
  switch (kind) {
    case Kind::boolean:
      *reinterpret_cast<bool*>(at) = to_bool(value);
      break;
    case Kind::integer:
      *reinterpret_cast<int*>(at) = to_int(value);
      break;
    case Kind::real:
      *reinterpret_cast<double*>(at) = to_float(value);
      break;
    case Kind::point:
      *reinterpret_cast<Point*>(at) = to_point(value);
      break;
    default:
      *reinterpret_cast<Value*>(at) = std::move(value);
  }
}

void store(std::byte* at, Kind kind, const Node& node, Frame& frame) {
  with_storage(kind, [&]<class T>() { *reinterpret_cast<T*>(at) = evaluate<T>(node, frame); });
}

Value Formula::operator()(const Frame& frame) const {
  const Locals locals(layout);
  Frame own = locals.in(frame);
  return node->value(own);
}

Flow Routine::operator()(const Frame& frame) const {
  const Locals locals(layout);
  Frame own = locals.in(frame);
  return body->run(own);
}

Each::Each(const Node& lazy, Frame& frame)
    : frame_(frame),
      body_(static_cast<const Lazy&>(lazy).body),
      slot_(frame.locals + static_cast<const Lazy&>(lazy).offset),
      kind_(static_cast<const Lazy&>(lazy).item),
      is_boxed_(!model::is_unboxed(kind_)) {
  if (kind_ == Kind::nil) slot_ = reinterpret_cast<std::byte*>(&unused_);
  // Iterators inside iterators can run for long without passing a statement.
  frame.simulation->session().poll();
}

void fail_on_operand(const Value& found, Kind wanted) {
  if (found.is_nil()) fail("this needs a {}, and got nil", model::name_of(wanted));
  fail("this needs a {}, and got a {}", model::name_of(wanted), model::name_of(found.kind()));
}

Operand<Color>::Operand(const Node* node, Frame& frame) {
  const Value value = node->value(frame);
  if (!value.is(Kind::color)) fail_on_operand(value, Kind::color);
  held = value.color();
}

Operand<Date>::Operand(const Node* node, Frame& frame) {
  const Value value = node->value(frame);
  if (!value.is(Kind::date)) fail_on_operand(value, Kind::date);
  held = value.date();
}

Operand<const std::string&>::Operand(const Node* node, Frame& frame) : held(node->value(frame)) {
  if (!held.is(Kind::string)) held = held.is_nil() ? std::string() : text_of(held);
}

Operand<const Items&>::Operand(const Node* node, Frame& frame) : held(node->value(frame)) {}

}  // namespace gamut::sim
