// Two ways to move a population by a transition matrix. They draw from the same law, and what each draws
// depends on its seed alone: not on the threads, nor on the CPU.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <variant>
#include <vector>

#include "markov/draws.h"
#include "markov/intervals.h"
#include "markov/matrix.h"

namespace gamut::markov {

// Keeps each agent's compartment, in one byte (two beyond 256 compartments), and draws for each agent.
class Agents {
 public:
  // The first counts[0] agents are in compartment 0, the next counts[1] in compartment 1, and so on.
  Agents(std::span<const Count> counts, std::uint64_t seed);

  Count size() const { return size_; }
  int compartment_of(Count agent) const;

  // Takes one step for each row of `counts`, and writes the compartments' sizes after it there.
  void advance(
      const Intervals& intervals, std::span<Count> counts, int threads,
      const std::function<void()>& poll = [] {});

 private:
  Count size_;
  Stream seeds_;
  std::variant<std::vector<std::uint8_t>, std::vector<std::uint16_t>> states_;
};

// Keeps only the compartments' sizes, and draws where the agents of each go from a multinomial.
class CountStepper {
 public:
  explicit CountStepper(const Matrix& chances = Matrix()) { prepare(chances); }

  void prepare(const Matrix& chances);
  const Multinomial& destinations(int from) const { return destinations_[from]; }
  // Adds to `after`.
  void step(std::span<const Count> before, Stream& stream, std::span<Count> after) const;

 private:
  std::vector<Multinomial> destinations_;
};

}  // namespace gamut::markov
