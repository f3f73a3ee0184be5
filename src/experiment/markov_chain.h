// Solves a closed linear system dx/dt = R x with agents that each jump by exp(T0 R): `gamut markov`.
//
//   const MarkovChain chain = run_markov_chain(read_rates("rates.csv"), {.initial = {990, 10, 0}, .step = 1,
//   .until = 50}); chain.runs.mean[chain.index(50, 2)]  // of the third compartment, at the end
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "markov/ensemble.h"
#include "markov/rate_matrix.h"

namespace gamut::experiment {

struct MarkovOptions {
  std::vector<double> initial{};  // whole numbers of agents, unless `agents` is given
  double step = 1;
  double until = 0;
  std::int64_t runs = 100;
  // So many agents are shared out in proportion to `initial`, and the results are scaled back to it.
  std::optional<double> agents{};
  std::optional<double> seed{};  // drawn at random, if not given
  markov::Engine engine = markov::Engine::counts;
  int threads = 0;                               // 0 for one on each core
  const std::atomic<bool>* interrupt = nullptr;  // once true, the run throws sim::Interrupted
};

struct MarkovChain {
  markov::RateMatrix rates;
  MarkovOptions options;  // with the seed that was used
  markov::Matrix transition;
  std::vector<markov::Count> initial_agents;
  std::vector<double> times;  // each multiple of the step, from 0

  // These have a row of compartments for each time.
  markov::Ensemble runs;
  std::vector<double> exact;  // exp(R t) x(0)
  std::vector<double> euler;  // by Euler's method, at the same step

  std::size_t index(std::size_t step, std::size_t compartment) const {
    return step * rates.names.size() + compartment;
  }
};

// Throws a ModelError at the line of a fault.
markov::RateMatrix read_rates(const std::string& path);

// Throws a ModelError if R is no rate matrix, and a UsageError if the options do not fit it.
MarkovChain run_markov_chain(markov::RateMatrix rates, MarkovOptions options);

// `t`, then NAME_mean, NAME_sd and NAME_exact for each compartment.
std::string csv_of(const MarkovChain& chain);

// Writes report.html, markov.csv and transition.csv into the folder.
void write_results(const MarkovChain& chain, const std::string& title, const std::string& folder);

}  // namespace gamut::experiment
