// The line that a traveller follows, and the walk along it.
#pragma once

#include <vector>

#include "space/segments.h"

namespace gamut::space {

// A series of legs, each a run of at least two points along one edge of a graph, or across open ground.
struct Route {
  static constexpr int kOffRoad = -1;

  struct Leg {
    int end = 0;  // in `points`
    int edge = kOffRoad;
  };

  // One straight leg from each point to the next.
  static Route through(Run points);

  void add_leg(Run run, int edge);
  int leg_count() const { return static_cast<int>(legs.size()); }
  int start_of_leg(int leg) const { return leg == 0 ? 0 : legs[leg - 1].end; }
  Run run(int leg) const { return Run(points).subspan(start_of_leg(leg), legs[leg].end - start_of_leg(leg)); }

  std::vector<Point> points;
  std::vector<Leg> legs;
};

// How far a traveller has got on a route.
struct Progress {
  // At the closest point of the route, which must have a leg.
  static Progress joining(const Route& route, const Point& from);
  static Progress at_start(const Route& route) { return {route.points.front(), 0, 1}; }

  bool has_arrived(const Route& route) const { return leg == route.leg_count(); }

  Point position{};
  int leg = 0;
  int next = 0;  // the point ahead
};

// Goes on until `budget` is spent. A unit of length on a leg costs `pace(leg)`, and `passed(from, to, leg)`
// hears of each straight stretch.
template <class Pace, class Passed>
void advance(const Route& route, Progress& progress, double budget, Pace pace, Passed passed) {
  while (!progress.has_arrived(route)) {
    const double cost_per_length = pace(progress.leg);
    for (const int end = route.legs[progress.leg].end; progress.next < end; ++progress.next) {
      const Point from = progress.position;
      const Point& ahead = route.points[progress.next];
      if (from == ahead) continue;
      if (!(budget > 0)) return;
      const double cost = distance(from, ahead) * cost_per_length;
      const bool falls_short = budget < cost;
      progress.position = falls_short ? from + (ahead - from) * (budget / cost) : ahead;
      passed(from, progress.position, progress.leg);
      if (falls_short) return;
      budget -= cost;
    }
    ++progress.leg;
    ++progress.next;
  }
}

}  // namespace gamut::space
