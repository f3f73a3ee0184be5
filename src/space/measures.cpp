#include "space/measures.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/error.h"
#include "space/geos.h"
#include "space/relations.h"
#include "space/segments.h"

namespace gamut::space {
namespace {

constexpr double kMostPoints = 1e8;

Point random_point_on(Run run, RandomStream& random) {
  return point_along(run, length_of(run) * random.uniform());
}

Point random_point_in(const Geometry& polygon, RandomStream& random) {
  // A sliver that so many tries miss is as good as its outline.
  constexpr int kMostTries = 1'000'000;
  const Envelope& box = polygon.envelope();
  for (int tries = box.width() * box.height() > 0 ? 0 : kMostTries; tries < kMostTries; ++tries) {
    const double x = random.between(box.low.x, box.high.x);
    const Point point{x, random.between(box.low.y, box.high.y), 0};
    if (covers(polygon, point)) return point;
    if (tries == 100 && area(polygon) == 0) break;
  }
  return random_point_on(polygon.ring(0), random);
}

void add_points_every(Run run, double spacing, std::vector<Point>& points) {
  const std::size_t first = points.size();
  points.push_back(run.front());
  double to_go = spacing;
  for (std::size_t i = 1; i < run.size(); ++i) {
    const double length = distance(run[i - 1], run[i]);
    for (; to_go <= length; to_go += spacing) {
      points.push_back(to_go == length ? run[i] : run[i - 1] + (run[i] - run[i - 1]) * (to_go / length));
    }
    to_go -= length;
  }
  const bool is_back_at_start =
      points.size() > first + 1 && distance(points[first], points.back()) < spacing / 10;
  if (is_back_at_start) points.pop_back();
}

}  // namespace

double area(const Geometry& shape) {
  double total = 0;
  for (const Geometry& part : shape.parts()) {
    if (part.form() != Form::polygon) continue;
    total += std::abs(signed_area(part.ring(0)));
    for (int hole = 1; hole < part.ring_count(); ++hole) total -= std::abs(signed_area(part.ring(hole)));
  }
  return total;
}

double perimeter(const Geometry& shape) {
  double total = 0;
  for (const Geometry& part : shape.parts()) total += length_of(part.ring(0));
  return total;
}

double volume(const Geometry& shape) {
  const double depth = shape.depth().value_or(0);
  const double width = shape.envelope().width();
  switch (shape.solid()) {
    case Solid::sphere:
      return std::numbers::pi * width * width * width / 6;
    case Solid::cone:
      return std::numbers::pi * width * width * depth / 12;
    case Solid::pyramid:
      return width * width * depth / 3;
    default:
      return area(shape) * depth;
  }
}

Point centroid(const Geometry& shape) {
  if (shape.is_point()) return shape.location();
  const Geometry flat =
      geos::adopt(GEOSGetCentroid_r(geos::context(), geos::convert(shape).get()), "find the centroid");
  Point centre = flat ? flat.location() : shape.location();
  centre.z = 0;
  for (const Point& point : shape.points()) centre.z += point.z;
  centre.z /= static_cast<double>(shape.points().size());
  return centre;
}

int weighted_choice(std::span<const double> weights, RandomStream& random) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(total > 0)) fail("cannot choose among weights that are all zero");
  double left = random.uniform();
  for (int i = 0; i + 1 < std::ssize(weights); ++i) {
    left -= weights[i] / total;
    if (left <= 0) return i;
  }
  return static_cast<int>(weights.size()) - 1;
}

Point random_point(const Geometry& shape, RandomStream& random) {
  if (shape.is_point()) return shape.location();
  if (shape.form() == Form::line) return random_point_on(shape.points(), random);
  if (shape.form() == Form::polygon) return random_point_in(shape, random);
  const int dimension = shape.dimension();
  std::vector<double> sizes;
  for (const Geometry& part : shape.parts()) {
    if (part.dimension() == dimension) sizes.push_back(dimension == 2 ? area(part) : perimeter(part));
  }
  const int count = static_cast<int>(shape.parts().size());
  const bool by_size = std::ssize(sizes) == count && *std::max_element(sizes.begin(), sizes.end()) > 0;
  return random_point(shape.parts()[by_size ? weighted_choice(sizes, random) : random.between(0, count - 1)],
                      random);
}

std::vector<Point> points_every(const Geometry& shape, double spacing) {
  if (!(spacing > 0 && length_of(shape.points()) / spacing < kMostPoints)) {
    fail("the distance between the points is too small: {}", spacing);
  }
  std::vector<Point> points;
  for (const Geometry& part : shape.parts()) {
    for (int i = 0; i < part.ring_count(); ++i) add_points_every(part.ring(i), spacing, points);
  }
  return points;
}

}  // namespace gamut::space
