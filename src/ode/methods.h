// The integration methods by name, and the Butcher tableaus of those that are Runge-Kutta methods.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace gamut::ode {

enum class Method : std::uint8_t {
  euler,
  midpoint,
  rk4,
  gill,
  three_eighths,
  luther,
  dormand_prince_54,
  dormand_prince_853,
  higham_hall_54,
  gragg_bulirsch_stoer,
  adams_bashforth,
  adams_moulton,
  bdf,
};

constexpr int kFixedStepMethodCount = 6;
constexpr bool has_fixed_step(Method method) { return static_cast<int>(method) < kFixedStepMethodCount; }

std::span<const std::string_view> method_names();  // in the order of Method
std::optional<Method> method_named(std::string_view name);
inline std::string_view name_of(Method method) { return method_names()[static_cast<int>(method)]; }

// A row of a tableau. It stands for  state + (step * scale) * (weight * slope + weight * slope + ...),
// rounded in exactly that order by every integrator.
struct Blend {
  struct Term {
    int stage;
    double weight;
  };

  Blend() = default;
  explicit Blend(std::span<const double> weights);

  double scale = 1;
  std::vector<Term> terms;
};

struct Tableau {
  struct Stage {
    double time;  // as a share of the step
    Blend state;
  };

  int order = 0;
  std::vector<Stage> stages;  // after the first, which is the slope at the start of the step
  Blend result;
  // An embedded pair's estimates of the error. They may use the slope at the result, as one more stage.
  Blend error;
  Blend coarse_error;  // only Dormand-Prince 8(5,3) has a second one
};

const Tableau& tableau_of(Method method);  // for the methods up to higham_hall_54

}  // namespace gamut::ode
