#include "markov/ensemble.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "markov/engines.h"
#include "markov/threads.h"

namespace gamut::markov {
namespace {

constexpr std::int64_t kValuesInBand = 1 << 24;
constexpr std::int64_t kValuesInBatch = 1 << 20;
// From here on the threads share each run, so that only one population is in memory.
constexpr Count kLargePopulation = 1 << 20;

class Runner {
 public:
  Runner(const Matrix& chances, const EnsemblePlan& plan) : plan_(plan) {
    if (plan.engine == Engine::counts) {
      stepper_.prepare(chances);
    } else {
      intervals_.emplace(chances);
      shares_runs_ = std::accumulate(plan.initial.begin(), plan.initial.end(), Count{0}) >= kLargePopulation;
    }
  }

  std::int64_t values_in_run() const { return (plan_.steps + 1) * std::ssize(plan_.initial); }

  // The runs' counts, one run after another.
  std::vector<Count> run_batch(std::int64_t first_run, std::int64_t runs) const {
    std::vector<Count> counts(runs * values_in_run(), 0);
    share_out(runs, shares_runs_ ? 1 : plan_.threads, [&](std::int64_t first, std::int64_t last) {
      for (std::int64_t k = first; k < last; ++k) {
        run(seed_of_part(plan_.seed, first_run + k),
            std::span(counts).subspan(k * values_in_run(), values_in_run()));
      }
    });
    return counts;
  }

 private:
  void run(std::uint64_t seed, std::span<Count> counts) const {
    const std::size_t size = plan_.initial.size();
    std::copy(plan_.initial.begin(), plan_.initial.end(), counts.begin());
    if (intervals_) {
      Agents(plan_.initial, seed)
          .advance(*intervals_, counts.subspan(size), shares_runs_ ? plan_.threads : 1, plan_.poll);
      return;
    }
    plan_.poll();
    Stream stream(seed);
    for (; counts.size() > size; counts = counts.subspan(size)) {
      stepper_.step(counts.first(size), stream, counts.subspan(size, size));
    }
  }

  const EnsemblePlan& plan_;
  CountStepper stepper_;
  std::optional<Intervals> intervals_;
  bool shares_runs_ = false;
};

// Sums of the differences from the first run, which keep their digits where the counts are huge.
struct Moments {
  Count origin = 0;
  double sum = 0;
  double squares = 0;
};

}  // namespace

Ensemble run_ensemble(const Matrix& chances, const EnsemblePlan& plan) {
  const Runner runner(chances, plan);
  const std::int64_t values = runner.values_in_run();
  const std::int64_t kept = std::clamp<std::int64_t>(kValuesInBand / values, 1, plan.runs);
  const std::int64_t batch = std::max<std::int64_t>(kValuesInBatch / values, 1);
  std::vector<Moments> moments(values);
  std::vector<double> samples(kept * values);
  for (std::int64_t first = 0; first < plan.runs; first += batch) {
    const std::int64_t last = std::min(first + batch, plan.runs);
    const std::vector<Count> counts = runner.run_batch(first, last - first);
    for (std::int64_t run = first; run < last; ++run) {
      for (std::int64_t i = 0; i < values; ++i) {
        const Count count = counts[(run - first) * values + i];
        if (run == 0) moments[i].origin = count;
        if (run < kept) samples[i * kept + run] = static_cast<double>(count);
        const auto difference = static_cast<double>(count - moments[i].origin);
        moments[i].sum += difference;
        moments[i].squares += difference * difference;
      }
    }
  }

  Ensemble ensemble;
  ensemble.runs_in_band = kept;
  const auto runs = static_cast<double>(plan.runs);
  for (std::int64_t i = 0; i < values; ++i) {
    const auto& [origin, sum, squares] = moments[i];
    ensemble.mean.push_back((static_cast<double>(origin) * runs + sum) / runs);
    ensemble.deviation.push_back(
        std::sqrt(std::max(squares - sum * sum / runs, 0.0) / std::max(runs - 1, 1.0)));
    ensemble.band.push_back(band_of(std::span(samples).subspan(i * kept, kept)));
  }
  return ensemble;
}

Band band_of(std::span<double> sample) {
  const auto percentile = [&](double share) {
    const double rank = share * static_cast<double>(sample.size() - 1);
    const auto below = sample.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(sample.begin(), below, sample.end());
    const double above = below + 1 != sample.end() ? *std::min_element(below + 1, sample.end()) : *below;
    return std::lerp(*below, above, rank - std::floor(rank));
  };
  return {percentile(0.05), percentile(0.5), percentile(0.95)};
}

// The method of largest remainders, in whole numbers so that it stays exact for 10^18 agents.
std::vector<Count> apportion(Count agents, std::span<const double> shares) {
  const int exponent = std::ilogb(*std::max_element(shares.begin(), shares.end()));
  std::vector<__uint128_t> parts;
  for (const double share : shares)
    parts.push_back(static_cast<__uint128_t>(std::ldexp(share, 64 - exponent)));
  const __uint128_t whole = std::accumulate(parts.begin(), parts.end(), __uint128_t{0});

  std::vector<Count> counts;
  Count left = agents;
  for (__uint128_t& part : parts) {
    counts.push_back(static_cast<Count>(part * agents / whole));
    left -= counts.back();
    part = part * agents % whole;
  }
  for (; left > 0; --left) {
    const auto largest = std::max_element(parts.begin(), parts.end());
    ++counts[largest - parts.begin()];
    *largest = 0;
  }
  return counts;
}

}  // namespace gamut::markov
