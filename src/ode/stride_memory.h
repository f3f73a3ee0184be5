// Remembers where long strides led. Agents whose state is set anew from counts before each solve (the people
// in a building, say) ask the same few questions over and over. Compiled steps are a pure function of their
// sheet and stride, so a remembered answer has the same bits.
#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "ode/generator.h"

namespace gamut::ode {

class StrideMemory {
 public:
  // As `code(sheet.data(), &stride)`, for code of one lane that was compiled from the kernel.
  bool take_steps(StepsCode code, const Kernel& kernel, std::span<double> sheet, const Stride& stride);

 private:
  std::unordered_map<std::string, std::vector<double>> states_;  // by the bytes of what was asked
  std::string question_;
};

}  // namespace gamut::ode
