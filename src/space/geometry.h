// A shape: a point, a line, a polygon, or several of them. It never changes once made, so a copy is one
// pointer and threads can share it. The coordinates are held here; GEOS sees them only during an operation.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "space/point.h"

namespace gamut::space {

enum class Form : std::uint8_t { point, line, polygon, collection };

// What a shape was made as. A solid is computed with as its footprint; this and its depth say how to draw it.
enum class Solid : std::uint8_t {
  none,
  circle,
  box,
  cube,
  sphere,
  cone,
  cylinder,
  pyramid,
  polyhedron,
  teapot,
  plan,
  tube,
};

class Geometry {
 public:
  Geometry() = default;  // no shape at all, of which only `bool` and `==` may be asked
  explicit Geometry(const Point& point);
  // One point gives a point, and no point gives none.
  static Geometry line(std::vector<Point> points);
  // Closes the rings, and turns them clockwise (were y up). Too few points give a line or a point.
  static Geometry polygon(std::vector<Point> outline, std::vector<std::vector<Point>> holes = {});
  // Parts that are none are left out, and a single part stands for itself.
  static Geometry collection(std::vector<Geometry> parts);

  Geometry(const Geometry& other);
  Geometry(Geometry&& other) noexcept : figure_(std::exchange(other.figure_, nullptr)) {}
  Geometry& operator=(Geometry other) noexcept {
    std::swap(figure_, other.figure_);
    return *this;
  }
  ~Geometry() {
    if (figure_ != nullptr) release();
  }

  explicit operator bool() const { return figure_ != nullptr; }
  // The same vertices in the same order, seen from above.
  bool operator==(const Geometry& other) const;
  // No two shapes that were made separately have the same.
  std::uint64_t serial() const { return figure_->serial; }

  Form form() const { return figure_->form; }
  bool is_point() const { return form() == Form::point; }
  // 0 for points, 1 for lines, 2 for polygons; of a collection, the highest among its parts.
  int dimension() const;
  // As in GAMA, the mean of the vertices of the outline, or of a collection's convex hull. It need not be the
  // centroid, nor lie inside.
  const Point& location() const { return figure_->location; }
  const Envelope& envelope() const { return figure_->envelope; }

  // All the vertices: the outline and then the holes, or part after part. A ring ends where it began.
  std::span<const Point> points() const { return figure_->points; }
  // A polygon's outline and holes, or the one run of a line or a point. A collection has none of its own.
  int ring_count() const { return static_cast<int>(figure_->ring_ends.size()); }
  std::span<const Point> ring(int index) const;
  // Of a collection; any other shape is its own only part.
  std::span<const Geometry> parts() const;

  Solid solid() const { return figure_->solid; }
  std::optional<double> depth() const { return figure_->depth; }
  Geometry as_solid(Solid solid, std::optional<double> depth) const;

  // The same figure through other vertices, one for each of `points()`.
  Geometry with_points(std::vector<Point> points) const;
  Geometry translated(const Point& by) const;
  // Its location is then exactly the one given.
  Geometry at_location(const Point& location) const;

  // Well-known text, as GAML prints a geometry.
  std::string text() const;

 private:
  struct Figure {
    std::uint32_t references = 1;  // changed atomically
    Form form = Form::point;
    Solid solid = Solid::none;
    std::optional<double> depth;
    std::uint64_t serial = 0;
    Point location{};
    Envelope envelope;
    std::vector<Point> points;
    std::vector<std::uint32_t> ring_ends;
    std::vector<Geometry> parts;
  };

  // Works out the location and the envelope.
  explicit Geometry(Figure figure);
  void release();

  Figure* figure_ = nullptr;
};

}  // namespace gamut::space
