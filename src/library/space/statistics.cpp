// Statistics of where things are: clusters, interpolation and autocorrelation.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "library/space/topics.h"
#include "library/space/topologies.h"
#include "sim/simulation.h"

namespace gamut::library {
namespace {

using namespace sim;

Value clusters_of(Frame& frame, const Items& items, double reach) {
  const Topology* const topology = topology_in_use(frame);
  const Ref<List> clusters = make<List>();
  std::vector<Value> left = items.values();
  while (!left.empty()) {
    const Ref<List> cluster = make<List>(std::vector{left.front()});
    left.erase(left.begin());
    for (int i = 0; i < cluster->size(); ++i) {
      frame.simulation->session().poll();
      std::erase_if(left, [&](const Value& other) {
        const bool joins = distance_in(frame, topology, cluster->values[i], other) <= reach;
        if (joins) cluster->add(other);
        return joins;
      });
    }
    clusters->add(cluster);
  }
  return clusters;
}

// By single linkage: the two closest groups become a pair, for as long as they are within reach.
Value hierarchy_of(Frame& frame, const Items& items, double reach) {
  std::vector<std::tuple<double, int, int>> links;
  std::vector<Value> groups;
  for (int i = 0; i < items.size(); ++i) {
    frame.simulation->session().poll();
    groups.emplace_back(make<List>(std::vector{items[i]}));
    for (int k = 0; k < i; ++k) {
      if (const double gap = distance_in(frame, topology_in_use(frame), items[k], items[i]); gap < reach)
        links.emplace_back(gap, k, i);
    }
  }
  std::sort(links.begin(), links.end());
  std::vector<int> group_of(items.size());
  std::iota(group_of.begin(), group_of.end(), 0);
  for (const auto& [gap, a, b] : links) {
    const int first = group_of[a];
    const int second = group_of[b];
    if (first == second) continue;
    const Value pair =
        make<List>(std::vector{std::exchange(groups[second], {}), std::exchange(groups[first], {})});
    std::replace_if(
        group_of.begin(), group_of.end(), [&](int g) { return g == first || g == second; },
        static_cast<int>(groups.size()));
    groups.push_back(pair);
  }
  std::erase_if(groups, [](const Value& group) { return group.is_nil(); });
  return make<List>(std::move(groups));
}

Value interpolated(Frame& frame, const Items& places, const Map& known, int power) {
  if (known.size() == 0) return {};
  const Ref<Map> values = make<Map>();
  for (const Value& place : places) {
    // Known values at the very place outweigh all others.
    double sums[2] = {};
    double weights[2] = {};
    for (int i = 0; i < known.size(); ++i) {
      const double gap = distance_in(frame, topology_in_use(frame), place, to_point(known.keys()[i]));
      const double weight = gap == 0 ? 1 : 1 / std::pow(gap, power);
      sums[gap == 0 ? 1 : 0] += weight * to_float(known.values()[i]);
      weights[gap == 0 ? 1 : 0] += weight;
    }
    values->put(place, weights[1] > 0 ? sums[1] / weights[1] : sums[0] / weights[0]);
  }
  return values;
}

Value commonest_nearby(Frame& frame, const Value& agent, const Map& labels, int count) {
  std::vector<std::pair<double, int>> order(labels.size());
  for (int i = 0; i < labels.size(); ++i)
    order[i] = {distance_in(frame, topology_in_use(frame), agent, labels.keys()[i]), i};
  std::sort(order.begin(), order.end());
  Map votes;
  for (int i = 0; i < std::min(count, labels.size()); ++i) {
    const Value& label = labels.values()[order[i].second];
    votes.put(label, to_int(votes.get(label)) + 1);
  }
  const auto has_fewer = [](const Value& a, const Value& b) { return a.integer() < b.integer(); };
  const auto most = std::max_element(votes.values().begin(), votes.values().end(), has_fewer);
  return most == votes.values().end() ? Value() : votes.keys()[most - votes.values().begin()];
}

double moran(const Items& items, const Matrix& weights) {
  const int count = items.size();
  if (weights.columns() != count || weights.rows() != count)
    fail("{0} values need a matrix of {0} by {0} weights", count);
  const std::vector<double> values = floats_of(items);
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double covariation = 0;
  double variation = 0;
  double total_weight = 0;
  for (int i = 0; i < count; ++i) {
    variation += (values[i] - mean) * (values[i] - mean);
    for (int k = 0; k < count; ++k) {
      total_weight += to_float(weights.at(i, k));
      covariation += to_float(weights.at(i, k)) * (values[i] - mean) * (values[k] - mean);
    }
  }
  return covariation / variation * count / total_weight;
}

}  // namespace

void add_spatial_statistics(Library& library) {
  library.topic("Spatial statistics");
  library.define(
      "simple_clustering_by_distance|simple_clustering_by_envelope_distance(container<T>, float) -> "
      "list<list<T>>",
      kReadsWorld, "Groups in which each is within the distance of another.", clusters_of);
  library.define("hierarchical_clustering(container, float) -> list<list>", kReadsWorld,
                 "Nested pairs of the groups that are closer than the distance, by single linkage.",
                 hierarchy_of);
  library.define(
      "IDW|inverse_distance_weighting(container<T>, map, int) -> map<T, float>", kReadsWorld,
      "For each place, the mean of the values at known points, weighted by an inverse power of distance.",
      interpolated);
  library.define("k_nearest_neighbors(agent, map<K, V>, int) -> V", kReadsWorld,
                 "The commonest label among so many of the closest agents.", commonest_nearby);
  library.define("moran(list, matrix) -> float", kPure, "Moran's index of spatial autocorrelation.", moran);
}

}  // namespace gamut::library
