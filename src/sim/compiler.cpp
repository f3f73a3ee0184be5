#include "sim/compiler.h"

#include "sim/evaluator/nodes.h"

namespace gamut::sim {

Compiler::~Compiler() {
  for (auto made = made_.rbegin(); made != made_.rend(); ++made) made->second(made->first);
  for (const Value& value : permanent_) value.object().set_permanent(false);
}

void Compiler::keep(void* made, void (*destroy)(void*)) { made_.emplace_back(made, destroy); }

const Node* Compiler::facet(const model::Stmt& stmt, std::string_view name) {
  const model::Expr* const expr = stmt.find(name);
  return expr != nullptr ? &expression(*expr) : nullptr;
}

Formula Compiler::formula(const model::Formula& formula) {
  return {&expression(formula.value), formula.frame};
}

Routine Compiler::routine(const model::Routine& routine) { return {&block(routine.body), routine.frame}; }

const Node& Compiler::constant(Value value) {
  return with_storage(value.kind(), [&]<class T>() -> const Node& {
    T& held = make<T>();
    store(reinterpret_cast<std::byte*>(&held), value.kind(),
          model::is_unboxed(value.kind()) ? value : permanent(value));
    return variable_node(*this, value.kind(),
                         {offsetof(Frame, origin), reinterpret_cast<std::intptr_t>(&held)});
  });
}

// The copy is held exactly once while it is counted: by this compiler.
Value Compiler::permanent(Value value) {
  if (users_ == For::one_thread || (!value.is(Kind::string) && !value.is(Kind::point))) return value;
  permanent_.push_back(value.is(Kind::string) ? Value(value.string()) : Value(value.point()));
  permanent_.back().object().set_permanent(true);
  return permanent_.back();
}

}  // namespace gamut::sim
