#include "sim/place.h"

#include "sim/cast.h"
#include "sim/simulation.h"

namespace gamut::sim {

Point location_of(Agent& agent) {
  constexpr double kSide = 100;
  if (!is_nil(agent.location) || agent.is_dead()) return agent.location;
  if (&agent == &agent.simulation().world()) return {kSide / 2, kSide / 2, 0};
  RandomStream& random = agent.simulation().random();
  agent.location = {random.between(0.0, kSide), random.between(0.0, kSide), 0};
  return agent.location;
}

Point location_of(const Value& shape) {
  return shape.is(Kind::agent) ? location_of(*shape.as<Agent>()) : shape.point();
}

void move_to(Agent& agent, const Point& location) {
  if (!is_nil(location)) agent.location = location;
}

Agent* agent_at(Frame&, Population& population, const Point& point) {
  Agent* nearest = nullptr;
  for (const Value& item : Items(&population)) {
    Agent& agent = *item.as<Agent>();
    if (nearest == nullptr || distance(agent.location, point) < distance(nearest->location, point))
      nearest = &agent;
  }
  return nearest;
}

Value first_values_from_shape(const Value& shape) {
  Ref<Map> values = make<Map>();
  values->put("location", location_of(shape));
  return values;
}

void place_from(Frame& frame, const Map& first_values) {
  move_to(*frame.self, to_point(first_values.get("location")));
}

void enter_space(Agent&) {}

void leave_space(Agent&) {}

}  // namespace gamut::sim
