// Moving the vertices of a graph, agents or geometries, to where a drawing of it is easy to read.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "library/graphs/outline.h"
#include "library/graphs/topics.h"
#include "library/space/topics.h"
#include "sim/place.h"
#include "sim/simulation.h"
#include "space/measures.h"

namespace gamut::library {
namespace {

using namespace sim;
using Places = std::vector<Point>;

Places places_of(Graph& graph) {
  Places places;
  for (const Value& vertex : Items(graph.vertices())) {
    if (!vertex.is(Kind::agent) && !vertex.is(Kind::geometry)) {
      fail("a layout moves agents and geometries, and the vertex {} is neither",
           text_of(vertex, Style::nested));
    }
    places.push_back(location_of(vertex));
  }
  return places;
}

// An edge that is a link follows its ends by itself, and an agent's shape is made a link again.
Value moved_to(Graph& graph, const Places& places) {
  const Items vertices(graph.vertices());
  for (int i = 0; i < vertices.size(); ++i) {
    if (Agent* agent = agent_of(vertices[i])) {
      if (!agent->is_dead()) move_to(*agent, places[i]);
    } else {
      vertices[i].as<Shape>()->replace(geometry_of(vertices[i]).at_location(places[i]));
    }
  }
  for (const int edge : edge_numbers(graph)) {
    Agent* const agent = graph.edge(edge).as<Agent>();
    if (agent == nullptr || agent->is_dead() || &agent->population() != graph.edge_species.get()) continue;
    const space::Graph::Edge& ends = graph.structure().edge(edge);
    set_shape(*agent, make<Link>(graph.vertex(ends.source), graph.vertex(ends.target)));
  }
  return &graph;
}

Value on_circle(Frame& frame, Graph& graph, const Geometry& bounds, bool shuffles) {
  const Point centre = space::centroid(bounds);
  const double radius = distance(Geometry::line({bounds.points().begin(), bounds.points().end()}), centre);
  Places places = places_of(graph);
  const int count = static_cast<int>(places.size());
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * i / count;
    places[i] = {centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle), 0};
    if (shuffles) std::swap(places[i], places[frame.simulation->random().between(0, i)]);
  }
  return moved_to(graph, places);
}

// Fruchterman and Reingold's forces: all vertices push one another away, and edges pull.
Places forces_on(const Places& places, const Outline& outline, double ideal_length) {
  Places forces(places.size());
  for (std::size_t a = 0; a < places.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      // Two at one place part in a direction of their own.
      const auto turn = static_cast<double>(a + b * places.size());
      const Point apart =
          places[a] == places[b] ? Point{std::cos(turn), std::sin(turn), 0} : places[a] - places[b];
      const Point push = apart * (ideal_length * ideal_length / dot(apart, apart));
      forces[a] = forces[a] + push;
      forces[b] = forces[b] - push;
    }
  }
  for (const Outline::Edge& edge : outline.edges) {
    const Point apart = places[edge.source] - places[edge.target];
    const Point pull = apart * (norm(apart) / ideal_length);
    forces[edge.source] = forces[edge.source] - pull;
    forces[edge.target] = forces[edge.target] + pull;
  }
  return forces;
}

// `spacing` scales the ideal length of an edge. The longest move shrinks by the `cooling` share each round.
Value by_forces(Frame& frame, Graph& graph, const Geometry& bounds, double spacing, double cooling,
                int rounds, double calm) {
  if (!(spacing > 0) || !(space::area(bounds) > 0))
    fail("a layout by forces needs a coefficient above 0, and bounds with an area");
  const Outline outline(graph);
  Places places = places_of(graph);
  const double ideal_length = spacing * std::sqrt(space::area(bounds) / outline.vertex_count());
  double longest_move = bounds.envelope().width() / 10;
  for (int round = 0; round < rounds; ++round) {
    frame.simulation->session().poll();
    const Places forces = forces_on(places, outline, ideal_length);
    if (std::ranges::all_of(forces, [&](const Point& force) { return norm(force) <= calm; })) break;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const double strength = norm(forces[i]);
      places[i] = places[i] + (strength > longest_move ? forces[i] * (longest_move / strength) : forces[i]);
      if (!covers(bounds, places[i])) places[i] = closest_points(bounds, Geometry(places[i])).first;
    }
    longest_move *= 1 - std::clamp(cooling, 0.0, 1.0);
  }
  return moved_to(graph, places);
}

