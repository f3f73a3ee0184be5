// Draws of counts, and the two ways to run a system of flows.
#include <cmath>
#include <functional>
#include <map>

#include <gtest/gtest.h>

#include "markov/frozen_step.h"
#include "markov/gillespie.h"

namespace gamut::markov {
namespace {

// Pearson's statistic against the log of the law, in standard deviations from what is expected of it.
double misfit(const std::function<Count()>& draw, const std::function<double(double)>& log_chance) {
  constexpr int kDraws = 200'000;
  std::map<Count, int> seen;
  for (int k = 0; k < kDraws; ++k) ++seen[draw()];
  double statistic = 0;
  double cells = 0;
  for (Count value = 0; value <= seen.rbegin()->first; ++value) {
    const double expected = kDraws * std::exp(log_chance(static_cast<double>(value)));
    if (expected < 10) continue;
    statistic += std::pow(seen[value] - expected, 2) / expected;
    ++cells;
  }
  return (statistic - cells) / std::sqrt(2 * cells);
}

struct Flows : FlowSystem {
  using Rates = std::function<std::vector<double>(double, std::span<const Count>)>;

  Flows(std::vector<Flow> list, Rates rule) : list(std::move(list)), rule(std::move(rule)) {}
  std::span<const Flow> flows() const override { return list; }
  bool depends_on_time() const override { return varies; }
  std::span<const double> rates(double time, std::span<const Count> counts) override {
    return last = rule(time, counts);
  }

  std::vector<Flow> list;
  Rates rule;
  bool varies = false;
  std::vector<double> last;
};

Flows sir(double beta, double gamma, double people) {
  return {{{0, 1}, {1, 2}}, [=](double, std::span<const Count> counts) {
            return std::vector{beta * static_cast<double>(counts[1]) / people, gamma};
          }};
}

}  // namespace

TEST(Draws, FollowTheBinomialLaw) {
  Stream stream(1);
  for (const auto& [n, p] :
       {std::pair{5.0, 0.3}, {19.0, 0.5}, {21.0, 0.5}, {1e3, 0.97}, {1e4, 0.4}, {1e8, 3e-8}}) {
    const auto law = [&](double k) {
      return std::lgamma(n + 1) - std::lgamma(k + 1) - std::lgamma(n - k + 1) + k * std::log(p) +
             (n - k) * std::log1p(-p);
    };
    EXPECT_LT(misfit([&] { return stream.binomial(static_cast<Count>(n), p); }, law), 4) << n;
  }
}

TEST(Draws, FollowThePoissonLaw) {
  Stream stream(2);
  for (const double mean : {0.2, 9.9, 10.0, 37.5, 4000.0}) {
    const auto law = [&](double k) { return k * std::log(mean) - mean - std::lgamma(k + 1); };
    EXPECT_LT(misfit([&] { return stream.poisson(mean); }, law), 4) << mean;
    EXPECT_LT(misfit([&] { return stream.binomial(kMostAgents, mean / 1e18); }, law), 4) << mean;
  }
}

TEST(Gillespie, LetsOneCaseDieOutWithChanceGammaOverBeta) {
  Flows epidemic = sir(0.5, 0.2, 2000);
  Stream stream(3);
  int died_out = 0;
  for (int run = 0; run < 4000; ++run) {
    std::vector<Count> counts{1999, 1, 0};
    for (double day = 0; counts[1] > 0 && counts[0] > 1950; ++day)
      run_gillespie(epidemic, day, day + 1, counts, stream);
    died_out += counts[1] == 0 ? 1 : 0;
  }
  EXPECT_NEAR(died_out / 4000.0, 0.4, 0.03);
}

TEST(Gillespie, FollowsRatesThatChangeBetweenEvents) {
  Flows decay({{0, kOutside}}, [](double t, auto) { return std::vector{t < 0.4 ? 0 : 1 + std::sin(9 * t)}; });
  decay.varies = true;
  Stream stream(4);
  Count left = 0;
  for (int run = 0; run < 3000; ++run) {
    std::vector<Count> counts{2};
    run_gillespie(decay, 0, 1.5, counts, stream);
    left += counts[0];
  }
  EXPECT_NEAR(static_cast<double>(left) / 6000, std::exp(-1.1 + (std::cos(13.5) - std::cos(3.6)) / 9), 0.022);
}

TEST(FrozenStep, ApproachesGillespieInProportionToTheStep) {
  Flows epidemic = sir(1, 0.25, 100);
  Stream stream(5);
  FrozenStepper stepper;
  const auto mean_susceptible = [&](int steps) {
    Count sum = 0;
    for (int run = 0; run < 2000; ++run) {
      std::vector<Count> counts{90, 10, 0};
      if (steps == 0) run_gillespie(epidemic, 0, 4, counts, stream);
      for (int step = 0; step < steps; ++step) stepper.step(epidemic, 0, 4.0 / steps, counts, stream);
      sum += counts[0];
    }
    return static_cast<double>(sum) / 2000;
  };
  const double exact = mean_susceptible(0);
  const double coarse = mean_susceptible(4) - exact;
  EXPECT_GT(coarse, 8);
  EXPECT_NEAR((mean_susceptible(8) - exact) / coarse, 0.5, 0.12);
  EXPECT_NEAR(mean_susceptible(64), exact, 1.5);
}

// Agents are born into the first of a row of compartments, walk along it at rate 2, and die at rate 0.1.
TEST(FrozenStep, IsExactForConstantRatesInSmallAndLargeSystems) {
  for (const int size : {6, 400}) {
    std::vector<Flow> list{{kOutside, 0}};
    std::vector<double> rates{1e9};
    for (int from = 0; from < size; ++from) {
      list.insert(list.end(), {{from, std::min(from + 1, size - 1)}, {from, kOutside}});
      rates.insert(rates.end(), {from + 1 < size ? 2.0 : 0.0, 0.1});
    }
    Flows row(list, [&](double, auto) { return rates; });
    std::vector<Count> counts(size);
    counts[0] = 1'000'000'000;
    Stream stream(6);
    FrozenStepper().step(row, 0, 1.5, counts, stream);
    const double stay = std::exp(-2.1 * 1.5);
    EXPECT_NEAR(counts[0], 1e9 * (stay + (1 - stay) / 2.1), 1e5) << size;
    EXPECT_NEAR(counts[1], 1e9 * (3 * stay + 2 * (1 - stay * (1 + 3.15)) / (2.1 * 2.1)), 1e5) << size;
    double alive = 0;
    for (const Count count : counts) alive += static_cast<double>(count);
    EXPECT_NEAR(alive, 1e9 * (std::exp(-0.15) + (1 - std::exp(-0.15)) / 0.1), 2e5) << size;
  }
}

}  // namespace gamut::markov
