// Random streams that belong to a piece of work, and exact draws of counts from them. A draw costs the
// same for a thousand agents as for 10^18.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace gamut::markov {

using Count = std::int64_t;

constexpr Count kMostAgents = 1'000'000'000'000'000'000;

// The seed of one part of the work that `seed` stands for: a run, or a block of agents.
std::uint64_t seed_of_part(std::uint64_t seed, std::uint64_t part);

// The generator is xoshiro256++ (Blackman and Vigna, 2021), which is cheap to seed and to run in lanes.
class Stream {
 public:
  explicit Stream(std::uint64_t seed);

  std::uint64_t word() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  // In (0, 1).
  double uniform() { return (static_cast<double>(word() >> 12) + 0.5) * 0x1p-52; }

  // In [0, bound).
  std::uint64_t below(std::uint64_t bound) { return (__uint128_t{word()} * bound) >> 64; }

  // With mean 1.
  double exponential();

  Count binomial(Count trials, double chance);
  Count poisson(double mean);

 private:
  std::array<std::uint64_t, 4> state_;
};

// Shares agents out among outcomes, each agent on its own.
class Multinomial {
 public:
  void clear() { outcomes_.clear(); }
  void add(int outcome, double weight);
  // Call after the last `add`. Some weight must be positive.
  void prepare();
  // Adds each outcome's agents to `counts[outcome]`.
  void draw(Count agents, Stream& stream, std::span<Count> counts) const;

 private:
  struct Outcome {
    int index;
    double chance;  // once prepared: among the agents that no earlier outcome took
  };
  std::vector<Outcome> outcomes_;
};

}  // namespace gamut::markov
