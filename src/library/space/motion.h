// An agent of the moving skill: its heading, its journey, and the moves that its actions are made of.
#pragma once

#include "sim/graph.h"

namespace gamut::library {

struct Motion {
  double heading = 0;
  double pitch = 0;
  sim::Value edge;  // `current_edge`
  sim::Ref<sim::Path> path;
  space::Progress progress;
  sim::Point left_at{};  // where its last move along the path or a graph ended

  // While it wanders on a graph.
  const sim::Graph* graph = nullptr;
  int edge_number = sim::Graph::kNone;
  int next_vertex = sim::Graph::kNone;
};

inline Motion& motion_of(sim::Agent& agent) { return agent.extensions().get<Motion>(); }

// One action of the frame's agent.
class Mover {
 public:
  // `speed` is nil for the agent's own.
  Mover(sim::Frame& frame, const sim::Value& speed);

  double reach() const { return reach_; }

  // Where the reach leads in that direction; nil if that is off the ground.
  sim::Point ahead(const sim::Point& direction, bool in_3d) const;
  // Stops short at the border of the bounds, which may be nil. Returns whether it got there.
  bool step_to(const sim::Point& target, const sim::Value& bounds);
  void go_straight(const sim::Point& target);
  // `weights` is nil, or a map from edges to the weights that they are to have. If `travelled` is given, the
  // stretch that was covered is added to it.
  void follow(const sim::Ref<sim::Path>& path, const sim::Value& weights, space::Route* travelled);
  // At each vertex it draws the next edge, by the chances in the map if there is one.
  void wander_on(sim::Graph& graph, const sim::Value& chances);
  void stand_still();

 private:
  void arrive(const sim::Point& location, double covered);
  void join(sim::Graph& graph);
  bool turn_at_vertex(sim::Graph& graph, const sim::Value& chances);

  sim::Frame& frame_;
  sim::Agent& agent_;
  Motion& motion_;
  double reach_;
};

}  // namespace gamut::library
