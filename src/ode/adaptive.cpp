#include "ode/adaptive.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gamut::ode {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

class EmbeddedStepper final : public AdaptiveStepper {
 public:
  explicit EmbeddedStepper(const Tableau& tableau) : tableau_(tableau) {}

 private:
  Attempt attempt(RightSide& right_side, const double* state, double step) override {
    return attempt_pair(tableau_, stages_, right_side, state, step);
  }
  int order() const override { return tableau_.order; }

  const Tableau& tableau_;
  Stages stages_;
};

}  // namespace

std::unique_ptr<Stepper> make_embedded_stepper(const Tableau& tableau) {
  return std::make_unique<EmbeddedStepper>(tableau);
}

void AdaptiveStepper::start(const Course& course, std::size_t variable_count) {
  course_ = course;
  if (course_.max_step == 0) course_.max_step = kInfinity;
  time_ = course.from;
  step_size_ = 0;
  knows_slope_ = false;
  for (auto* buffer : {&slope_, &end_, &end_slope_, &error_}) buffer->resize(variable_count);
}

bool AdaptiveStepper::step(RightSide& right_side, std::span<double> state) {
  if (!knows_slope_) right_side.evaluate(time_, state.data(), slope_.data());
  if (step_size_ == 0) step_size_ = first_step_size(right_side, state.data());

  const double left = course_.to - time_;
  const double smallest = smallest_step();
  for (bool is_retry = false;; is_retry = true) {
    const double size = std::max(std::min(step_size_, course_.max_step), smallest);
    // A step is stretched by a hair rather than leave a sliver of rounding for the next one.
    const bool is_last = size * (1 + 1e-9) >= std::fabs(left);
    const double step = is_last ? left : std::copysign(size, left);
    const Attempt tried = attempt(right_side, state.data(), step);
    if (tried.error <= 1) {
      accept();
      std::copy(end_.begin(), end_.end(), state.begin());
      slope_.swap(end_slope_);
      knows_slope_ = tried.knows_end_slope;
      time_ = is_last ? course_.to : time_ + step;
      step_size_ = std::fabs(step) * (is_retry ? std::min(tried.growth, 1.0) : tried.growth);
      return true;
    }
    stall_.step = std::min(size, std::fabs(step));
    if (stall_.step <= smallest) return false;
    step_size_ = stall_.step * std::min(tried.growth, 0.9);
  }
}

AdaptiveStepper::Attempt AdaptiveStepper::attempt_pair(const Tableau& tableau, Stages& stages,
                                                       RightSide& right_side, const double* state,
                                                       double step) {
  const int end_stage = static_cast<int>(tableau.stages.size()) + 1;
  stages.resize(end_stage + 1, slope_.size());
  std::copy(slope_.begin(), slope_.end(), stages[0]);
  stages.run(tableau, right_side, time_, step, state, end_.data());

  const bool uses_end_slope = tableau.error.terms.back().stage == end_stage;
  if (uses_end_slope) {
    right_side.evaluate(time_ + step, end_.data(), stages[end_stage]);
    std::copy_n(stages[end_stage], end_slope_.size(), end_slope_.begin());
  }
  stages.blend(nullptr, step, tableau.error, error_.data());
  double error = measure_error(state);
  if (!tableau.coarse_error.terms.empty() && error > 0 && error < kInfinity) {
    // Estimates of orders 5 and 3 are combined into one that shrinks like the error of order 8.
    stages.blend(nullptr, step, tableau.coarse_error, error_.data());
    const double coarse = measure_error(state);
    if (coarse < kInfinity) error *= error / std::hypot(error, 0.1 * coarse);
  }
  return {error, growth_for(error, tableau.order, 10), uses_end_slope};
}

double AdaptiveStepper::measure_error(const double* state) {
  double squares = 0;
  double worst = 0;
  for (std::size_t variable = 0; variable < error_.size(); ++variable) {
    if (!std::isfinite(error_[variable]) || !std::isfinite(end_[variable])) {
      stall_.variable = variable;
      return kInfinity;
    }
    if (error_[variable] == 0) continue;  // its tolerance may be 0 too
    const double size = std::max(std::fabs(state[variable]), std::fabs(end_[variable]));
    const double share = error_[variable] / (course_.absolute_tolerance + course_.relative_tolerance * size);
    squares += share * share;
    if (share * share > worst) {
      worst = share * share;
      stall_.variable = variable;
    }
  }
  return std::sqrt(squares / static_cast<double>(error_.size()));
}

double AdaptiveStepper::growth_for(double error, int order, double most) {
  return std::clamp(0.9 * std::pow(error, -1.0 / order), 0.2, most);
}

// Takes one small Euler step to see how fast the slope itself changes.
double AdaptiveStepper::first_step_size(RightSide& right_side, const double* state) {
  const double span = course_.to - time_;
  const std::size_t count = slope_.size();
  std::copy_n(state, count, end_.begin());
  error_ = end_;
  const double size = measure_error(state);
  error_ = slope_;
  const double speed = measure_error(state);
  const bool has_scale = size > 1e-5 && speed > 1e-5 && speed < kInfinity && size < kInfinity;
  const double probe = std::min(has_scale ? 0.01 * size / speed : 1e-6 * std::fabs(span),
                                std::min(std::fabs(span), course_.max_step));

  const double step = std::copysign(probe, span);
  for (std::size_t variable = 0; variable < count; ++variable) end_[variable] += step * slope_[variable];
  right_side.evaluate(time_ + step, end_.data(), error_.data());
  for (std::size_t variable = 0; variable < count; ++variable) error_[variable] -= slope_[variable];
  const double change = std::max(speed, measure_error(state) / probe);
  if (!std::isfinite(change)) return probe;
  return std::min(100 * probe, std::pow(0.01 / change, 1.0 / order()));
}

// Below a few ulps of the time, the stages of a step can no longer be told apart.
double AdaptiveStepper::smallest_step() const {
  const double resolution = 16 * std::numeric_limits<double>::epsilon() * std::fabs(time_);
  return std::max({course_.min_step, resolution, std::numeric_limits<double>::min()});
}

}  // namespace gamut::ode
