#include "library/space/motion.h"

#include <algorithm>
#include <array>

#include "library/space/topics.h"
#include "library/space/topologies.h"
#include "model/model.h"
#include "sim/nearby.h"
#include "sim/place.h"
#include "sim/simulation.h"
#include "space/measures.h"
#include "space/operations.h"

namespace gamut::library {
namespace {

using namespace sim;

// The skill's stored attributes, found once for each population.
struct Speeds {
  explicit Speeds(const model::Species& species)
      : wanted(*species.attribute("speed")), real(*species.attribute("real_speed")) {}
  const model::Attribute& wanted;
  const model::Attribute& real;
};

const Speeds& speeds_of(Agent& agent) { return agent.population().extensions.get<Speeds>(agent.species()); }

// Of bounds in several parts, the one that the agent is in.
Geometry part_around(const Geometry& bounds, const Point& location) {
  const auto is_here = [&](const Geometry& part) { return distance(part, location) < 0.01; };
  const auto found = std::find_if(bounds.parts().begin(), bounds.parts().end(), is_here);
  return found != bounds.parts().end() ? *found : bounds;
}

}  // namespace

Mover::Mover(Frame& frame, const Value& speed)
    : frame_(frame),
      agent_(*frame.self),
      motion_(motion_of(agent_)),
      reach_(to_float(speed.is_nil() ? read(frame, agent_, speeds_of(agent_).wanted) : speed) *
             frame.simulation->clock.step) {}

void Mover::arrive(const Point& location, double covered) {
  write(frame_, agent_, speeds_of(agent_).real, covered / frame_.simulation->clock.step);
  move_to(agent_, location);
  motion_.left_at = agent_.location;
}

void Mover::stand_still() {
  write(frame_, agent_, speeds_of(agent_).real, 0.0);
  motion_.edge = {};
  motion_.path = nullptr;
}

Point Mover::ahead(const Point& direction, bool in_3d) const {
  const Topology* const topology = topology_in_use(frame_);
  const Geometry ground =
      topology != nullptr ? geometry_of(topology->environment) : ground_of(agent_.population());
  Point target = location_of(agent_) + direction * reach_;
  if (habitat_of(agent_.population()).is_torus) target = wrapped(target, ground.envelope());
  if (in_3d && !ground.depth())
    fail("moving in three dimensions needs a world with a depth, such as cube(100)");
  const bool is_on_ground =
      ground.solid() == space::Solid::box ? ground.envelope().covers(target) : covers(ground, target);
  return is_on_ground && (!in_3d || (target.z >= 0 && target.z <= *ground.depth())) ? target : kNilPoint;
}

bool Mover::step_to(const Point& target, const Value& bounds) {
  const Point from = location_of(agent_);
  Point end = target;
  if (const Geometry all = geometry_of(to_shape(bounds))) {
    const Geometry part = part_around(all, from);
    const Geometry step = Geometry::line({from, target});
    if (from != target && !holds(part, space::Relation::covers, step)) {
      end = space::closest_points(step, space::contour(part)).first;
      end.z = from.z;
      if (!covers(part, end)) end = from;
    }
  }
  const Envelope torus = torus_around(frame_);
  arrive(end,
         torus.is_empty() ? distance(from, end) : distance_on_torus(Footprint(from), Footprint(end), torus));
  return end == target;
}

void Mover::go_straight(const Point& target) {
  const Point from = location_of(agent_);
  const double gap = distance(from, target);
  const double covered = std::clamp(reach_, 0.0, gap);
  motion_.heading = space::heading_of(target - from);
  arrive(covered < gap ? from + (target - from) * (covered / gap) : target, covered);
}

void Mover::follow(const Ref<Path>& path, const Value& weights, space::Route* travelled) {
  const space::Route& route = path->route;
  if (route.legs.empty()) return stand_still();
  space::Progress& progress = motion_.progress;
  if (motion_.path.get() != path.get() || motion_.left_at != location_of(agent_))
    progress = space::Progress::joining(route, location_of(agent_));
  motion_.path = path;
  const auto pace = [&](int leg) {
    const int edge = route.legs[leg].edge;
    if (!path->graph) return 1.0;
    const Value* const given =
        weights.is(Kind::map) ? weights.as<Map>()->find(path->graph->edge(edge)) : nullptr;
    return path->graph->roads().pace(
        edge, given != nullptr ? to_float(*given) : path->graph->structure().edge(edge).weight);
  };
  double covered = 0;
  Point direction{};
  space::advance(route, progress, reach_, pace, [&](const Point& from, const Point& to, int leg) {
    covered += distance(from, to);
    direction = to - from;
    if (travelled != nullptr) travelled->add_leg(std::array{from, to}, route.legs[leg].edge);
  });
  if (covered > 0) motion_.heading = space::heading_of(direction);
  const int leg = std::min(progress.leg, route.leg_count() - 1);
  motion_.edge = path->graph ? path->edge_under(leg) : shape_value(path->segment(leg));
  // As in GAMA, the way from the end of the road to the target takes no time.
  arrive(progress.has_arrived(route) ? location_of(path->target) : progress.position, covered);
}

void Mover::join(Graph& graph) {
  motion_.graph = &graph;
  motion_.edge_number = graph.roads().closest_edge(location_of(agent_));
  if (motion_.edge_number == Graph::kNone) return;
  const space::Graph::Edge& ends = graph.structure().edge(motion_.edge_number);
  const bool goes_back = frame_.simulation->random().between(0, 1) == 1 && !graph.structure().is_directed();
  motion_.next_vertex = goes_back ? ends.source : ends.target;
}

bool Mover::turn_at_vertex(Graph& graph, const Value& chances) {
  const space::Graph& structure = graph.structure();
  const int vertex = motion_.next_vertex;
  std::vector<int> edges(structure.edges_from(vertex).begin(), structure.edges_from(vertex).end());
  if (!structure.is_directed())
    edges.insert(edges.begin(), structure.edges_to(vertex).begin(), structure.edges_to(vertex).end());
  if (edges.empty()) return false;
  RandomStream& random = frame_.simulation->random();
  int choice = 0;
  if (const Map* map = chances.as<Map>(); edges.size() > 1 && map != nullptr && map->size() > 0) {
    std::vector<double> weights(edges.size());
    std::transform(edges.begin(), edges.end(), weights.begin(),
                   [&](int edge) { return to_float(map->get(graph.edge(edge))); });
    choice = space::weighted_choice(weights, random);
  } else if (edges.size() > 1) {
    choice = random.between(0, static_cast<int>(edges.size()) - 1);
  }
  motion_.edge_number = edges[choice];
  motion_.next_vertex = structure.edge(edges[choice]).other(vertex);
  return true;
}

void Mover::wander_on(Graph& graph, const Value& chances) {
  // Edges that weigh nothing could be walked for ever.
  constexpr int kMostEdges = 100'000;
  const int last = motion_.edge_number;
  const bool is_on_it = motion_.graph == &graph && motion_.left_at == location_of(agent_) &&
                        last != Graph::kNone && last < graph.structure().edge_limit() &&
                        graph.structure().has_edge(last);
  if (!is_on_it) join(graph);
  if (motion_.edge_number == Graph::kNone) return stand_still();
  Point position = location_of(agent_);
  double budget = reach_;
  double covered = 0;
  for (int walked = 0; walked < kMostEdges; ++walked) {
    const space::Graph::Edge& ends = graph.structure().edge(motion_.edge_number);
    const space::Run line = graph.roads().line(motion_.edge_number);
    const double pace = graph.roads().pace(motion_.edge_number, ends.weight);
    const bool goes_on = motion_.next_vertex == ends.target;
    space::Route route;
    space::append_stretch(line, space::foot_on(line, position),
                          goes_on ? space::end_of(line) : space::start_of(line), route.points);
    route.legs.push_back({static_cast<int>(route.points.size()), motion_.edge_number});
    space::Progress progress = space::Progress::at_start(route);
    space::advance(
        route, progress, budget, [&](int) { return pace; },
        [&](const Point& from, const Point& to, int) {
          covered += distance(from, to);
          budget -= distance(from, to) * pace;
          motion_.heading = space::heading_of(to - from);
        });
    position = progress.position;
    if (!progress.has_arrived(route) || !(budget > 0) || !turn_at_vertex(graph, chances)) break;
  }
  motion_.edge = graph.edge(motion_.edge_number);
  arrive(position, covered);
}

}  // namespace gamut::library
