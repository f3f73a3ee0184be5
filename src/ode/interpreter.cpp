#include "ode/interpreter.h"

#include <algorithm>
#include <cmath>

namespace gamut::ode {
namespace {

std::int64_t truncated(double number) {
  return std::isnan(number) ? 0 : static_cast<std::int64_t>(std::clamp(number, -0x1p31, 0x1p31 - 1));
}

double wrapped(std::int64_t number) { return static_cast<std::int32_t>(number); }

template <class Operand>
[[gnu::always_inline]] inline double result_of(const Kernel& kernel, const Instruction& instruction,
                                               Operand operand) {
  switch (instruction.op) {
    case Op::constant:
      return instruction.number;
    case Op::add:
      return operand(0) + operand(1);
    case Op::subtract:
      return operand(0) - operand(1);
    case Op::multiply:
      return operand(0) * operand(1);
    case Op::divide:
      return operand(0) / operand(1);
    case Op::negate:
      return -operand(0);
    case Op::absolute:
      return std::fabs(operand(0));
    case Op::square_root:
      return std::sqrt(operand(0));
    case Op::truncate:
      return wrapped(truncated(operand(0)));
    case Op::int_add:
      return wrapped(truncated(operand(0)) + truncated(operand(1)));
    case Op::int_subtract:
      return wrapped(truncated(operand(0)) - truncated(operand(1)));
    case Op::int_multiply:
      return wrapped(truncated(operand(0)) * truncated(operand(1)));
    case Op::less:
      return operand(0) < operand(1);
    case Op::less_equal:
      return operand(0) <= operand(1);
    case Op::equal:
      return operand(0) == operand(1);
    case Op::both:
      return operand(0) != 0 && operand(1) != 0;
    case Op::either:
      return operand(0) != 0 || operand(1) != 0;
    case Op::invert:
      return operand(0) == 0;
    case Op::select:
      return operand(0) != 0 ? operand(1) : operand(2);
    case Op::call:
      return operand(0) != 0 ? kernel.functions[instruction.index](operand(1), operand(2)) : 0;
    default:
      __builtin_unreachable();  // a pass computes a sum, and the rest read the tables
  }
}

}  // namespace

double calculate(const Kernel& kernel, const Instruction& instruction,
                 const std::array<double, 3>& operands) {
  return result_of(kernel, instruction, [&](int position) { return operands[position]; });
}

Interpreter::Interpreter(const Kernel& kernel, const Schedule& schedule)
    : kernel_(kernel), schedule_(schedule), values_(kernel.code.size()) {}

bool Interpreter::evaluate(const Tables& tables, Host* host, double time, const double* state,
                           double* slopes) {
  tables_ = &tables;
  host_ = host;
  time_ = time;
  state_ = state;
  group_state_ = state;
  run(schedule_.system, 0);

  bool sound = true;
  for (std::size_t index = 0; index < kernel_.groups.size(); ++index) {
    const Group& group = kernel_.groups[index];
    member_count_ = tables.starts[group.scope][1];
    for (int member = 0; member < member_count_; ++member) {
      run(schedule_.groups[index], member);
      for (std::ptrdiff_t variable = 0; variable < std::ssize(group.slopes); ++variable) {
        slopes[variable * member_count_ + member] = values_[group.slopes[variable]];
      }
      sound = sound && values_[group.fault] == 0;
    }
    group_state_ += member_count_ * std::ssize(group.slopes);
    slopes += member_count_ * std::ssize(group.slopes);
  }
  return sound;
}

[[gnu::always_inline]] inline double Interpreter::compute(const Instruction& instruction, int row) const {
  const auto operand = [&](int position) { return values_[instruction.operands[position]]; };
  switch (instruction.op) {
    case Op::time:
      return time_;
    case Op::state:
      return group_state_[instruction.index * member_count_ + row];
    case Op::input:
      return tables_->inputs[instruction.index][row];
    case Op::peer: {
      const std::int32_t place = tables_->links[instruction.index][row];
      return place < 0 ? operand(0) : state_[place];
    }
    case Op::callback:
      return operand(0) != 0 ? host_->answer(instruction.index, row) : 0;
    default:
      return result_of(kernel_, instruction, operand);
  }
}

void Interpreter::run(const Block& block, int row) {
  for (const Block::Phase& phase : block.phases) {
    for (const Pass& pass : phase.passes) run(pass, row);
    for (const Ref ref : phase.instructions) values_[ref] = compute(kernel_.code[ref], row);
  }
}

void Interpreter::run(const Pass& pass, int parent_row) {
  for (const Ref sum : pass.sums) values_[sum] = 0;
  const std::int32_t* starts = tables_->starts[pass.list];
  for (int row = starts[parent_row]; row < starts[parent_row + 1]; ++row) {
    run(pass.body, row);
    for (const Ref sum : pass.sums) values_[sum] += values_[kernel_.code[sum].operands[0]];
  }
}

}  // namespace gamut::ode
