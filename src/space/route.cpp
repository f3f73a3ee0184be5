#include "space/route.h"

namespace gamut::space {

Route Route::through(Run points) {
  Route route;
  for (std::size_t i = 1; i < points.size(); ++i) route.add_leg(points.subspan(i - 1, 2), kOffRoad);
  return route;
}

void Route::add_leg(Run run, int edge) {
  points.insert(points.end(), run.begin(), run.end());
  if (run.size() == 1) points.push_back(run.front());
  legs.push_back({static_cast<int>(points.size()), edge});
}

Progress Progress::joining(const Route& route, const Point& from) {
  Progress progress = at_start(route);
  double least = distance(from, progress.position);
  for (int leg = 0; leg < route.leg_count() && least > 0; ++leg) {
    const Foot foot = foot_on(route.run(leg), from);
    if (distance(from, foot.point) >= least) continue;
    least = distance(from, foot.point);
    progress = {foot.point, leg, route.start_of_leg(leg) + foot.segment + 1};
  }
  return progress;
}

}  // namespace gamut::space
