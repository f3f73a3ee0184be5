// cities.gaml as a user of Boost.odeint would write it: a struct for each city, and a call of
// integrate_n_steps for each city and cycle. Takes COUNT CYCLES.

#include <array>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>

namespace {

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 4>;

constexpr double kSigma = 0.25;
constexpr double kGamma = 0.125;
constexpr double kOmega = 0.005;
constexpr double kTravel = 0.001;

struct Seirs {
  double people;
  double beta;

  void operator()(const State& state, State& slopes, double /*time*/) const {
    const auto [s, e, i, r] = state;
    const double infections = beta * s * i / people;
    slopes = {kOmega * r - infections, infections - kSigma * e, kSigma * e - kGamma * i,
              kGamma * i - kOmega * r};
  }
};

struct City {
  Seirs system;
  State state;
};

double total(const std::vector<City>& cities, int compartment) {
  double sum = 0;
  for (const City& city : cities) sum += city.state[compartment];
  return sum;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: cities_odeint COUNT CYCLES\n", stderr);
    return 2;
  }
  const int count = std::atoi(argv[1]);
  const int cycles = std::atoi(argv[2]);

  std::vector<City> cities;
  double everyone = 0;
  for (int index = 0; index < count; ++index) {
    const double people = 10000.0 + 100.0 * (index % 997);
    const double ill = index % 50 == 0 ? 10 : 0;
    cities.push_back({{people, 0.25 + 0.002 * (index % 101)}, {people - ill, 0, ill, 0}});
    everyone += people;
  }

  odeint::runge_kutta4<State> stepper;
  for (int cycle = 0; cycle < cycles; ++cycle) {
    const double prevalence = total(cities, 2) / everyone;
    for (City& city : cities) {
      const double exposed = kTravel * prevalence * city.state[0];
      city.state[0] -= exposed;
      city.state[1] += exposed;
      odeint::integrate_n_steps(stepper, city.system, city.state, static_cast<double>(cycle), 0.02, 50);
    }
  }
  std::printf("%.15g\n", total(cities, 3));
}
