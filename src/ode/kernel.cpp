#include "ode/kernel.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "base/error.h"

namespace gamut::ode {

double Function::operator()(double first, double second) const noexcept {
  try {
    if (rounding != nullptr) return rounding(first);
    return unary != nullptr ? unary(first) : binary(first, second);
  } catch (const ModelError&) {
    return std::numeric_limits<double>::quiet_NaN();
  }
}

bool Kernel::uses(Op op) const {
  return std::any_of(code.begin(), code.end(), [op](const Instruction& each) { return each.op == op; });
}

bool Kernel::is_self_contained() const {
  return groups.size() == 1 && !uses(Op::peer) && !uses(Op::sum) && !uses(Op::callback);
}

int KernelBuilder::add_group(int variable_count) {
  const Ref zero = constant(0);
  kernel_.groups.push_back({add_list(kSystemScope), std::vector<Ref>(variable_count, zero), zero});
  return static_cast<int>(kernel_.groups.size()) - 1;
}

ScopeId KernelBuilder::add_list(ScopeId parent) {
  kernel_.parents.push_back(parent);
  return static_cast<ScopeId>(kernel_.parents.size()) - 1;
}

Ref KernelBuilder::constant(double number) { return add({.op = Op::constant, .number = number}); }

Ref KernelBuilder::time() { return add({.op = Op::time}); }

Ref KernelBuilder::state(int group, int variable) {
  return add({.op = Op::state, .scope = scope_of_group(group), .index = variable});
}

Ref KernelBuilder::add_input(ScopeId scope) {
  return add({.op = Op::input, .scope = scope, .index = kernel_.input_count++});
}

Ref KernelBuilder::add_peer(ScopeId scope, Ref otherwise) {
  return add({Op::peer, scope, {otherwise, kNoRef, kNoRef}, kernel_.link_count++});
}

Ref KernelBuilder::apply(Op op, Ref first, Ref second) {
  const Ref simpler = simplified(op, first, second);
  return simpler != kNoRef ? simpler : add({.op = op, .operands = {first, second, kNoRef}});
}

Ref KernelBuilder::select(Ref condition, Ref then, Ref otherwise) {
  if (then == otherwise || is_constant(condition, 1)) return then;
  if (is_constant(condition, 0)) return otherwise;
  return add({.op = Op::select, .operands = {condition, then, otherwise}});
}

Ref KernelBuilder::call(const Function& function, Ref when, Ref first, Ref second) {
  auto& functions = kernel_.functions;
  const auto found = std::find_if(functions.begin(), functions.end(), [&](const Function& each) {
    return each.unary == function.unary && each.binary == function.binary &&
           each.rounding == function.rounding;
  });
  const auto index = static_cast<std::int32_t>(found - functions.begin());
  if (found == functions.end()) functions.push_back(function);
  return add({.op = Op::call, .operands = {when, first, second == kNoRef ? first : second}, .index = index});
}

Ref KernelBuilder::callback(int group, int question, Ref when) {
  kernel_.code.push_back({Op::callback, scope_of_group(group), {when, kNoRef, kNoRef}, question});
  return static_cast<Ref>(kernel_.code.size()) - 1;
}

Ref KernelBuilder::sum(ScopeId list, Ref term) {
  if (is_constant(term, 0)) return constant(0);
  return add({Op::sum, kernel_.parents[list], {term, kNoRef, kNoRef}, list});
}

void KernelBuilder::add_fault(int group, Ref condition) {
  kernel_.groups[group].fault = apply(Op::either, kernel_.groups[group].fault, condition);
}

bool KernelBuilder::is_constant(Ref ref, double number) const {
  return kernel_.code[ref].op == Op::constant && kernel_.code[ref].number == number;
}

// Only logic is simplified: the identities of arithmetic do not hold for every double.
Ref KernelBuilder::simplified(Op op, Ref first, Ref second) {
  const auto is_known = [&](Ref ref) { return kernel_.code[ref].op == Op::constant; };
  if (op == Op::invert && is_known(first)) return truth(is_constant(first, 0));
  if (op == Op::equal && is_known(first) && is_known(second)) {
    return truth(is_constant(first, kernel_.code[second].number));
  }
  if (op != Op::both && op != Op::either) return kNoRef;
  const double neutral = op == Op::both ? 1 : 0;
  if (first == second || is_constant(second, neutral) || is_constant(first, 1 - neutral)) return first;
  if (is_constant(first, neutral) || is_constant(second, 1 - neutral)) return second;
  return kNoRef;
}

Ref KernelBuilder::add(Instruction instruction) {
  // The scopes of the operands are nested, and a scope is numbered after its parent.
  for (const Ref operand : instruction.operands) {
    if (operand == kNoRef || instruction.op == Op::sum) continue;
    instruction.scope = std::max(instruction.scope, kernel_.code[operand].scope);
  }
  const auto [entry, is_new] =
      known_.try_emplace({instruction.op, instruction.scope, instruction.operands, instruction.index,
                          std::bit_cast<std::uint64_t>(instruction.number)},
                         static_cast<Ref>(kernel_.code.size()));
  if (is_new) kernel_.code.push_back(instruction);
  return entry->second;
}

}  // namespace gamut::ode
