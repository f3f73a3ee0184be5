// The transition matrix exp(T R) of a rate matrix R. Its entries are non-negative, its columns sum to 1,
// and each entry above 1e-20 is right to nearly all its digits, however stiff R is, however large T, and
// whether or not R has a basis of eigenvectors.
#pragma once

#include <span>
#include <vector>

#include "markov/matrix.h"

namespace gamut::markov {

struct Transition {
  Matrix chances;
  // How many of those who are born during the step are expected in each compartment at its end.
  std::vector<double> newcomers;
};

// The diagonal of `rates` is not read: it follows from the rest. `births` holds the agents born into each
// compartment in a unit of time, or is empty.
Transition transition_over(double duration, const Matrix& rates, std::span<const double> births = {});

// The chances of 0, 1, 2 ... events where `mean` are expected, until they fall below 1e-30.
std::vector<double> poisson_chances(double mean);

// The same for an agent born at a uniformly random moment of the interval, given `chances` for all of it.
std::vector<double> chances_since_birth(std::span<const double> chances);

}  // namespace gamut::markov
