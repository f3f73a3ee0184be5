// How shapes lie to one another, seen from above. Points and small shapes are dealt with here; the rest
// goes to GEOS.
#pragma once

#include <utility>

#include "space/geometry.h"

namespace gamut::space {

enum class Relation { intersects, covers, covered_by, crosses, overlaps, touches, equals };

// A border belongs to its shape.
bool covers(const Geometry& shape, const Point& point);
// As the OGC's Simple Features define them.
bool holds(const Geometry& a, Relation relation, const Geometry& b);

// Heights count only between two points, as in GAMA.
double distance(const Geometry& shape, const Point& point);
double distance(const Geometry& a, const Geometry& b);
// On the first shape, then on the second.
std::pair<Point, Point> closest_points(const Geometry& a, const Geometry& b);

}  // namespace gamut::space
