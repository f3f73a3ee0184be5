// The six searches. Each is a function that reads its facets, with GAMA's defaults, and returns the search.
#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <set>

#include "sim/cast.h"
#include "study/landscape.h"

namespace gamut::study {
namespace {

using Search = std::function<void()>;

template <class T>
const T& one_of(const std::vector<T>& items, RandomStream& random) {
  return items[random.between(0, static_cast<int>(items.size()) - 1)];
}

// Parameters that offset each other make a slanting valley, along which no single one can move.
Scored climb(Landscape& land, Scored here, int most_moves) {
  for (int move = 0; move < most_moves; ++move) {
    Scored next = land.best_of(land.neighbours(here.spot));
    if (next.cost >= here.cost) next = land.best_of(land.diagonal_neighbours(here.spot));
    if (next.cost >= here.cost) break;
    here = std::move(next);
  }
  return here;
}

Search hill_climbing(Landscape& land, const Plan& plan) {
  return [&land, start = land.first_spot(plan), moves = plan.facets.count("iter_max", INT32_MAX, 0)] {
    climb(land, land.scored(start), moves);
  };
}

Search annealing(Landscape& land, const Plan& plan) {
  const Facets& facets = plan.facets;
  const double hottest = facets.number("temp_init", 100, 0);
  const double coldest = facets.number("temp_end", 1, 0);
  const double cooling = facets.number("temp_decrease", 0.5, 0, 1);
  if (cooling == 1)
    fail_at(facets.span("temp_decrease"), "'temp_decrease:' must be below 1, or it never cools");
  const int moves = facets.count("nb_iter_cst_temp", 5, 1);
  return [=, &land, start = land.first_spot(plan)] {
    Scored here = land.scored(start);
    // Among the smallest floats, cooling no longer changes the temperature.
    double heat = hottest;
    while (heat > std::max(coldest, std::numeric_limits<double>::min())) {
      for (int move = 0; move < moves; ++move) {
        const std::vector<Spot> near = land.neighbours(here.spot);
        if (near.empty()) return;
        Scored next = land.scored(one_of(near, land.random));
        if (next.cost <= here.cost || land.random.uniform() < std::exp((here.cost - next.cost) / heat))
          here = std::move(next);
      }
      heat *= cooling;
    }
  };
}

// Goes to the best neighbour that it has not just left, even if that is worse.
class TabuWalk {
 public:
  TabuWalk(Landscape& land, const Spot& start) : land_(land), recent_{land.scored(start).spot} {}

  const Spot& here() const { return recent_.back(); }

  bool move(int memory) {
    while (std::ssize(recent_) > memory + 1) recent_.pop_front();
    std::vector<Spot> open = land_.neighbours(here());
    std::erase_if(open, [&](const Spot& spot) { return std::ranges::count(recent_, spot) > 0; });
    if (!open.empty()) recent_.push_back(land_.best_of(open).spot);
    return !open.empty();
  }

  void wander(int moves) {
    for (int move = 0; move < moves; ++move) {
      const std::vector<Spot> near = land_.neighbours(here());
      if (!near.empty()) recent_.push_back(one_of(near, land_.random));
    }
    land_.scored(here());
  }

