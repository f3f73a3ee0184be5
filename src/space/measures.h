// The sizes of a shape, and points chosen on it.
#pragma once

#include <vector>

#include "base/random_stream.h"
#include "space/geometry.h"

namespace gamut::space {

double area(const Geometry& shape);
// The length of the outlines, without the holes.
double perimeter(const Geometry& shape);
double volume(const Geometry& shape);
// The centre of mass, at the mean height of the vertices.
Point centroid(const Geometry& shape);

// Uniform over the shape, with the draws that GAMA makes.
Point random_point(const Geometry& shape, RandomStream& random);
// An index, drawn in proportion to the weights.
int weighted_choice(std::span<const double> weights, RandomStream& random);
// Along every line and ring, from its start.
std::vector<Point> points_every(const Geometry& shape, double spacing);

}  // namespace gamut::space
