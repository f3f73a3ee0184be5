// The backward differentiation formulas of SUNDIALS CVODE, for stiff systems.
#pragma once

#include <memory>

#include "ode/stepper.h"

namespace gamut::ode {

// Newton's method solves with the Jacobian of the right side's kernel: dense for a small system, sparse
// (KLU) for a large one. Where that Jacobian is not known, it uses differences, and GMRES if large.
std::unique_ptr<Stepper> make_bdf_stepper();

}  // namespace gamut::ode
