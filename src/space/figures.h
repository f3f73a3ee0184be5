// Regular figures, with the vertices that GAMA gives them. Each lies flat, around a centre.
#pragma once

#include "space/geometry.h"

namespace gamut::space {

Geometry rectangle(const Point& centre, double width, double height);
// With the sides and the depth of the box.
Geometry box(const Envelope& envelope);
Geometry circle(const Point& centre, double radius);
Geometry ellipse(const Point& centre, double width, double height);
// A superellipse: a power of 2 is a circle, and higher ones are ever squarer.
Geometry squircle(const Point& centre, double size, double power);
// A sector if it is filled. The angles are in degrees.
Geometry arc(const Point& centre, double radius, double heading, double amplitude, bool is_filled);
Geometry triangle(const Point& centre, double base, double height);
// With a corner to the left and one to the right.
Geometry hexagon(const Point& centre, double width, double height);
// Through `count` points of the Bezier curve with these control points.
Geometry bezier(std::span<const Point> controls, int count);

}  // namespace gamut::space
