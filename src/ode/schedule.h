// The order in which a kernel's instructions run, which the interpreter and the code generator both
// follow. Unused instructions are left out, and sums over one list share a pass where they can.
#pragma once

#include <vector>

#include "ode/kernel.h"

namespace gamut::ode {

struct Pass;

// What is done for one row of a scope.
struct Block {
  // Runs `passes`, whose sums the `instructions` may then use.
  struct Phase {
    std::vector<Pass> passes;
    std::vector<Ref> instructions;
  };
  std::vector<Phase> phases;
};

// One walk over the rows of a list.
struct Pass {
  ScopeId list = kSystemScope;
  Block body;
  std::vector<Ref> sums;
};

struct Schedule {
  explicit Schedule(const Kernel& kernel);

  Block system;
  std::vector<Block> groups;
};

}  // namespace gamut::ode
