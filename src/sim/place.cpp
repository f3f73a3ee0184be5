#include "sim/place.h"

#include <cmath>

#include "model/model.h"
#include "sim/cast.h"
#include "sim/nearby.h"
#include "sim/program.h"
#include "sim/shape.h"
#include "sim/simulation.h"
#include "space/figures.h"
#include "space/measures.h"
#include "space/projection.h"

namespace gamut::sim {
namespace {

using Role = model::Species::Role;
using space::SpatialIndex;

constexpr Envelope kDefaultWorld{{0, 0, 0}, {100, 100, 100}};

struct WorldForm {
  std::shared_ptr<space::Projection> projection = std::make_shared<space::Projection>();
  std::optional<bool> is_torus;  // `torus:` is evaluated when it is first needed
};

// Of an agent whose shape is a link.
struct Tether {
  Ref<Link> link;
};

const Link* link_of(const Agent& agent) {
  const Tether* const tether =
      agent.extensions_if_any() != nullptr ? agent.extensions_if_any()->find<Tether>() : nullptr;
  return tether != nullptr ? tether->link.get() : nullptr;
}

Geometry default_ground() { return space::box({{}, {kDefaultWorld.width(), kDefaultWorld.height(), 0}}); }

void reindex(Agent& agent) {
  if (agent.handle != SpatialIndex::kNoHandle)
    agent.population().habitat->index->move(agent.handle, envelope_of(agent));
}

void shape_world(Agent& world, const Geometry& given) {
  const Envelope bounds = given ? given.envelope() : kDefaultWorld;
  if (!std::isfinite(bounds.width() + bounds.height()))
    fail("the shape of the world must have finite coordinates");
  const double metres = world.simulation().extensions.get<WorldForm>().projection->settle(bounds);
  const Point size = (bounds.high - bounds.low) * metres;
  world.location = {size.x / 2, size.y / 2, given ? size.z / 2 : 0};
  const Geometry flat = space::rectangle(world.location, size.x, size.y);
  world.shape = flat.as_solid(space::Solid::box, given ? given.depth() : kDefaultWorld.depth());
}

void keep_attributes(Agent& agent, const Shape& shape) {
  for (int i = 0; shape.attributes && i < shape.attributes->size(); ++i) {
    const Value& name = shape.attributes->keys()[i];
    if (agent.species().attribute(text_of(name)) == nullptr)
      agent.undeclared().put(name, shape.attributes->values()[i]);
  }
}

}  // namespace

Habitat& found_habitat(Population& population) {
  population.habitat = std::make_unique<Habitat>();
  Habitat& habitat = *population.habitat;
  const Role role = population.species().role;
  habitat.is_fixed = role != Role::regular;
  Agent* const world = population.host() != nullptr ? world_around(population.simulation()) : nullptr;
  habitat.is_torus = (role == Role::regular || role == Role::grid) && world != nullptr && is_torus(*world);
  return habitat;
}

SpatialIndex& index_of(Population& population) {
  Habitat& habitat = habitat_of(population);
  if (!habitat.index) {
    habitat.index = std::make_unique<SpatialIndex>();
    for (const Value& agent : Items(&population)) enter_space(*agent.as<Agent>());
  }
  return *habitat.index;
}

Agent* world_around(Simulation& simulation) {
  Agent* const world = simulation.is_experiment() ? simulation.current.get() : &simulation.world();
  return world != nullptr && !world->is_dead() ? world : nullptr;
}

bool is_torus(Agent& world) {
  const Formula& torus = world.population().code().torus;
  if (!torus) return false;
  std::optional<bool>& known = world.simulation().extensions.get<WorldForm>().is_torus;
  if (!known) known = to_bool(torus(world.simulation().frame()));
  return *known;
}

// A co-model reads its files onto the map of its host.
const std::shared_ptr<space::Projection>& projection_of(Simulation& simulation) {
  Agent* const world = world_around(simulation);
  Simulation* outermost = world != nullptr ? &world->simulation() : &simulation;
  for (Simulation* outer = simulation.parent(); outer != nullptr; outer = outer->parent()) {
    if (outer->parent() != nullptr && !outer->is_experiment()) outermost = outer;
  }
  return outermost->extensions.get<WorldForm>().projection;
}

Point place_at_random(Agent& agent) {
  const Role role = agent.species().role;
  if (role == Role::experiment) return {-1, -1, 0};
  if (role == Role::world || agent.is_dead()) return {};
  agent.location = space::random_point(ground_of(agent.population()), agent.simulation().random());
  return agent.location;
}

Point location_of(const Value& shape) {
  if (shape.is(Kind::point)) return shape.point();
  return shape.is(Kind::agent) ? location_of(*shape.as<Agent>()) : Footprint(shape).location;
}

Point wrapped(const Point& location, const Envelope& world) {
  const auto wrap = [](double x, double low, double size) {
    return x >= low && x <= low + size ? x : x - size * std::floor((x - low) / size);
  };
  return {wrap(location.x, world.low.x, world.width()), wrap(location.y, world.low.y, world.height()),
          location.z};
}

void move_to(Agent& agent, const Point& location) {
  Habitat& habitat = habitat_of(agent.population());
  if (is_nil(location) || habitat.is_fixed) return;
  agent.location = location;
  if (habitat.is_torus && !agent.is_dead())
    agent.location = wrapped(location, ground_of(agent.population()).envelope());
  if (agent.handle == SpatialIndex::kNoHandle) return;
  if (agent.shape) return reindex(agent);
  habitat.index->move(agent.handle, agent.location);
}

bool is_a_point(Agent& agent) { return !agent.shape && agent.species().role == Role::regular; }

Geometry shape_of(Agent& agent) {
  if (const Link* link = link_of(agent)) return link->geometry();
  if (agent.shape) {
    if (agent.shape.location() != agent.location) agent.shape = agent.shape.at_location(agent.location);
    return agent.shape;
  }
  if (agent.species().role == Role::world) return default_ground();
  if (agent.species().role != Role::grid || agent.is_dead()) return Geometry(location_of(agent));
  return agent.shape = habitat_of(agent.population()).grid->shape(agent.index()).at_location(agent.location);
}

Envelope envelope_of(Agent& agent) {
  if (is_a_point(agent)) return {location_of(agent), agent.location};
  if (!agent.shape) return shape_of(agent).envelope();
  return agent.shape.envelope().translated(agent.location - agent.shape.location());
}

void set_shape(Agent& agent, const Value& shape) {
  Geometry geometry = geometry_of(shape);
  if (agent.species().role == Role::world) return shape_world(agent, geometry);
  if (!geometry || agent.species().role == Role::experiment) return;
  Link* const link = dynamic_cast<Link*>(shape.as<Shape>());
  if (link != nullptr || link_of(agent) != nullptr) agent.extensions().get<Tether>().link = link;
  if (const Shape* plain = shape.as<Shape>()) keep_attributes(agent, *plain);
  agent.location = geometry.location();
  const bool needs_no_shape = geometry.is_point() && agent.species().role == Role::regular;
  agent.shape = needs_no_shape ? Geometry() : std::move(geometry);
  reindex(agent);
}

Geometry ground_of(Population& population) {
  if (population.habitat && population.habitat->ground) return population.habitat->ground;
  Agent* host = population.host();
  if (host != nullptr && host->species().role == Role::experiment) host = world_around(host->simulation());
  return host != nullptr ? shape_of(*host) : default_ground();
}

Agent* agent_at(Frame& frame, Population& population, const Point& point) {
  if (const std::optional<space::Grid>& grid = habitat_of(population).grid)
    return population.with_index(grid->cell_at(point));
  const std::vector<Agent*> closest = Nearby(frame, &population, nullptr).closest(Footprint(point), 1);
  return closest.empty() ? nullptr : closest.front();
}

Value first_values_from_shape(const Value& shape) {
  const Shape* const plain = shape.as<Shape>();
  Ref<Map> values = shape.is(Kind::agent) ? to_map(shape) : make<Map>();
  if (plain != nullptr && plain->attributes) values = plain->attributes->copy().as<Map>();
  values->put("shape", dynamic_cast<const Link*>(plain) != nullptr ? shape : shape_value(geometry_of(shape)));
  return values;
}

void place_from(Frame& frame, const Map& first_values) {
  if (frame.self->species().role != Role::regular) return;
  const Value shape = first_values.get("shape");
  if (model::is_a(shape.kind(), Kind::geometry)) return set_shape(*frame.self, shape);
  move_to(*frame.self, to_point(first_values.get("location")));
}

void enter_space(Agent& agent) {
  const Habitat* const habitat = agent.population().habitat.get();
  if (habitat != nullptr && habitat->index) agent.handle = habitat->index->insert(&agent, envelope_of(agent));
}

void leave_space(Agent& agent) {
  if (agent.handle == SpatialIndex::kNoHandle) return;
  agent.population().habitat->index->remove(std::exchange(agent.handle, SpatialIndex::kNoHandle));
}

}  // namespace gamut::sim
