// The Jacobian, #bdf with each of its linear solvers, and the search for a threshold.
#include <cmath>
#include <numbers>
#include <numeric>

#include <gtest/gtest.h>

#include "ode/interpreter.h"
#include "ode/jacobian.h"
#include "ode/stiffness.h"
#include "ode/threshold.h"

namespace gamut::ode {
namespace {

class KernelSide : public RightSide {
 public:
  KernelSide(Kernel kernel, Tables tables)
      : kernel_(std::move(kernel)),
        tables_(std::move(tables)),
        schedule_(kernel_),
        interpreter_(kernel_, schedule_) {}

  void evaluate(double time, const double* state, double* slopes) override {
    ++evaluations;
    interpreter_.evaluate(tables_, nullptr, time, state, slopes);
  }
  const Kernel* kernel() const override { return &kernel_; }
  const Tables* tables() const override { return &tables_; }

  int evaluations = 0;

 private:
  Kernel kernel_;
  Tables tables_;
  Schedule schedule_;
  Interpreter interpreter_;
};

struct Written : RightSide {
  explicit Written(std::function<void(const double*, double*)> rule) : rule(std::move(rule)) {}
  void evaluate(double /*time*/, const double* state, double* slopes) override { rule(state, slopes); }

  std::function<void(const double*, double*)> rule;
};

void integrate_stiff(RightSide& right_side, double to, std::vector<double>& state) {
  const auto stepper = make_stepper(Method::bdf);
  stepper->start({.to = to, .absolute_tolerance = 1e-10, .relative_tolerance = 1e-8}, state.size());
  while (!stepper->done()) ASSERT_TRUE(stepper->step(right_side, state));
}

double time_of_threshold(Method method, RightSide& right_side, std::vector<double> state,
                         const Condition& condition) {
  const Course course{.to = 10, .step_size = 0.01, .adams_steps = 5};
  const auto stepper = make_stepper(method);
  stepper->start(course, state.size());
  ThresholdSearch search(method, course, right_side, condition, state);
  while (!stepper->done() && stepper->step(right_side, state)) {
    const auto time = search.after_step(*stepper, state);
    if (!time) continue;
    EXPECT_TRUE(condition(*time, state.data()));
    return *time;
  }
  return NAN;
}

}  // namespace

TEST(Jacobian, HoldsTheDerivativesThatCanDifferFromZero) {
  KernelBuilder build;
  build.add_group(3);
  const Ref x = build.state(0, 0);
  const Ref y = build.state(0, 1);
  const Ref z = build.state(0, 2);
  const Ref exp_y = build.call({"exp", [](double v) { return std::exp(v); }}, build.truth(true), y);
  build.set_slope(0, 0, build.apply(Op::divide, build.apply(Op::multiply, x, x), exp_y));
  build.set_slope(0, 1,
                  build.select(build.apply(Op::less, z, x), build.apply(Op::square_root, x),
                               build.apply(Op::square_root, build.apply(Op::negate, x))));
  build.set_slope(0, 2, build.apply(Op::subtract, build.time(), y));
  const std::int32_t starts[] = {0, 1};
  const Tables tables{{}, {}, {nullptr, starts}};
  Jacobian jacobian(build.kernel(), tables);
  const double state[] = {4, 0.5, 1};
  const auto entries = jacobian.evaluate(tables, 0, state);
  EXPECT_TRUE(std::ranges::equal(jacobian.columns(), std::vector{0, 1, 0, 1, 1, 2}));
  const double expected[] = {8 / std::exp(0.5), -16 / std::exp(0.5), 0.25, 0, -1, 0};
  for (std::size_t k = 0; k < entries.size(); ++k) EXPECT_NEAR(entries[k], expected[k], 1e-8) << k;
}

// A sine wave on a rod with cold ends keeps its shape and decays at a known rate.
TEST(Bdf, SolvesDiffusionAlongManyMembersWithASparseMatrix) {
  constexpr int kCells = 1000;
  constexpr double kRate = 1e6;
  KernelBuilder build;
  build.add_group(1);
  const Ref left = build.add_peer(build.scope_of_group(0), build.constant(0));
  const Ref right = build.add_peer(build.scope_of_group(0), build.constant(0));
  const Ref twice = build.apply(Op::multiply, build.constant(2), build.state(0, 0));
  const Ref bend = build.apply(Op::subtract, build.apply(Op::add, left, right), twice);
  build.set_slope(0, 0, build.apply(Op::multiply, build.constant(kRate), bend));
  std::vector<std::int32_t> neighbours(kCells + 2, -1);
  std::iota(neighbours.begin() + 1, neighbours.end() - 1, 0);
  const std::int32_t starts[] = {0, kCells};
  KernelSide rod(build.kernel(), {{}, {neighbours.data(), neighbours.data() + 2}, {nullptr, starts}});
  EXPECT_EQ(Jacobian(*rod.kernel(), *rod.tables()).columns().size(), 3 * kCells - 2);

  const double angle = std::numbers::pi / (kCells + 1);
  std::vector<double> state;
  for (int cell = 1; cell <= kCells; ++cell) state.push_back(std::sin(cell * angle));
  integrate_stiff(rod, 0.1, state);
  EXPECT_NEAR(state[300], std::sin(301 * angle) * std::exp(0.1 * kRate * (2 * std::cos(angle) - 2)), 1e-6);
  EXPECT_LT(rod.evaluations, 500);  // one Jacobian by differences would take 1,000
}

TEST(Bdf, SolvesALargeSystemWhoseJacobianIsNotKnown) {
  std::vector<double> state(2000);
  std::iota(state.begin(), state.end(), 0.0);
  Written towards_mean([](const double* x, double* slopes) {
    const double mean = std::accumulate(x, x + 2000, 0.0) / 2000;
    for (int i = 0; i < 2000; ++i) slopes[i] = 1e5 * (mean - x[i]) - x[i];
  });
  integrate_stiff(towards_mean, 1, state);
  EXPECT_NEAR(state[7], 999.5 * std::exp(-1), 1e-3);
}

TEST(Threshold, IsFoundToTheAccuracyOfEachMethod) {
  Written decay([](const double* x, double* slopes) { slopes[0] = -x[0]; });
  for (std::size_t index = 0; index < method_names().size(); ++index) {
    const auto method = static_cast<Method>(index);
    const double bound = method == Method::euler ? 4e-3 : method == Method::midpoint ? 2e-5 : 1e-8;
    const double time =
        time_of_threshold(method, decay, {1}, [](double, const double* x) { return x[0] <= 0.5; });
    EXPECT_NEAR(time, std::numbers::ln2, bound) << name_of(method);
  }
}

// The method is exact for a parabola, so its steps grow until one spans the whole flight.
TEST(Threshold, IsFoundWhereItHoldsOnlyInsideAStep) {
  Written flight([](const double* x, double* slopes) {
    slopes[0] = x[1];
    slopes[1] = -2;
  });
  const auto near_top = [](double, const double* x) { return x[0] >= 24.75; };
  EXPECT_NEAR(time_of_threshold(Method::dormand_prince_853, flight, {0, 10}, near_top), 4.5, 1e-10);
}

TEST(Stiffness, IsAFastDecayAndNoOtherFastMotion) {
  const auto is_stiff_with = [](double a, double b, double c, double d) {
    Written linear([=](const double* x, double* slopes) {
      slopes[0] = a * x[0] + b * x[1];
      slopes[1] = c * x[0] + d * x[1];
    });
    return is_stiff(linear, 0, std::vector{1.0, 2.0}, 1e-3);
  };
  EXPECT_TRUE(is_stiff_with(-1, 0, 5, -3000));
  EXPECT_FALSE(is_stiff_with(-1, 0, 5, -3));
  EXPECT_FALSE(is_stiff_with(-1, 0, 5, 3000));
  EXPECT_FALSE(is_stiff_with(0, 3000, -3000, 0));
}

}  // namespace gamut::ode
