// Work that waits until all agents have stepped, and is done before the cycle's outputs.
#pragma once

#include <functional>
#include <vector>

#include "sim/node.h"

namespace gamut::sim {

// An extension of a simulation. Each task runs at the end of every cycle, as the world.
struct EndOfCycle {
  std::vector<std::function<void(Frame&)>> tasks;
};

}  // namespace gamut::sim
