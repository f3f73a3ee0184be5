// Runs a model that is given as text, by a chosen path.
#pragma once

#include <atomic>
#include <string>

#include "sim/simulation.h"

namespace gamut::dynamics {

using Kernels = sim::Settings::Kernels;

struct Way {
  Kernels kernels = Kernels::tiered;
  bool lanes = true;
  int threads = 1;
  bool is_profiled = false;
  bool fast_math = false;
  const std::atomic<bool>* interrupt = nullptr;
};

struct Outcome {
  std::string output;  // a float is written with all its digits, so equal text is equal bits
  std::string warnings;
  std::string error;  // "LINE: message"
  std::string profile;
};

// Throws if the model does not check.
Outcome run_model(const std::string& text, int cycles, const Way& way = {});

}  // namespace gamut::dynamics