// Cools to a hundredth over the rounds.
Value by_cooling_forces(Frame& frame, Graph& graph, const Geometry& bounds, double spacing, int rounds) {
  return by_forces(frame, graph, bounds, spacing, 1 - std::pow(0.01, 1.0 / std::max(rounds, 1)), rounds, 0);
}

// The centres of the largest squares of which at least so many fit.
Places squares_in(const Geometry& bounds, double count) {
  const Envelope& box = bounds.envelope();
  if (!(space::area(bounds) > 0)) fail("a layout on a grid needs bounds with an area");
  Places centres;
  for (double side = std::sqrt(space::area(bounds) / count); static_cast<double>(centres.size()) < count;
       side *= 0.95) {
    require_room(box.width() / side * box.height() / side, sizeof(Point), "squares");
    centres.clear();
    for (int row = 0; (row + 0.5) * side < box.height(); ++row) {
      for (int column = 0; (column + 0.5) * side < box.width(); ++column) {
        const Point centre = box.low + Point{column + 0.5, row + 0.5, 0} * side;
        if (covers(bounds, centre)) centres.push_back(centre);
      }
    }
  }
  return centres;
}

// From the best connected vertex outward, each takes the free square nearest to the one that led to it.
Value on_grid(Frame& frame, Graph& graph, const Geometry& bounds, double squares_each) {
  const space::Graph& structure = graph.structure();
  std::vector<int> vertices = vertex_numbers(graph);
  Places places = places_of(graph);
  Places free = squares_in(bounds, std::max(1.0, squares_each) * static_cast<double>(vertices.size()));
  Places taken(structure.vertex_limit(), kNilPoint);
  std::vector<int> queue;
  const auto settle = [&](int vertex, Point beside) {
    if (!is_nil(taken[vertex])) return;
    frame.simulation->session().poll();
    const auto nearest =
        std::ranges::min_element(free, {}, [&](const Point& square) { return distance(square, beside); });
    taken[vertex] = *nearest;
    free.erase(nearest);
    queue.push_back(vertex);
  };
  std::ranges::stable_sort(vertices, std::greater(), [&](int vertex) {
    return structure.edges_from(vertex).size() + structure.edges_to(vertex).size();
  });
  std::size_t next = 0;
  for (const int hub : vertices) {
    for (settle(hub, bounds.location()); next < queue.size(); ++next) {
      const int from = queue[next];
      for (const int edge : edges_at(structure, from)) settle(structure.edge(edge).other(from), taken[from]);
    }
  }
  std::ranges::transform(vertex_numbers(graph), places.begin(), [&](int vertex) { return taken[vertex]; });
  return moved_to(graph, places);
}

}  // namespace

void add_graph_layouts(Library& library) {
  constexpr Effects kMoves = kReadsWorld | kWrites | kDraws;
  library.define("layout_circle(graph<V, E>, geometry, bool) -> graph<V, E>", kMoves,
                 "Puts the vertices on the widest circle in the bounds; with true, in a random order.",
                 on_circle);
  library.define("layout_grid(graph<V, E>, geometry, float) -> graph<V, E>", kMoves,
                 "Puts the vertices on a grid, with so many squares for each, and neighbours close together.",
                 on_grid);
  library.define(
      "layout_force(graph<V, E>, geometry, float, float, int) -> graph<V, E>", kMoves,
      "Moves the vertices by forces, for a scale of the edges' length, a rate of cooling and so many rounds.",
      [](Frame& frame, Graph& graph, const Geometry& bounds, double spacing, double cooling, int rounds) {
        return by_forces(frame, graph, bounds, spacing, cooling, rounds, 0);
      });
  library.define("layout_force(graph<V, E>, geometry, float, float, int, float) -> graph<V, E>", kMoves,
                 "The same, ending once no force is above the last operand.", by_forces);
  library.define("layout_force_FR(graph<V, E>, geometry, float, int) -> graph<V, E>", kMoves,
                 "The same, for a scale and so many rounds, cooling to a hundredth.", by_cooling_forces);
  library.define("layout_force_FR_indexed(graph<V, E>, geometry, float, float, int) -> graph<V, E>", kMoves,
                 "The same. Its first float bounds the error of the forces, which gamut computes exactly.",
                 [](Frame& frame, Graph& graph, const Geometry& bounds, double, double spacing, int rounds) {
                   return by_cooling_forces(frame, graph, bounds, spacing, rounds);
                 });
}

}  // namespace gamut::library
