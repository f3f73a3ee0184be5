// The transition matrix, and the two engines that draw from it.
#include <cmath>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "base/error.h"
#include "markov/engines.h"
#include "markov/ensemble.h"
#include "markov/transition.h"

namespace gamut::markov {
namespace {

// A leads to B and B to C, both at rate 1. R has no basis of eigenvectors.
Matrix ladder(int size) {
  Matrix rates(size);
  for (int from = 0; from + 1 < size; ++from) rates(from + 1, from) = 1;
  return rates;
}

// The chances of an agent that starts in A.
std::vector<double> ladder_chances(double t) {
  return {std::exp(-t), t * std::exp(-t), 1 - (1 + t) * std::exp(-t)};
}

constexpr double kStep = 0.8;

Matrix true_chances() { return transition_over(kStep, ladder(3)).chances; }

Matrix euler_chances() {
  Matrix chances(3);
  chances(0, 0) = chances(1, 1) = 1 - kStep;
  chances(1, 0) = chances(2, 1) = kStep;
  chances(2, 2) = 1;
  return chances;
}

Ensemble three_steps(const Matrix& chances, Engine engine, Count agents, int runs) {
  return run_ensemble(chances,
                      {.initial = {agents, 0, 0}, .steps = 3, .runs = runs, .seed = 7, .engine = engine});
}

// The largest distance, in standard errors, of a mean from exp(R t) x(0).
double worst_mean(const Matrix& chances, Engine engine) {
  const Ensemble runs = three_steps(chances, engine, 1000, 2000);
  double worst = 0;
  for (int i = 3; i < 12; ++i) {
    const int step = i / 3;
    const double p = ladder_chances(step * kStep)[i % 3];
    worst = std::max(worst, std::abs(runs.mean[i] - 1000 * p) / std::sqrt(1000 * p * (1 - p) / 2000));
  }
  return worst;
}

// The same for a variance and M p (1 - p).
double worst_variance(const Matrix& chances, Engine engine) {
  const Ensemble runs = three_steps(chances, engine, 1000, 4000);
  double worst = 0;
  for (int i = 3; i < 12; ++i) {
    const int step = i / 3;
    const double p = ladder_chances(step * kStep)[i % 3];
    worst = std::max(
        worst, std::abs(std::pow(runs.deviation[i], 2) / (1000 * p * (1 - p)) - 1) / std::sqrt(2.0 / 4000));
  }
  return worst;
}

// The exponent of M in the root mean square error of B's share.
double order_of_error(const Matrix& chances, Engine engine) {
  const auto error = [&](Count agents) {
    const Ensemble runs = three_steps(chances, engine, agents, 400);
    const auto total = static_cast<double>(agents);
    return std::hypot(runs.mean[10] / total - ladder_chances(3 * kStep)[1], runs.deviation[10] / total);
  };
  return std::log10(error(100'000) / error(100)) / 3;
}

}  // namespace

TEST(Transition, IsRightWithoutABasisOfEigenvectors) {
  for (const double t : {0.01, 0.8, 30.0}) {
    const Matrix chances = transition_over(t, ladder(3)).chances;
    for (int to = 0; to < 3; ++to) EXPECT_NEAR(chances(to, 0) / ladder_chances(t)[to], 1, 1e-11) << t;
    EXPECT_EQ(chances(0, 1), 0);
  }
}

TEST(Transition, KeepsASlowRateBesideFastOnes) {
  Matrix rates(3);
  rates(1, 0) = rates(0, 1) = 1e12;
  rates(2, 1) = 2e-9;
  // Half the time is spent in B, so C is reached at half its rate.
  EXPECT_NEAR(transition_over(1e9, rates).chances(2, 0), 1 - std::exp(-1), 1e-12);
  EXPECT_NEAR(transition_over(1, rates).chances(2, 0) / -std::expm1(-1e-9), 1, 1e-11);
}

TEST(Transition, ReachesTheStationaryLawOverAHugeStep) {
  Matrix rates(2);
  rates(1, 0) = 3;
  rates(0, 1) = 1;
  const Matrix chances = transition_over(1e200, rates).chances;
  EXPECT_NEAR(chances(0, 0), 0.25, 1e-14);
  EXPECT_NEAR(chances(1, 1), 0.75, 1e-14);
  EXPECT_THROW(transition_over(1e308, rates), ModelError);
}

TEST(Transition, CarriesTheNewbornThroughTheRestOfTheStep) {
  const std::vector<double> births{5, 0};
  for (const double t : {0.3, 7.0}) {
    const Transition transition = transition_over(t, ladder(2), births);
    EXPECT_NEAR(transition.newcomers[0], 5 * (1 - std::exp(-t)), 1e-13);
    EXPECT_NEAR(transition.newcomers[1], 5 * (t - 1 + std::exp(-t)), 1e-13);
  }
}

class BothEngines : public testing::TestWithParam<Engine> {};
INSTANTIATE_TEST_SUITE_P(Markov, BothEngines, testing::Values(Engine::agents, Engine::counts));

TEST_P(BothEngines, HaveTheSolutionAsTheirMean) {
  EXPECT_LT(worst_mean(true_chances(), GetParam()), 4);
  EXPECT_GT(worst_mean(euler_chances(), GetParam()), 4);
}

TEST_P(BothEngines, HaveTheMultinomialVariance) {
  EXPECT_LT(worst_variance(true_chances(), GetParam()), 4);
  EXPECT_GT(worst_variance(euler_chances(), GetParam()), 4);
}

TEST_P(BothEngines, ErrByOneOverTheRootOfThePopulation) {
  EXPECT_NEAR(order_of_error(true_chances(), GetParam()), -0.5, 0.03);
  EXPECT_GT(order_of_error(euler_chances(), GetParam()), -0.47);
}

TEST_P(BothEngines, DrawTheSameOnAnyNumberOfThreads) {
  for (const Count agents : {5'000, 1'100'001}) {
    EnsemblePlan plan{
        .initial = {agents, 3, 0}, .steps = 4, .runs = 6, .seed = 1, .engine = GetParam(), .threads = 1};
    const Ensemble alone = run_ensemble(true_chances(), plan);
    for (plan.threads = 2; plan.threads < 5; ++plan.threads) {
      const Ensemble together = run_ensemble(true_chances(), plan);
      EXPECT_EQ(together.mean, alone.mean);
      EXPECT_EQ(together.deviation, alone.deviation);
    }
    plan.seed = 2;
    EXPECT_NE(run_ensemble(true_chances(), plan).mean, alone.mean);
  }
}

TEST_P(BothEngines, HandleAnyNumberOfCompartments) {
  for (const int size : {16, 17, 256, 300}) {
    EnsemblePlan plan{
        .initial = std::vector<Count>(size), .steps = 2, .runs = 1, .seed = 3, .engine = GetParam()};
    plan.initial[size - 5] = 100'003;
    const Ensemble run = run_ensemble(transition_over(1, ladder(size)).chances, plan);
    double expected = 100'003 * std::exp(-2);
    for (int jumps = 0; jumps < 4; ++jumps) {
      EXPECT_NEAR(run.mean[3 * size - 5 + jumps], expected, 4 * std::sqrt(expected)) << size;
      expected *= 2.0 / (jumps + 1);
    }
  }
}

// The agents' first 16 bits cannot tell this chance from 0 or from 1.5e-5.
TEST_P(BothEngines, KeepATinyChance) {
  Matrix chances(3);
  chances(0, 0) = chances(2, 0) = chances(0, 2) = chances(2, 2) = 0.5 - 1e-6;
  chances(1, 0) = chances(1, 2) = 2e-6;
  chances(1, 1) = 1;
  const Ensemble run =
      run_ensemble(chances, {.initial = {1'000'000, 0, 0}, .steps = 200, .seed = 5, .engine = GetParam()});
  EXPECT_NEAR(run.mean[3 * 200 + 1], 400, 80);
}

TEST(Agents, NeverMakeAMoveOfChanceZero) {
  Matrix swap(3);
  swap(2, 0) = swap(1, 1) = swap(0, 2) = 1;
  Agents agents(std::vector<Count>{1'000'000, 500'000, 1}, 1);
  std::vector<Count> counts(9);
  agents.advance(Intervals(swap), counts, 1);
  EXPECT_EQ(counts,
            (std::vector<Count>{1, 500'000, 1'000'000, 1'000'000, 500'000, 1, 1, 500'000, 1'000'000}));
  EXPECT_EQ(agents.compartment_of(999'999), 2);
  EXPECT_EQ(agents.compartment_of(1'500'000), 0);
}

TEST(Agents, DrawTheSameWithEveryInstructionSet) {
  const std::vector<double> expected = three_steps(true_chances(), Engine::agents, 300'001, 1).mean;
  for (std::int64_t targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
    const std::int64_t target = targets & -targets;
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(three_steps(true_chances(), Engine::agents, 300'001, 1).mean, expected)
        << hwy::TargetName(target);
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(Agents, AreRefusedBeyondMemory) { EXPECT_THROW(Agents(std::vector<Count>{kMostAgents}, 1), ModelError); }

TEST(Counts, HaveTheRightSpreadForHugePopulations) {
  for (const Count agents : {Count{1'000'000'000'000}, kMostAgents}) {
    const Ensemble runs = three_steps(true_chances(), Engine::counts, agents, 4000);
    const double p = ladder_chances(3 * kStep)[1];
    const double deviation = std::sqrt(static_cast<double>(agents) * p * (1 - p));
    EXPECT_NEAR(runs.mean[10], static_cast<double>(agents) * p, 4 * deviation / std::sqrt(4000));
    EXPECT_NEAR(runs.deviation[10] / deviation, 1, 0.045);
    EXPECT_NEAR((runs.band[10].high - runs.band[10].low) / deviation, 2 * 1.6449, 0.2);
  }
}

TEST(Apportion, GivesWholeAgentsThatSumToTheTotal) {
  EXPECT_EQ(apportion(10, std::vector{0.26, 0.0, 0.37, 0.37}), (std::vector<Count>{2, 0, 4, 4}));
  EXPECT_EQ(apportion(1000, std::vector{0.99, 0.01}), (std::vector<Count>{990, 10}));
  const Count third = kMostAgents / 3;
  EXPECT_EQ(apportion(kMostAgents, std::vector{1.0, 1.0, 1.0}),
            (std::vector<Count>{third + 1, third, third}));
}

}  // namespace gamut::markov
