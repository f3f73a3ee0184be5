// The Gragg-Bulirsch-Stoer method. A step is crossed by the midpoint rule in 2, 4, 6, ... substeps, and
// the results are extrapolated to a substep of zero. Each further row adds two to the order; the method
// settles on the number of rows that costs the fewest evaluations for a unit of time.

#include <algorithm>
#include <array>
#include <cmath>

#include "ode/adaptive.h"

namespace gamut::ode {
namespace {

constexpr int kLastRow = 8;

int substeps_of(int row) { return 2 * (row + 1); }
double evaluations_up_to(int row) { return 1.0 + (row + 1) * (row + 2); }

class ExtrapolationStepper final : public AdaptiveStepper {
 public:
  void start(const Course& course, std::size_t variable_count) override {
    AdaptiveStepper::start(course, variable_count);
    for (auto* buffer : {&behind_, &midpoint_slope_}) buffer->resize(variable_count);
    table_.resize(kLastRow + 1, variable_count);
    const double tolerance =
        course.relative_tolerance > 0 ? course.relative_tolerance : course.absolute_tolerance;
    target_row_ = static_cast<int>(std::clamp(0.5 - 0.6 * std::log10(tolerance), 2.0, kLastRow - 1.0));
  }

 private:
  int order() const override { return substeps_of(target_row_); }

  Attempt attempt(RightSide& right_side, const double* state, double step) override {
    std::array<double, kLastRow + 1> growths{};
    double error = 0;
    int row = 0;
    for (;; ++row) {
      cross(right_side, state, step, substeps_of(row));
      extrapolate(row);
      if (row == 0) continue;
      error = measure_error(state);
      growths[row] = growth_for(error, 2 * row + 1, 4);
      // A step that is far too long is given up before its substeps run away.
      if (!std::isfinite(error) || (row > 1 && error > 1 && error > last_error_)) return {error, 0.3};
      if (row > target_row_ || (row >= target_row_ - 1 && error <= 1)) break;
      last_error_ = error;
    }
    return {error, choose_target(row, growths, error <= 1)};
  }

  // Returns the growth of the step that goes with the new target.
  double choose_target(int row, const std::array<double, kLastRow + 1>& growths, bool has_converged) {
    const auto cost = [&](int each) { return evaluations_up_to(each) / growths[each]; };
    if (row > 2 && cost(row - 1) < 0.8 * cost(row)) {
      target_row_ = row - 1;
    } else if (has_converged && row + 1 < kLastRow && (row == 1 || cost(row) < 0.9 * cost(row - 1))) {
      target_row_ = row + 1;
      return growths[row] * evaluations_up_to(row + 1) / evaluations_up_to(row);
    } else {
      target_row_ = std::clamp(row, 2, kLastRow - 1);
    }
    return growths[std::min(target_row_, row)];
  }

  // The midpoint rule, from `state` to `end_`.
  void cross(RightSide& right_side, const double* state, double step, int substeps) {
    const double substep = step / substeps;
    for (std::size_t variable = 0; variable < end_.size(); ++variable) {
      behind_[variable] = state[variable];
      end_[variable] = state[variable] + substep * slope_[variable];
    }
    for (int taken = 1; taken < substeps; ++taken) {
      right_side.evaluate(time_ + taken * substep, end_.data(), midpoint_slope_.data());
      for (std::size_t variable = 0; variable < end_.size(); ++variable) {
        behind_[variable] += 2 * substep * midpoint_slope_[variable];
      }
      end_.swap(behind_);
    }
    // Gragg's smoothing brings in the slopes at both ends, so that a jump near either is noticed.
    right_side.evaluate(time_ + step, end_.data(), midpoint_slope_.data());
    for (std::size_t variable = 0; variable < end_.size(); ++variable) {
      end_[variable] = 0.5 * (behind_[variable] + end_[variable] + substep * midpoint_slope_[variable]);
    }
  }

  // Neville's scheme: turns `end_` into the best estimate, and leaves its last correction in `error_`.
  void extrapolate(int row) {
    for (int column = 0; column < row; ++column) {
      const double ratio = static_cast<double>(substeps_of(row)) / substeps_of(row - column - 1);
      double* above = table_[column];
      for (std::size_t variable = 0; variable < end_.size(); ++variable) {
        error_[variable] = (end_[variable] - above[variable]) / (ratio * ratio - 1);
        above[variable] = end_[variable];
        end_[variable] += error_[variable];
      }
    }
    std::copy(end_.begin(), end_.end(), table_[row]);
  }

  Stages table_;  // the latest row of extrapolations
  std::vector<double> behind_;
  std::vector<double> midpoint_slope_;
  int target_row_ = 2;
  double last_error_ = 0;
};

}  // namespace

std::unique_ptr<Stepper> make_extrapolation_stepper() { return std::make_unique<ExtrapolationStepper>(); }

}  // namespace gamut::ode
