// The Adams methods, with weights found anew for each step so that its size can vary freely.
// Adams-Bashforth integrates the polynomial through the last k slopes, and has order k. Adams-Moulton
// then corrects with the polynomial that also passes through the slope at that prediction, and has
// order k + 1. For both, the gap between the two estimates the error.

#include <algorithm>
#include <array>

#include "ode/adaptive.h"

namespace gamut::ode {
namespace {

using Numbers = std::array<double, kMostAdamsSteps + 1>;

// The integral from 0 to 1 of the polynomial that is 1 at one of the nodes and 0 at the others.
double weight_of(int node, const Numbers& nodes, int node_count) {
  Numbers coefficients{1};
  double scale = 1;
  int degree = 0;
  for (int other = 0; other < node_count; ++other) {
    if (other == node) continue;
    for (int power = ++degree; power > 0; --power) {
      coefficients[power] = coefficients[power - 1] - nodes[other] * coefficients[power];
    }
    coefficients[0] *= -nodes[other];
    scale *= nodes[node] - nodes[other];
  }
  double integral = 0;
  for (int power = 0; power <= degree; ++power) integral += coefficients[power] / (power + 1);
  return integral / scale;
}

class AdamsStepper final : public AdaptiveStepper {
 public:
  explicit AdamsStepper(bool corrects) : corrects_(corrects) {}

  void start(const Course& course, std::size_t variable_count) override {
    AdaptiveStepper::start(course, variable_count);
    past_.resize(course.adams_steps + 1, variable_count);
    steps_taken_ = 0;
  }

 private:
  int order() const override { return course_.adams_steps + 1; }
  void accept() override { ++steps_taken_; }

  Attempt attempt(RightSide& right_side, const double* state, double step) override {
    const int count = course_.adams_steps;
    const auto newest = static_cast<int>(steps_taken_ % count);
    times_[newest] = time_;
    std::copy(slope_.begin(), slope_.end(), past_[newest]);
    if (steps_taken_ + 1 < count) return attempt_opening(right_side, state, step);

    Numbers nodes{};
    for (int node = 0; node < count; ++node) nodes[node] = (times_[node] - time_) / step;
    nodes[count] = 1;
    integrate(nodes, count, state, step, error_.data());
    right_side.evaluate(time_ + step, error_.data(), past_[count]);
    integrate(nodes, count + 1, state, step, end_.data());

    if (!corrects_) {
      end_.swap(error_);
      std::copy_n(past_[count], end_slope_.size(), end_slope_.begin());
    }
    for (std::size_t variable = 0; variable < end_.size(); ++variable) error_[variable] -= end_[variable];
    const double error = measure_error(state);
    return {error, growth_for(error, order(), 2), !corrects_};
  }

  // Until there are enough past slopes, a Runge-Kutta method takes steps of the size that Adams would.
  Attempt attempt_opening(RightSide& right_side, const double* state, double step) {
    Attempt tried = attempt_pair(tableau_of(Method::dormand_prince_853), opening_, right_side, state, step);
    tried.growth = std::min(tried.growth, 1.0);
    return tried;
  }

  void integrate(const Numbers& nodes, int node_count, const double* state, double step, double* result) {
    weights_.terms.clear();
    for (int node = 0; node < node_count; ++node) {
      weights_.terms.push_back({node, weight_of(node, nodes, node_count)});
    }
    past_.blend(state, step, weights_, result);
  }

  bool corrects_;
  Stages past_;  // a ring of the last slopes, then the slope at the prediction
  Numbers times_{};
  std::int64_t steps_taken_ = 0;
  Stages opening_;
  Blend weights_;
};

}  // namespace

std::unique_ptr<Stepper> make_adams_stepper(bool corrects) {
  return std::make_unique<AdamsStepper>(corrects);
}

}  // namespace gamut::ode
