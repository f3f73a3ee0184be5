// Many runs of one chain, summed up step by step.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "markov/draws.h"
#include "markov/matrix.h"

namespace gamut::markov {

enum class Engine { agents, counts };

struct EnsemblePlan {
  std::vector<Count> initial;
  std::int64_t steps = 0;
  std::int64_t runs = 1;
  std::uint64_t seed = 0;
  Engine engine = Engine::counts;
  int threads = 0;                     // 0 for one on each core
  std::function<void()> poll = [] {};  // is called now and then, on any thread; it may throw to end the work
};

// The 5th, 50th and 95th percentile.
struct Band {
  double low = 0;
  double median = 0;
  double high = 0;
};

// Each list has a row of compartments for the start and for each step.
struct Ensemble {
  std::vector<double> mean;
  std::vector<double> deviation;  // the sample's standard deviation; 0 for one run
  std::vector<Band> band;
  std::int64_t runs_in_band = 0;  // all of them, or the first so many as fit in 128 MB
};

Ensemble run_ensemble(const Matrix& chances, const EnsemblePlan& plan);

// Sorts the sample, which must not be empty, and interpolates between its neighbours.
Band band_of(std::span<double> sample);

// Whole numbers that sum to `agents`, each within 1 of its part in proportion to `shares`.
std::vector<Count> apportion(Count agents, std::span<const double> shares);

}  // namespace gamut::markov
