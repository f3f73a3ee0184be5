// Evaluates a kernel without compiling it. This is the definition of what each operation means:
// compiled code gives the same bits.
#pragma once

#include <vector>

#include "ode/kernel.h"
#include "ode/schedule.h"

namespace gamut::ode {

// The value of an instruction that reads nothing but its operands.
double calculate(const Kernel& kernel, const Instruction& instruction, const std::array<double, 3>& operands);

// Holds scratch space, so each thread needs its own.
class Interpreter {
 public:
  Interpreter(const Kernel& kernel, const Schedule& schedule);

  // Returns false if the kernel met a fault. `host` may be null if there are no callbacks.
  bool evaluate(const Tables& tables, Host* host, double time, const double* state, double* slopes);

 private:
  void run(const Block& block, int row);
  void run(const Pass& pass, int parent_row);
  double compute(const Instruction& instruction, int row) const;

  const Kernel& kernel_;
  const Schedule& schedule_;
  std::vector<double> values_;

  const Tables* tables_ = nullptr;
  Host* host_ = nullptr;
  double time_ = 0;
  const double* state_ = nullptr;
  const double* group_state_ = nullptr;
  std::ptrdiff_t member_count_ = 0;
};

}  // namespace gamut::ode
