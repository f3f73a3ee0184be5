// The mean and spread of numbers that come one at a time, by Welford's method.
#pragma once

#include <cmath>

namespace gamut::study {

class Moments {
 public:
  void add(double number) {
    ++count_;
    const double before = number - mean_;
    mean_ += before / count_;
    squares_ += before * (number - mean_);
    least_ = std::fmin(least_, number);
    most_ = std::fmax(most_, number);
  }

  // Each is NaN while there are too few numbers for it.
  double mean() const { return count_ > 0 ? mean_ : NAN; }
  double variance() const { return count_ > 1 ? squares_ / (count_ - 1) : NAN; }
  double deviation() const { return std::sqrt(variance()); }
  double least() const { return least_; }
  double most() const { return most_; }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
  double least_ = NAN;
  double most_ = NAN;
};

}  // namespace gamut::study
