// Turns a kernel into LLVM assembly, either alone or fused with a fixed-step method.
#pragma once

#include <string>

#include "ode/kernel.h"
#include "ode/methods.h"
#include "ode/schedule.h"
#include "ode/step_clock.h"

namespace gamut::ode {

// One evaluation of any kernel, as Interpreter::evaluate does it. The arrays are those of Tables.
using SlopesCode = bool (*)(const double* const* inputs, const std::int32_t* const* links,
                            const std::int32_t* const* starts, Host* host, double time, const double* state,
                            double* slopes);

// Takes the steps of `stride` for as many self-contained systems as it has lanes. `sheet` has rows of
// one double for each lane, as SheetRows lays them out. A lane that meets a fault, or whose state is
// no longer finite, keeps the state it came with and is marked; the result is false if any is.
using StepsCode = bool (*)(double* sheet, const Stride* stride);

// The state variables come first.
struct SheetRows {
  explicit SheetRows(const Kernel& kernel)
      : inputs(static_cast<int>(kernel.groups[0].slopes.size())), fault(inputs + kernel.input_count) {}

  int inputs;
  int fault;
  int stride = fault + 1;  // the four fields of a Stride, for lanes that keep their own time
  int count = stride + 4;
};

struct StepsForm {
  Method method = Method::rk4;
  int lanes = 1;
  bool own_strides = false;  // if so, the shared stride gives only the largest count
};

// The code refers to the kernel's functions, so the kernel must outlive it.
std::string slopes_assembly(const Kernel& kernel, const Schedule& schedule, int vector_width, bool fast_math);
std::string steps_assembly(const Kernel& kernel, const Schedule& schedule, StepsForm form, bool fast_math);

}  // namespace gamut::ode
