// The matrix R of a closed linear system dx/dt = R x, with its compartments' names.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "markov/matrix.h"

namespace gamut::markov {

struct RateMatrix {
  std::vector<std::string> names;
  Matrix rates;
};

struct RateFault {
  int to = 0;  // the entry to look at; on the diagonal if its column is at fault
  int from = 0;
  std::string message;
};

// exp(T R) is a transition matrix for every T if and only if no rate off the diagonal is negative and
// each column sums to zero. This is the first entry or column that breaks one of the two, if any does.
std::optional<RateFault> find_fault(const RateMatrix& matrix);

}  // namespace gamut::markov