 private:
  Landscape& land_;
  std::deque<Spot> recent_;
};

Search tabu(Landscape& land, const Plan& plan) {
  const int moves = plan.facets.count("iter_max", 50, 0);
  const int memory = plan.facets.count("tabu_list_size", 5, 0);
  return [=, &land, start = land.first_spot(plan)] {
    TabuWalk walk(land, start);
    for (int move = 0; move < moves; ++move) {
      if (!walk.move(memory)) return;
    }
  };
}

// After Battiti and Tecchiolli (1994): the memory grows when the walk comes back, and shrinks when it does
// not.
Search reactive_tabu(Landscape& land, const Plan& plan) {
  const Facets& facets = plan.facets;
  const int moves = facets.count("iter_max", 100, 0);
  const int first_memory = facets.count("tabu_list_size_init", 5, 0);
  const int least_memory = facets.count("tabu_list_size_min", 2, 0);
  const int most_memory = facets.count("tabu_list_size_max", 10, 0);
  const int patience = facets.count("nb_tests_wthout_col_max", 20, 1);
  const int shortest_cycle = facets.count("cycle_size_min", 2, 0);
  const int longest_cycle = facets.count("cycle_size_max", 20, 0);
  return [=, &land, start = land.first_spot(plan)] {
    TabuWalk walk(land, start);
    std::map<Spot, int> visited{{start, 0}};
    int memory = first_memory;
    int calm = 0;
    for (int move = 1; move <= moves; ++move) {
      if (!walk.move(memory)) walk.wander(1);
      const auto [visit, is_new] = visited.try_emplace(walk.here(), move);
      const int cycle = move - std::exchange(visit->second, move);
      calm = is_new ? calm + 1 : 0;
      if (is_new) {
        if (calm % patience == 0 && memory > least_memory) --memory;
        continue;
      }
      if (memory < most_memory) ++memory;
      if (cycle >= shortest_cycle && cycle <= longest_cycle)
        walk.wander(1 + land.random.between(0, cycle / 2));
    }
  };
}

class Genetic {
 public:
  Genetic(Landscape& land, const Facets& facets)
      : land_(land),
        size_(facets.count("pop_dim", 3, 1)),
        first_draws_(facets.count("nb_prelim_gen", 1, 0)),
        generations_(facets.count("max_gen", 20, 0)),
        crossover_(facets.number("crossover_prob", 0.7, 0, 1)),
        mutation_(facets.number("mutation_prob", 0.1, 0, 1)),
        improves_(sim::to_bool(facets.value("improve_sol"))),
        is_stochastic_(sim::to_bool(facets.value("stochastic_sel"))) {}

  void operator()() {
    const double draws = static_cast<double>(size_) * std::max(first_draws_, 1);
    sim::require_room(draws, 100.0 * static_cast<double>(land_.factors().size()), "sets of parameters");
    std::vector<Spot> population(static_cast<std::size_t>(draws));
    for (Spot& spot : population) spot = land_.random_spot();
    population = survivors(population, false);
    for (int generation = 0; generation < generations_; ++generation)
      population = survivors(with_young(population), is_stochastic_);
  }

 private:
  std::vector<Spot> with_young(const std::vector<Spot>& parents) {
    RandomStream& random = land_.random;
    const int genes = static_cast<int>(land_.factors().size());
    std::vector<Spot> all = parents;
    for (const Spot& parent : parents) {
      if (random.uniform() >= crossover_ || genes < 2) continue;
      Spot first = parent;
      Spot second = one_of(parents, random);
      std::swap_ranges(first.begin(), first.begin() + random.between(1, genes - 1), second.begin());
      all.insert(all.end(), {first, second});
    }
    for (std::size_t i = all.size(); i-- > 0;) {
      if (random.uniform() < mutation_) all.push_back(mutant(all[i]));
    }
    return all;
  }

  // A jump anywhere finds new ground, and a step refines what has been found.
  Spot mutant(Spot spot) {
    RandomStream& random = land_.random;
    if (const std::vector<Spot> near = land_.neighbours(spot); !near.empty() && random.uniform() < 0.5)
      return one_of(near, random);
    const int gene = random.between(0, static_cast<int>(spot.size()) - 1);
    spot[gene] = land_.random_spot()[gene];
    return spot;
  }

  // The roulette's slots go by rank, which suits a fitness of any sign and scale. The best always stays.
  std::vector<Spot> survivors(const std::vector<Spot>& candidates, bool by_roulette) {
    std::set<std::pair<double, Spot>> ranked;
    for (Scored& one : land_.scored(candidates)) {
      if (improves_) one = climb(land_, one, INT32_MAX);
      ranked.emplace(one.cost, one.spot);
    }
    std::vector<Spot> chosen;
    while (std::ssize(chosen) < size_ && !ranked.empty()) {
      const double share = by_roulette && !chosen.empty() ? 1 - std::sqrt(1 - land_.random.uniform()) : 0;
      const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<double>(ranked.size()));
      chosen.push_back(ranked.extract(std::next(ranked.begin(), rank)).value().second);
    }
    return chosen;
  }

