// The bare form of a graph, as a generator makes it and as a file holds it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "sim/graph.h"

namespace gamut::library {

struct Outline {
  using Attributes = std::vector<std::pair<std::string, std::string>>;
  struct Edge {
    int source;
    int target;
    double weight = 1;
    Attributes attributes = {};
  };

  Outline() = default;
  explicit Outline(sim::Graph& graph);

  // Both refuse more than memory holds.
  void add_vertices(int count);
  Edge& join(int source, int target, double weight = 1);
  // The vertex that a file calls so, which is added if it is new.
  int vertex_called(const std::string& name);
  int vertex_count() const { return static_cast<int>(vertices.size()); }

  std::vector<Attributes> vertices;
  std::vector<Edge> edges;
  bool is_directed = false;

 private:
  std::map<std::string, int> numbers_;
};

// What the vertices and edges of an outline become. Without a species, a vertex is its number as a string.
struct Embodiment {
  sim::Value vertices;      // a species to create them in, a list of them, or nil
  sim::Value edge_species;  // or nil
  // The attributes of the agents that get a map of the outline's attributes.
  std::string vertex_attribute = {};
  std::string edge_attribute = {};
};

// As in GAMA, the graph is neither spatial nor directed, though its edges keep their source and target.
sim::Value graph_from(const sim::Frame& frame, const Outline& outline, const Embodiment& embodiment);

}  // namespace gamut::library
