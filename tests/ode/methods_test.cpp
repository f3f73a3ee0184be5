#include <cmath>
#include <functional>
#include <limits>

#include <gtest/gtest.h>

#include "ode/step_clock.h"
#include "ode/stepper.h"

namespace gamut::ode {
namespace {

struct Problem : RightSide {
  using Slopes = std::function<void(double, const double*, double*)>;
  explicit Problem(Slopes slopes) : slopes(std::move(slopes)) {}

  void evaluate(double time, const double* state, double* result) override {
    ++evaluations;
    slopes(time, state, result);
  }

  Slopes slopes;
  int evaluations = 0;
};

// Nonlinear, coupled and dependent on time, so that no order condition is met by accident.
Problem spiral() {
  return Problem([](double time, const double* state, double* slopes) {
    const double growth = std::cos(time) / std::hypot(state[0], state[1]);
    slopes[0] = growth * state[0] - state[1];
    slopes[1] = growth * state[1] + state[0];
  });
}

std::vector<double> spiral_at(double time) {
  return {(2 + std::sin(time)) * std::cos(time), (2 + std::sin(time)) * std::sin(time)};
}

double spiral_error(Method method, const Course& course, Problem& problem) {
  std::vector<double> state = spiral_at(course.from);
  const auto stepper = make_stepper(method);
  stepper->start(course, state.size());
  while (!stepper->done()) {
    if (!stepper->step(problem, state)) return std::numeric_limits<double>::infinity();
  }
  return std::hypot(state[0] - spiral_at(course.to)[0], state[1] - spiral_at(course.to)[1]);
}

// An adaptive method is held to one step size by its bounds, and kept from refusing it by its tolerance.
double measured_order(Method method, double step, int adams_steps = 2) {
  const auto error_at = [&](double size) {
    Problem problem = spiral();
    return spiral_error(method, {0, 4, size, size, size, 1, 1, adams_steps}, problem);
  };
  return std::log2(error_at(step) / error_at(step / 2));
}

const std::vector<Method> kAdaptive{Method::dormand_prince_54, Method::dormand_prince_853,
                                    Method::higham_hall_54,    Method::gragg_bulirsch_stoer,
                                    Method::adams_bashforth,   Method::adams_moulton};

TEST(Methods, FixedStepMethodsConvergeAtTheirOrder) {
  EXPECT_NEAR(measured_order(Method::euler, 1. / 256), 1, 0.1);
  EXPECT_NEAR(measured_order(Method::midpoint, 1. / 64), 2, 0.1);
  EXPECT_NEAR(measured_order(Method::rk4, 1. / 128), 4, 0.1);
  EXPECT_NEAR(measured_order(Method::gill, 1. / 128), 4, 0.1);
  EXPECT_NEAR(measured_order(Method::three_eighths, 1. / 32), 4, 0.1);
  EXPECT_NEAR(measured_order(Method::luther, 1. / 16), 6, 0.5);  // finer steps drown in rounding
}

TEST(Methods, EmbeddedPairsConvergeAtTheirOrder) {
  EXPECT_NEAR(measured_order(Method::dormand_prince_54, 1. / 32), 5, 0.2);
  EXPECT_NEAR(measured_order(Method::higham_hall_54, 1. / 32), 5, 0.2);
  EXPECT_NEAR(measured_order(Method::dormand_prince_853, 1. / 4), 8, 0.3);
}

TEST(Methods, AdamsMethodsGainAnOrderWithEachPastSlope) {
  for (int steps = 2; steps <= 5; ++steps) {
    EXPECT_NEAR(measured_order(Method::adams_bashforth, 1. / 64, steps), steps, 0.2);
    EXPECT_NEAR(measured_order(Method::adams_moulton, 1. / 64, steps), steps + 1, 0.3);
  }
}

TEST(Methods, ExtrapolationHasOrderFourAtLeastAndRaisesItForATightTolerance) {
  EXPECT_NEAR(measured_order(Method::gragg_bulirsch_stoer, 1. / 32), 4, 0.2);

  // At order 4, an error a million times smaller would cost 30 times the evaluations.
  const auto cost_at = [](double tolerance) {
    Problem problem = spiral();
    const Course course{.to = 20, .absolute_tolerance = tolerance, .relative_tolerance = tolerance};
    EXPECT_LT(spiral_error(Method::gragg_bulirsch_stoer, course, problem), 100 * tolerance);
    return problem.evaluations;
  };
  EXPECT_LT(cost_at(1e-12), 4 * cost_at(1e-6));
}

TEST(Methods, AdaptiveMethodsAreAccurateByDefaultInBothDirections) {
  for (const Method method : kAdaptive) {
    Problem problem = spiral();
    EXPECT_LT(spiral_error(method, {.from = 1, .to = 3}, problem), 1e-6) << name_of(method);
    EXPECT_LT(spiral_error(method, {.from = 1, .to = -1}, problem), 1e-6) << name_of(method);
  }
}

TEST(Methods, AdaptiveMethodsCrossAJumpInTheSlope) {
  for (const Method method : kAdaptive) {
    Problem problem([](double time, const double*, double* slopes) { slopes[0] = time < 0.7 ? 0 : 1; });
    std::vector<double> state{1};
    const auto stepper = make_stepper(method);
    stepper->start({.to = 2}, 1);
    while (!stepper->done()) ASSERT_TRUE(stepper->step(problem, state)) << name_of(method);
    EXPECT_NEAR(state[0], 2.3, 1e-6) << name_of(method);
  }
}

TEST(Methods, AdaptiveMethodsStallAtAPoleAndNameTheVariable) {
  for (const Method method : kAdaptive) {
    Problem problem([](double, const double* state, double* slopes) {
      slopes[0] = 1;
      slopes[1] = state[1] * state[1];
    });
    std::vector<double> state{0, 1};
    const auto stepper = make_stepper(method);
    stepper->start({.to = 2, .absolute_tolerance = 1e-8, .relative_tolerance = 1e-8}, 2);
    while (stepper->step(problem, state)) ASSERT_FALSE(stepper->done()) << name_of(method);
    EXPECT_NEAR(stepper->time(), 1, 1e-4) << name_of(method);
    EXPECT_EQ(stepper->stall().variable, 1) << name_of(method);
  }
}

TEST(StepClock, ShortensTheLastStepToLandOnTheEnd) {
  EXPECT_EQ(StepClock(0, 1, 0.375).advance(100), (Stride{0, 0.375, 0.25, 3}));
  EXPECT_EQ(StepClock(1, 0, 0.375).advance(100), (Stride{1, -0.375, -0.25, 3}));
  EXPECT_EQ(StepClock(2, 3, 5).advance(100), (Stride{2, 5, 1, 1}));
  EXPECT_EQ(StepClock(2, 2, 5).advance(100).count, 0);
}

TEST(StepClock, TakesNoStepForTheLastUlp) {
  StepClock clock(0, 1, 0.1);  // ten of them add up to 0.9999999999999999
  EXPECT_EQ(clock.advance(100), (Stride{0, 0.1, 0.1, 10}));
  EXPECT_EQ(clock.time(), 1);
}

}  // namespace
}  // namespace gamut::ode
