// Uniformisation, then squaring. With L the fastest rate of leaving, J = I + R / L has no negative entry and
// exp(h R) is the mean of J^k over a Poisson number k of mean L h. Nothing is subtracted, so a slow rate
// beside a fast one keeps its digits. A Padé approximant, such as Eigen's own exp(), has an absolute error
// of about 1e-16 T L, which swamps the slow rates of a stiff chain and can leave negative chances.
#include "markov/transition.h"

#include <algorithm>
#include <cmath>
#include <numeric>

// Eigen would otherwise block its products by the CPU's cache sizes, and so round differently on each.
#define EIGEN_NO_CPUID
#include <Eigen/Core>

#include "base/error.h"

namespace gamut::markov {
namespace {

struct Jump {
  int from;
  int to;
  double chance;
};

std::vector<double> rates_of_leaving(const Matrix& rates) {
  std::vector<double> leaving(rates.size(), 0.0);
  for (int from = 0; from < rates.size(); ++from) {
    for (int to = 0; to < rates.size(); ++to) leaving[from] += to == from ? 0 : rates(to, from);
  }
  return leaving;
}

// The entries of J that are not zero.
std::vector<Jump> jumps_of(const Matrix& rates, std::span<const double> leaving, double fastest) {
  std::vector<Jump> jumps;
  jumps.reserve(3 * leaving.size());
  for (int from = 0; from < rates.size(); ++from) {
    for (int to = 0; to < rates.size(); ++to) {
      const double rate = to == from ? fastest - leaving[from] : rates(to, from);
      if (rate > 0) jumps.push_back({from, to, rate / fastest});
    }
  }
  return jumps;
}

void scale_to(double total, std::span<double> shares) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (sum == 0) return;
  // Products of chances below 1e-150 would be subnormal, which is slow, and no population could show them.
  for (double& share : shares) share = share < sum * 1e-150 ? 0 : share / sum * total;
}

// Left alone, the rounding error in a column's sum would double with each squaring.
void make_stochastic(Matrix& chances) {
  for (int from = 0; from < chances.size(); ++from) scale_to(1, chances.column(from));
}

// The sum of weights[k] J^k, by Horner's rule.
Matrix series_of(std::span<const Jump> jumps, int size, std::span<const double> weights) {
  Matrix sum(size);
  Matrix next(size);
  for (auto weight = weights.rbegin(); weight != weights.rend(); ++weight) {
    next.reset(size);
    for (const Jump& jump : jumps) {
      const std::span<const double> onward = sum.column(jump.to);
      const std::span<double> column = next.column(jump.from);
      for (int to = 0; to < size; ++to) column[to] += jump.chance * onward[to];
    }
    for (int i = 0; i < size; ++i) next(i, i) += *weight;
    std::swap(sum, next);
  }
  make_stochastic(sum);
  return sum;
}

Matrix squared(const Matrix& chances) {
  const int size = chances.size();
  Matrix square(size);
  const Eigen::Map<const Eigen::MatrixXd> factor(chances.data(), size, size);
  Eigen::Map<Eigen::MatrixXd>(square.data(), size, size).noalias() = factor * factor;
  make_stochastic(square);
  return square;
}

// Those born in the first half of the doubled step go through the whole second half.
void double_the_step(Transition& transition) {
  if (!transition.newcomers.empty()) {
    const std::vector<double> earlier = transition.chances.times(transition.newcomers);
    for (std::size_t i = 0; i < earlier.size(); ++i) {
      transition.newcomers[i] = (transition.newcomers[i] + earlier[i]) / 2;
    }
  }
  transition.chances = squared(transition.chances);
}

}  // namespace

std::vector<double> poisson_chances(double mean) {
  std::vector<double> chances;
  chances.reserve(32);
  chances.push_back(1);
  while (chances.back() > 1e-30)
    chances.push_back(chances.back() * mean / static_cast<double>(chances.size()));
  scale_to(1, chances);
  return chances;
}

// Of the k + 1 gaps that k events leave, the birth falls into each as often as into any other.
std::vector<double> chances_since_birth(std::span<const double> chances) {
  std::vector<double> since(chances.size());
  double tail = 0;
  for (std::size_t k = chances.size(); k-- > 0;) {
    tail += chances[k] / static_cast<double>(k + 1);
    since[k] = tail;
  }
  return since;
}

Transition transition_over(double duration, const Matrix& rates, std::span<const double> births) {
  const std::vector<double> leaving = rates_of_leaving(rates);
  const double largest = *std::max_element(leaving.begin(), leaving.end());
  const double fastest = largest > 0 ? largest : 1;
  const double expected_jumps = fastest * duration;
  if (!std::isfinite(expected_jumps)) fail("a rate of {} over a step of {} is too large", fastest, duration);

  const int halvings = expected_jumps > 1 ? std::ilogb(expected_jumps) + 1 : 0;
  const std::vector<double> weights = poisson_chances(std::ldexp(expected_jumps, -halvings));
  const std::vector<Jump> jumps = jumps_of(rates, leaving, fastest);
  Transition transition{series_of(jumps, rates.size(), weights), {}};
  const double born = std::accumulate(births.begin(), births.end(), 0.0) * duration;
  if (born > 0)
    transition.newcomers = series_of(jumps, rates.size(), chances_since_birth(weights)).times(births);
  for (int k = 0; k < halvings; ++k) double_the_step(transition);
  scale_to(born, transition.newcomers);
  return transition;
}

}  // namespace gamut::markov
