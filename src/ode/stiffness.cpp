#include "ode/stiffness.h"

#include <cmath>
#include <numeric>
#include <vector>

namespace gamut::ode {
namespace {

constexpr int kIterations = 12;

double dot(std::span<const double> left, std::span<const double> right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

double length_of(std::span<const double> vector) { return std::sqrt(dot(vector, vector)); }

}  // namespace

// The power method finds the Jacobian's largest eigenvalue, from differences of the slopes.
bool is_stiff(RightSide& right_side, double time, std::span<const double> state, double step) {
  const std::size_t count = state.size();
  std::vector<double> slopes(count);
  std::vector<double> direction(count);
  std::vector<double> nearby(count);
  std::vector<double> response(count);
  right_side.evaluate(time, state.data(), slopes.data());
  for (std::size_t i = 0; i < count; ++i) response[i] = 1 + 0.9 * std::sin(static_cast<double>(i * i));

  const double distance = 1e-8 * (length_of(state) > 0 ? length_of(state) : 1);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const double length = length_of(response);
    if (!(length > 0) || !std::isfinite(length)) return false;
    for (std::size_t i = 0; i < count; ++i) {
      direction[i] = response[i] / length;
      nearby[i] = state[i] + distance * direction[i];
    }
    right_side.evaluate(time, nearby.data(), response.data());
    for (std::size_t i = 0; i < count; ++i) response[i] = (response[i] - slopes[i]) / distance;
  }
  // An oscillation turns the direction aside, and a blow-up keeps it; only a decay turns it back.
  const double decay = -dot(direction, response) * step;
  return decay > 0.2 && decay * decay > 0.5 * dot(response, response) * step * step;
}

}  // namespace gamut::ode
