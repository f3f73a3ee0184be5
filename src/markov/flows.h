// A population in compartments, and the flows that move its agents one at a time.
#pragma once

#include <span>
#include <vector>

#include "markov/draws.h"

namespace gamut::markov {

// Where the newborn come from and the dead go.
constexpr int kOutside = -1;

struct Flow {
  int from = kOutside;
  int to = kOutside;

  bool operator==(const Flow&) const = default;
};

class FlowSystem {
 public:
  virtual ~FlowSystem() = default;

  virtual std::span<const Flow> flows() const = 0;
  // Whether a rate can change while the counts stay the same.
  virtual bool depends_on_time() const = 0;
  // For each flow, the rate at which one agent of its source takes it; for a birth, the rate of births.
  // All are finite and not negative, and they last until the next call.
  virtual std::span<const double> rates(double time, std::span<const Count> counts) = 0;
};

// Is told of every change, for a caller that keeps the agents themselves.
class MoveListener {
 public:
  virtual ~MoveListener() = default;

  // The moves of one call happen together: none takes an agent that another of them brought.
  virtual void moved(std::span<const Flow> moves, std::span<const Count> agents) = 0;
};

}  // namespace gamut::markov