  Landscape& land_;
  int size_;
  int first_draws_;
  int generations_;
  double crossover_;
  double mutation_;
  bool improves_;
  bool is_stochastic_;
};

// Particles fly through the shares of each factor's range, and all move before any is scored.
class Swarm {
 public:
  Swarm(Landscape& land, const Facets& facets)
      : land_(land),
        size_(facets.count("num_particles", 10, 1)),
        flights_(facets.count("iter_max", 100, 0)),
        inertia_(facets.number("weight_inertia", 0.729844, 0)),
        cognitive_(facets.number("weight_cognitive", 1.49618, 0)),
        social_(facets.number("weight_social", 1.49618, 0)) {}

  void operator()() {
    sim::require_room(size_, 100.0 * static_cast<double>(land_.factors().size()), "particles");
    std::vector<Particle> swarm(size_);
    for (Particle& particle : swarm) {
      for (std::size_t i = 0; i < land_.factors().size(); ++i) {
        particle.place.push_back(land_.random.uniform());
        particle.speed.push_back((land_.random.uniform() - particle.place[i]) / 2);
      }
      particle.best = particle.place;
    }
    score(swarm);
    for (int flight = 0; flight < flights_; ++flight) {
      const Particle leader = std::ranges::min(swarm, {}, &Particle::best_cost);
      for (Particle& particle : swarm) fly(particle, leader.best);
      score(swarm);
    }
  }

 private:
  struct Particle {
    std::vector<double> place;
    std::vector<double> speed;
    std::vector<double> best;
    double best_cost = HUGE_VAL;
  };

  // It bounces off the end of a range, where it would otherwise stick.
  void fly(Particle& particle, const std::vector<double>& lead) {
    for (std::size_t i = 0; i < lead.size(); ++i) {
      double& place = particle.place[i];
      const double own_pull = cognitive_ * land_.random.uniform() * (particle.best[i] - place);
      const double lead_pull = social_ * land_.random.uniform() * (lead[i] - place);
      const double speed = std::clamp(inertia_ * particle.speed[i] + own_pull + lead_pull, -1.0, 1.0);
      const double unbounded = place + speed;
      place = std::clamp(unbounded, 0.0, 1.0);
      particle.speed[i] = place == unbounded ? speed : -speed / 2;
    }
  }

  void score(std::vector<Particle>& swarm) {
    std::vector<Setting> settings;
    for (const Particle& particle : swarm) settings.push_back(setting_at(land_.factors(), particle.place));
    const std::vector<double> costs = land_.costs(settings);
    for (std::size_t i = 0; i < swarm.size(); ++i) {
      if (costs[i] >= swarm[i].best_cost) continue;
      swarm[i].best = swarm[i].place;
      swarm[i].best_cost = costs[i];
    }
  }

  Landscape& land_;
  int size_;
  int flights_;
  double inertia_;
  double cognitive_;
  double social_;
};

Search search_named(const std::string& name, Landscape& land, const Plan& plan) {
  if (name == "hill_climbing") return hill_climbing(land, plan);
  if (name == "annealing") return annealing(land, plan);
  if (name == "tabu") return tabu(land, plan);
  if (name == "reactive_tabu") return reactive_tabu(land, plan);
  if (name == "genetic") return Genetic(land, plan.facets);
  return Swarm(land, plan.facets);
}

class Calibration final : public Method {
 public:
  Calibration(const std::string& name, Plan plan) : land_(plan), search_(search_named(name, land_, plan)) {
    for (const Factor& factor : land_.factors()) varied.push_back(factor.attribute);
    has_fitness = true;
  }

  void carry_out(const TrySets& try_sets) override {
    land_.try_sets = try_sets;
    search_();
  }

  Findings findings() const override { return land_.findings(); }

 private:
  Landscape land_;
  Search search_;
};

}  // namespace

std::unique_ptr<Method> calibration(const std::string& name, Plan plan) {
  return std::make_unique<Calibration>(name, std::move(plan));
}

}  // namespace gamut::study
