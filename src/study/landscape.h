// What a calibration searches: the fitness over all sets of parameters. No set is run twice.
#pragma once

#include <unordered_map>

#include "study/method.h"

namespace gamut::study {

// The level of each factor.
using Spot = std::vector<std::int64_t>;

// Lower is better, whichever way the fitness goes. A set that failed costs infinity.
struct Scored {
  Spot spot;
  double cost = 0;
};

class Landscape {
 public:
  explicit Landscape(Plan& plan);

  const std::vector<Factor>& factors() const { return factors_; }
  Spot random_spot();
  // The values of `init_solution:`, and random ones for the rest.
  Spot first_spot(const Plan& plan);
  // One level up or down in one factor; or in each of two.
  std::vector<Spot> neighbours(const Spot& spot) const;
  std::vector<Spot> diagonal_neighbours(const Spot& spot) const;

  // These run what has not been run, side by side.
  std::vector<double> costs(const std::vector<Setting>& settings);
  std::vector<Scored> scored(const std::vector<Spot>& spots);
  Scored scored(const Spot& spot) { return scored(std::vector<Spot>{spot})[0]; }
  // The first of the best. It has no spot if there are none.
  Scored best_of(const std::vector<Spot>& spots);

  Findings findings() const;

  RandomStream random;
  TrySets try_sets;

 private:
  enum class Aggregation { mean, min, max };

  double cost_of(const SetResult& result) const;
  void note(const Setting& setting, double cost);

  std::vector<Factor> factors_;
  double sign_;  // from fitness to cost
  std::string goal_;
  Aggregation aggregation_ = Aggregation::mean;
  std::unordered_map<std::string, double> known_;
  Setting best_;
  double best_cost_;
  double sets_run_ = 0;
  output::Series progress_;
};

}  // namespace gamut::study
