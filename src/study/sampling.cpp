#include "study/sampling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <boost/random/sobol.hpp>

#include "base/error.h"
#include "sim/containers.h"

namespace gamut::study {
namespace {

Design blank_design(double count, int width) {
  sim::require_room(count, static_cast<double>(sizeof(Shares) + width * sizeof(double)),
                    "sets of parameters");
  Design design(static_cast<std::size_t>(count), Shares(width));
  return design;
}

std::vector<int> permutation(int count, RandomStream& random) {
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (int last = count - 1; last > 0; --last) std::swap(order[last], order[random.between(0, last)]);
  return order;
}

// All columns of a Latin hypercube have nearly the same mean and spread, so covariances can be compared.
double largest_covariance(const Design& design) {
  double largest = 0;
  for (std::size_t i = 0; i < design[0].size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      double sum = 0;
      for (const Shares& point : design) sum += (point[i] - 0.5) * (point[j] - 0.5);
      largest = std::max(largest, std::abs(sum));
    }
  }
  return largest;
}

}  // namespace

Design latin_hypercube(int count, int factors, RandomStream& random) {
  Design design = blank_design(count, factors);
  for (int factor = 0; factor < factors; ++factor) {
    const std::vector<int> slices = permutation(count, random);
    for (int point = 0; point < count; ++point)
      design[point][factor] = (slices[point] + random.uniform()) / count;
  }
  return design;
}

Design nearly_orthogonal(int count, int factors, int tries, RandomStream& random) {
  Design best = latin_hypercube(count, factors, random);
  for (int tried = 1; tried < tries; ++tried) {
    Design other = latin_hypercube(count, factors, random);
    if (largest_covariance(other) < largest_covariance(best)) best = std::move(other);
  }
  return best;
}

SaltelliDesign::SaltelliDesign(int count, int factors, RandomStream& random)
    : factors_(factors), pairs_(blank_design(count, 2 * factors)) {
  constexpr int kMostFactors = boost::random::default_sobol_table::max_dimension / 2;
  if (factors > kMostFactors) fail("a Sobol sequence can vary {} parameters at most", kMostFactors);
  // Flipping the same random bits in every point keeps the sequence even, and makes it depend on the seed.
  std::vector<std::uint64_t> flips(pairs_[0].size());
  for (std::uint64_t& flip : flips) flip = static_cast<std::uint64_t>(random.uniform() * 0x1p53);
  boost::random::sobol sequence(flips.size());
  for (std::size_t point = 0; point < pairs_.size(); ++point) {
    for (std::size_t i = 0; i < flips.size(); ++i) {
      // Boost leaves out the sequence's first point, the origin, without which it is not balanced.
      const std::uint64_t bits = point == 0 ? 0 : sequence() >> 11;
      pairs_[point][i] = static_cast<double>(bits ^ flips[i]) * 0x1p-53;
    }
  }
}

Shares SaltelliDesign::operator[](std::int64_t index) const {
  const Shares& pair = pairs_[index / block_size()];
  const auto place = static_cast<int>(index % block_size());
  const bool is_mostly_b = place > factors_;
  const int crossed = is_mostly_b ? place - factors_ - 1 : place - 1;
  Shares point(factors_);
  for (int i = 0; i < factors_; ++i) point[i] = pair[is_mostly_b != (i == crossed) ? factors_ + i : i];
  return point;
}

Design morris_walks(int count, int factors, int levels, RandomStream& random) {
  Design design = blank_design(static_cast<double>(count) * (factors + 1), factors);
  const int jump = levels / 2;
  const double top = levels - 1;
  for (auto point = design.begin(); point != design.end(); ++point) {
    std::vector<int> start(factors);
    for (int i = 0; i < factors; ++i) {
      start[i] = random.between(0, levels - 1);
      (*point)[i] = start[i] / top;
    }
    for (const int moved : permutation(factors, random)) {
      point[1] = point[0];
      ++point;
      (*point)[moved] = (start[moved] + (start[moved] + jump < levels ? jump : -jump)) / top;
    }
  }
  return design;
}

}  // namespace gamut::study
