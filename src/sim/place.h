// Where agents are.
#pragma once

#include "sim/agent.h"

namespace gamut::sim {

// An agent that has no place yet is given a random one.
Point location_of(Agent& agent);
// Of an agent, a point or a geometry.
Point location_of(const Value& shape);
void move_to(Agent& agent, const Point& location);

// What `species(point)` gives: the nearest agent, or null.
Agent* agent_at(Frame& frame, Population& population, const Point& point);

// For `create ... from:`, the map of first values that a geometry, a point or an agent gives.
Value first_values_from_shape(const Value& shape);
// Places the frame's new agent by the `shape` or `location` among its first values, before its other
// attributes get theirs.
void place_from(Frame& frame, const Map& first_values);

// When it joins its population, and when it leaves.
void enter_space(Agent& agent);
void leave_space(Agent& agent);

}  // namespace gamut::sim
