#include "space/geometry.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "base/number_text.h"
#include "space/segments.h"

namespace gamut::space {
namespace {

bool same_from_above(const Point& a, const Point& b) { return a.x == b.x && a.y == b.y; }

void close_ring(std::vector<Point>& ring) {
  if (!ring.empty() && !same_from_above(ring.front(), ring.back())) ring.push_back(ring.front());
}

// Turns a closed ring the way GAMA keeps them all, which shows in the order of a shape's points.
void orient(std::vector<Point>& ring) {
  if (signed_area(ring) >= 0) std::reverse(ring.begin(), ring.end());
}

// The corners of the convex hull, by Andrew's monotone chain.
std::vector<Point> hull_corners(std::vector<Point> points) {
  const auto is_before = [](const Point& a, const Point& b) { return a.x != b.x ? a.x < b.x : a.y < b.y; };
  std::erase_if(points, [](const Point& point) { return std::isnan(point.x + point.y); });
  std::sort(points.begin(), points.end(), is_before);
  points.erase(std::unique(points.begin(), points.end(), same_from_above), points.end());
  if (points.size() < 3) return points;
  std::vector<Point> corners;
  for (int half = 0; half < 2; ++half) {
    const std::size_t start = corners.size();
    for (const Point& point : points) {
      while (corners.size() >= start + 2 && side_of(corners.end()[-2], corners.back(), point) <= 0) {
        corners.pop_back();
      }
      corners.push_back(point);
    }
    corners.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return corners;
}

Point mean_of(std::span<const Point> points) {
  const bool is_ring = points.size() >= 4 && points.front() == points.back();
  if (is_ring) points = points.first(points.size() - 1);
  Point sum{};
  for (const Point& point : points) sum = sum + point;
  return sum / static_cast<double>(points.size());
}

std::uint64_t next_serial() {
  // Threads take numbers in blocks, so that they do not contend for the counter.
  constexpr std::uint64_t kBlock = 1U << 20;
  static std::atomic<std::uint64_t> next_block = kBlock;
  thread_local std::uint64_t next = 0;
  if (next % kBlock == 0) next = next_block.fetch_add(kBlock);
  return next++;
}

std::string coordinate_text(double coordinate) {
  std::string text = plain_float_text(coordinate);
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return text;
}

std::string ring_text(std::span<const Point> points) {
  std::string text;
  for (const Point& point : points) {
    text += text.empty() ? "(" : ", ";
    text += coordinate_text(point.x) + " " + coordinate_text(point.y);
  }
  return text + ")";
}

std::string body_text(const Geometry& shape) {
  if (shape.form() != Form::polygon) return ring_text(shape.points());
  std::string text;
  for (int i = 0; i < shape.ring_count(); ++i) text += (i == 0 ? "(" : ", ") + ring_text(shape.ring(i));
  return text + ")";
}

std::string keyword_of(Form form) {
  if (form == Form::point) return "POINT";
  return form == Form::line ? "LINESTRING" : "POLYGON";
}

}  // namespace

Geometry::Geometry(Figure figure) : figure_(new Figure(std::move(figure))) {
  figure_->serial = next_serial();
  for (const Point& point : points()) figure_->envelope.include(point);
  figure_->location = form() == Form::collection ? mean_of(hull_corners(figure_->points)) : mean_of(ring(0));
}

Geometry::Geometry(const Point& point) : Geometry(line({point})) {}

Geometry Geometry::line(std::vector<Point> points) {
  if (points.empty()) return {};
  Figure figure;
  figure.form = points.size() == 1 ? Form::point : Form::line;
  figure.ring_ends = {static_cast<std::uint32_t>(points.size())};
  figure.points = std::move(points);
  return Geometry(std::move(figure));
}

Geometry Geometry::polygon(std::vector<Point> outline, std::vector<std::vector<Point>> holes) {
  if (outline.size() >= 3) close_ring(outline);
  if (outline.size() < 4) return line(std::move(outline));
  orient(outline);
  Figure figure;
  figure.form = Form::polygon;
  figure.ring_ends = {static_cast<std::uint32_t>(outline.size())};
  figure.points = std::move(outline);
  for (std::vector<Point>& hole : holes) {
    close_ring(hole);
    if (hole.size() < 4) continue;
    orient(hole);
    figure.points.insert(figure.points.end(), hole.begin(), hole.end());
    figure.ring_ends.push_back(static_cast<std::uint32_t>(figure.points.size()));
  }
  return Geometry(std::move(figure));
}

Geometry Geometry::collection(std::vector<Geometry> parts) {
  Figure figure;
  figure.form = Form::collection;
  for (const Geometry& part : parts) {
    if (!part) continue;
    figure.parts.insert(figure.parts.end(), part.parts().begin(), part.parts().end());
    figure.points.insert(figure.points.end(), part.points().begin(), part.points().end());
  }
  if (figure.parts.size() <= 1) return figure.parts.empty() ? Geometry() : figure.parts.front();
  return Geometry(std::move(figure));
}

Geometry::Geometry(const Geometry& other) : figure_(other.figure_) {
  if (figure_ != nullptr) std::atomic_ref(figure_->references).fetch_add(1, std::memory_order_relaxed);
}

void Geometry::release() {
  if (std::atomic_ref(figure_->references).fetch_sub(1, std::memory_order_acq_rel) == 1) delete figure_;
}

bool Geometry::operator==(const Geometry& other) const {
  if (figure_ == other.figure_) return true;
  if (figure_ == nullptr || other.figure_ == nullptr || form() != other.form()) return false;
  if (form() == Form::collection) return figure_->parts == other.figure_->parts;
  return figure_->ring_ends == other.figure_->ring_ends &&
         std::equal(points().begin(), points().end(), other.points().begin(), same_from_above);
}

int Geometry::dimension() const {
  int highest = 0;
  for (const Geometry& part : parts()) highest = std::max(highest, static_cast<int>(part.form()));
  return highest;
}

std::span<const Point> Geometry::ring(int index) const {
  const std::uint32_t start = index == 0 ? 0 : figure_->ring_ends[index - 1];
  return points().subspan(start, figure_->ring_ends[index] - start);
}

std::span<const Geometry> Geometry::parts() const {
  if (form() == Form::collection) return figure_->parts;
  return {this, 1};
}

Geometry Geometry::as_solid(Solid solid, std::optional<double> depth) const {
  Geometry result = with_points(figure_->points);
  result.figure_->solid = solid;
  result.figure_->depth = depth;
  result.figure_->location = location();
  return result;
}

Geometry Geometry::with_points(std::vector<Point> points) const {
  Figure figure;
  figure.form = form();
  figure.solid = solid();
  figure.depth = depth();
  figure.ring_ends = figure_->ring_ends;
  auto next = points.begin();
  for (const Geometry& part : figure_->parts) {
    const auto start = std::exchange(next, next + std::ssize(part.points()));
    figure.parts.push_back(part.with_points({start, next}));
  }
  figure.points = std::move(points);
  return Geometry(std::move(figure));
}

Geometry Geometry::translated(const Point& by) const {
  std::vector<Point> moved = figure_->points;
  for (Point& point : moved) point = point + by;
  return with_points(std::move(moved));
}

Geometry Geometry::at_location(const Point& target) const {
  if (is_point()) return with_points({target});
  Geometry result = translated(target - location());
  result.figure_->location = target;
  return result;
}

std::string Geometry::text() const {
  if (form() != Form::collection) return keyword_of(form()) + " " + body_text(*this);
  const Form first = parts().front().form();
  const bool is_uniform =
      std::all_of(parts().begin(), parts().end(), [&](const Geometry& part) { return part.form() == first; });
  std::string list;
  for (const Geometry& part : parts()) {
    list += list.empty() ? " (" : ", ";
    list += is_uniform ? body_text(part) : part.text();
  }
  return (is_uniform ? "MULTI" + keyword_of(first) : "GEOMETRYCOLLECTION") + list + ")";
}

}  // namespace gamut::space
