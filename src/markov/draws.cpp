// Large means use Hörmann's transformed rejection (BTRS and PTRS, 1993). The standard library's and
// Boost's samplers are not used: their acceptance tests subtract numbers of the size of the population,
// which leaves no digits at 10^15, and the standard does not fix the draws that a seed gives.
#include "markov/draws.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/error.h"

namespace gamut::markov {
namespace {

constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
constexpr double kSmallMean = 10;  // transformed rejection holds from here on
constexpr double kTwoPi = 2 * std::numbers::pi;

// The output function of SplitMix64.
std::uint64_t mixed(std::uint64_t word) {
  word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9;
  word = (word ^ (word >> 27)) * 0x94D049BB133111EB;
  return word ^ (word >> 31);
}

// What log(k!) exceeds (k + 1/2) log(k + 1) - (k + 1) + log(2 pi) / 2 by.
double stirling_rest(double k) {
  if (k < 16) {
    double factorial = 1;
    for (int factor = 2; factor <= k; ++factor) factorial *= factor;
    return std::log(factorial / std::sqrt(kTwoPi)) - (k + 0.5) * std::log(k + 1) + k + 1;
  }
  const double square = (k + 1) * (k + 1);
  return (1.0 / 12 - (1.0 / 360 - (1.0 / 1260 - 1 / (1680 * square)) / square) / square) / (k + 1);
}

// log((base + more)! / base!) - more * (log(base + 1) - 1), with no term much larger than `more`.
double factorial_excess(double base, double more) {
  return (base + more + 0.5) * std::log1p(more / (base + 1)) + stirling_rest(base + more) -
         stirling_rest(base);
}

// Inversion, for a law given by the log of its chance of 0 and the ratio of each chance to the one before.
// It starts from the chance of more than 0, so that a chance far below 2^-53 keeps its size.
template <class Ratio>
Count search_upward(Stream& stream, double log_of_none, Ratio ratio) {
  const double some = -std::expm1(log_of_none);
  double draw = stream.uniform();
  if (draw < 0x1p-26) draw = stream.uniform() * 0x1p-26;
  if (draw >= some) return 0;
  double chance = std::exp(log_of_none);
  for (Count k = 1;; ++k) {
    chance *= ratio(k);
    draw -= chance;
    // Rounding can leave a draw that the whole tail does not use up.
    if (draw < 0 || chance * ratio(k + 1) < some * 0x1p-60) return k;
  }
}

Count binomial_by_rejection(Stream& stream, Count trials, double chance) {
  const auto n = static_cast<double>(trials);
  const double spread = std::sqrt(n * chance * (1 - chance));
  const double b = 1.15 + 2.53 * spread;
  const double a = -0.0873 + 0.0248 * b + 0.01 * chance;
  const double mode = std::floor((n + 1) * chance);
  const double centre = n * chance - mode + 0.5;
  while (true) {
    const double u = stream.uniform() - 0.5;
    const double v = stream.uniform();
    const double edge = 0.5 - std::abs(u);
    const double offset = std::floor((2 * a / edge + b) * u + centre);
    if (offset < -mode || offset > n - mode) continue;
    const Count k = static_cast<Count>(mode) + static_cast<Count>(offset);
    if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    const double height = v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b);
    const double slope = std::log((n - mode + 1) * chance / ((mode + 1) * (1 - chance)));
    const double bound =
        offset * slope - factorial_excess(mode, offset) - factorial_excess(n - mode, -offset);
    if (std::log(height) <= bound) return k;
  }
}

Count poisson_by_rejection(Stream& stream, double mean) {
  const double b = 0.931 + 2.53 * std::sqrt(mean);
  const double a = -0.059 + 0.02483 * b;
  const double mode = std::floor(mean);
  while (true) {
    const double u = stream.uniform() - 0.5;
    const double v = stream.uniform();
    const double edge = 0.5 - std::abs(u);
    const double offset = std::floor((2 * a / edge + b) * u + (mean - mode) + 0.43);
    if (offset < -mode || (edge < 0.013 && v > edge)) continue;
    const Count drawn = static_cast<Count>(mode) + static_cast<Count>(offset);
    if (edge >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return drawn;
    const double height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
    const double k = mode + offset;
    const double past = offset + 1 - (mean - mode);
    const double bound =
        past - k * std::log1p(past / mean) - std::log(kTwoPi * (k + 1)) / 2 - stirling_rest(k);
    if (std::log(height) <= bound) return drawn;
  }
}

}  // namespace

std::uint64_t seed_of_part(std::uint64_t seed, std::uint64_t part) {
  return mixed(mixed(seed + kGolden) + kGolden * (part + 1));
}

Stream::Stream(std::uint64_t seed) {
  for (std::uint64_t& word : state_) {
    seed += kGolden;
    word = mixed(seed);
  }
}

double Stream::exponential() { return -std::log(uniform()); }

Count Stream::binomial(Count trials, double chance) {
  if (trials == 0 || chance <= 0) return 0;
  if (chance > 0.5) return trials - binomial(trials, 1 - chance);
  if (static_cast<double>(trials) * chance >= kSmallMean) return binomial_by_rejection(*this, trials, chance);
  const double odds = chance / (1 - chance);
  return search_upward(*this, static_cast<double>(trials) * std::log1p(-chance), [&](Count k) {
    return odds * static_cast<double>(trials - k + 1) / static_cast<double>(k);
  });
}

Count Stream::poisson(double mean) {
  if (mean <= 0) return 0;
  if (!(mean <= static_cast<double>(kMostAgents))) fail("more than 10^18 agents would be born in one step");
  if (mean >= kSmallMean) return poisson_by_rejection(*this, mean);
  return search_upward(*this, -mean, [&](Count k) { return mean / static_cast<double>(k); });
}

void Multinomial::add(int outcome, double weight) {
  if (weight > 0) outcomes_.push_back({outcome, weight});
}

// The likeliest outcome comes last and takes the rest, so no chance is ever found by a subtraction from 1.
void Multinomial::prepare() {
  std::sort(outcomes_.begin(), outcomes_.end(), [](const Outcome& left, const Outcome& right) {
    return left.chance != right.chance ? left.chance < right.chance : left.index < right.index;
  });
  double rest = 0;
  for (auto outcome = outcomes_.rbegin(); outcome != outcomes_.rend(); ++outcome) {
    rest += outcome->chance;
    outcome->chance /= rest;
  }
}

void Multinomial::draw(Count agents, Stream& stream, std::span<Count> counts) const {
  for (const Outcome& outcome : outcomes_) {
    if (agents == 0) return;
    const Count taken = stream.binomial(agents, outcome.chance);
    counts[outcome.index] += taken;
    agents -= taken;
  }
}

}  // namespace gamut::markov
