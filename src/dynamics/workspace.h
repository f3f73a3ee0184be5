// What a simulation keeps from one solve to the next.
#pragma once

#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "dynamics/integration.h"
#include "sim/profile.h"

namespace gamut::dynamics {

struct Workspace {
  explicit Workspace(std::shared_ptr<SystemCache> cache) : cache(std::move(cache)) {}
  static Workspace& of(sim::Simulation& simulation, const std::shared_ptr<SystemCache>& cache) {
    return simulation.extensions.get<Workspace>(cache);
  }

  std::shared_ptr<SystemCache> cache;
  // More than one, as a right side may call an action that solves another equation.
  std::vector<std::unique_ptr<Integration>> spare_integrations;

  // Who has solved each split system in this cycle, and from what time.
  int cycle = -1;
  std::map<std::string, std::unordered_map<const sim::Agent*, double>, std::less<>> split_solvers;

  // What keeps a statement from solving the agents of a species together.
  std::map<std::pair<const model::Stmt*, const model::Species*>, Obstacle> obstacles;
};

// The cache that all the code of this compiler shares.
std::shared_ptr<SystemCache> cache_of(sim::Compiler& compiler);

}  // namespace gamut::dynamics
