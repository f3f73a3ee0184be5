#include "experiment/markov_chain.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/decoding.h"
#include "base/error.h"
#include "experiment/run.h"
#include "markov/rates_file.h"
#include "markov/transition.h"

namespace gamut::experiment {
namespace {

using markov::Count;

constexpr double kMostValues = 1e7;
constexpr std::size_t kMostFileBytes = 128 << 20;
constexpr auto kMostAgents = static_cast<double>(markov::kMostAgents);

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw UsageError(fmt::format(format, std::forward<Arguments>(arguments)...));
}

void check_rates(const markov::RateMatrix& matrix) {
  if (matrix.names.empty() || std::ssize(matrix.names) != matrix.rates.size()) {
    fail("there are {} names for a matrix of {} compartments", matrix.names.size(), matrix.rates.size());
  }
  if (matrix.rates.size() > markov::kMostDenseCompartments)
    fail("there are more than {} compartments", markov::kMostDenseCompartments);
  if (const auto fault = markov::find_fault(matrix)) throw ModelError(fault->message);
}

std::int64_t steps_of(const MarkovOptions& options, std::size_t compartments) {
  if (!(options.step > 0) || !std::isfinite(options.step))
    refuse("--step must be above zero, not {}", options.step);
  if (!(options.until >= 0)) refuse("--until must be zero or more, not {}", options.until);
  // 0.3 / 0.1 is a hair under 3.
  const double steps = std::floor(options.until / options.step * (1 + 1e-12));
  if (steps * static_cast<double>(compartments) > kMostValues) {
    refuse("{:.3g} steps of {} compartments make more than {:.0e} counts; a larger --step is just as exact",
           steps, compartments, kMostValues);
  }
  return static_cast<std::int64_t>(steps);
}

double total_of(const std::vector<double>& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

std::vector<Count> initial_agents(const MarkovOptions& options, const std::vector<std::string>& names) {
  if (options.initial.size() != names.size()) {
    std::string listed;
    for (const std::string& name : names) listed += (listed.empty() ? "" : ", ") + name;
    refuse("--initial has {} numbers, but there are {} compartments: {}", options.initial.size(),
           names.size(), listed);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const double number = options.initial[i];
    if (!(number >= 0) || !std::isfinite(number))
      refuse("--initial gives '{}' {} agents, but it takes zero or more", names[i], number);
    if (!options.agents && number != std::floor(number)) {
      refuse("--initial gives '{}' {} agents; give whole numbers, or --agents M to share M out in proportion",
             names[i], number);
    }
  }
  const double total = total_of(options.initial);
  const double agents = options.agents.value_or(total);
  if (total == 0) refuse("--initial puts no agent in any compartment");
  if (!(agents >= 1 && agents <= kMostAgents) || agents != std::floor(agents) || !std::isfinite(total)) {
    refuse("there must be a whole number of agents from 1 to 10^18, not {}", agents);
  }
  if (options.agents) return markov::apportion(static_cast<Count>(agents), options.initial);
  return {options.initial.begin(), options.initial.end()};
}

std::vector<double> iterated(const markov::Matrix& matrix, std::vector<double> state, std::int64_t steps) {
  std::vector<double> rows = state;
  for (std::int64_t step = 0; step < steps; ++step) {
    state = matrix.times(state);
    rows.insert(rows.end(), state.begin(), state.end());
  }
  return rows;
}

markov::Matrix euler_matrix(markov::Matrix rates, double step) {
  for (int from = 0; from < rates.size(); ++from) {
    for (double& rate : rates.column(from)) rate *= step;
    rates(from, from) += 1;
  }
  return rates;
}

void scale(markov::Ensemble& runs, double total, double agents) {
  const auto scale_one = [&](double& count) { count = count / agents * total; };
  std::for_each(runs.mean.begin(), runs.mean.end(), scale_one);
  std::for_each(runs.deviation.begin(), runs.deviation.end(), scale_one);
  for (markov::Band& band : runs.band) {
    for (double* count : {&band.low, &band.median, &band.high}) scale_one(*count);
  }
}

}  // namespace

markov::RateMatrix read_rates(const std::string& path) {
  return markov::rates_from(parse_csv(path, read_text_file(path, kMostFileBytes)));
}

MarkovChain run_markov_chain(markov::RateMatrix rates, MarkovOptions options) {
  check_rates(rates);
  if (options.runs < 1) refuse("--runs must be 1 or more, not {}", options.runs);
  if (!options.seed) options.seed = random_seed();
  const std::int64_t steps = steps_of(options, rates.names.size());

  MarkovChain chain;
  chain.initial_agents = initial_agents(options, rates.names);
  chain.transition = markov::transition_over(options.step, rates.rates).chances;
  const auto poll = [&] {
    if (options.interrupt != nullptr && *options.interrupt) throw sim::Interrupted();
  };
  chain.runs = markov::run_ensemble(
      chain.transition, {chain.initial_agents, steps, options.runs,
                         std::bit_cast<std::uint64_t>(*options.seed), options.engine, options.threads, poll});
  if (options.agents) scale(chain.runs, total_of(options.initial), *options.agents);
  for (std::int64_t step = 0; step <= steps; ++step)
    chain.times.push_back(static_cast<double>(step) * options.step);
  chain.exact = iterated(chain.transition, options.initial, steps);
  chain.euler = iterated(euler_matrix(rates.rates, options.step), options.initial, steps);
  chain.rates = std::move(rates);
  chain.options = std::move(options);
  return chain;
}

}  // namespace gamut::experiment
