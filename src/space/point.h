// Points, and the boxes that enclose shapes. The y axis points down, as it does in a GAML world.
#pragma once

#include <limits>

namespace gamut::space {

struct Point {
  double x, y, z;

  friend constexpr bool operator==(const Point&, const Point&) = default;
};

constexpr Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Point operator-(const Point& a) { return {-a.x, -a.y, -a.z}; }
constexpr Point operator*(const Point& a, double by) { return {a.x * by, a.y * by, a.z * by}; }
constexpr Point operator/(const Point& a, double by) { return {a.x / by, a.y / by, a.z / by}; }
constexpr double dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Point cross(const Point& a, const Point& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline double norm(const Point& a) { return __builtin_sqrt(dot(a, a)); }
inline double distance(const Point& a, const Point& b) { return norm(a - b); }
inline double flat_distance(const Point& a, const Point& b) { return norm({a.x - b.x, a.y - b.y, 0}); }

// A box with its sides along the axes, borders included. Its tests look at x and y only.
struct Envelope {
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  Point low{kFar, kFar, kFar};
  Point high{-kFar, -kFar, -kFar};

  constexpr bool is_empty() const { return low.x > high.x; }
  constexpr double width() const { return is_empty() ? 0 : high.x - low.x; }
  constexpr double height() const { return is_empty() ? 0 : high.y - low.y; }
  constexpr double depth() const { return is_empty() ? 0 : high.z - low.z; }
  constexpr Point centre() const { return (low + high) / 2; }

  constexpr bool covers(const Point& p) const {
    return p.x >= low.x && p.x <= high.x && p.y >= low.y && p.y <= high.y;
  }
  constexpr bool covers(const Envelope& other) const { return covers(other.low) && covers(other.high); }
  constexpr bool intersects(const Envelope& other) const {
    return other.low.x <= high.x && other.high.x >= low.x && other.low.y <= high.y && other.high.y >= low.y;
  }

  constexpr Envelope grown(double by) const { return {low - Point{by, by, by}, high + Point{by, by, by}}; }
  constexpr Envelope translated(const Point& by) const { return {low + by, high + by}; }
  constexpr void include(const Point& p) { include(Envelope{p, p}); }
  constexpr void include(const Envelope& other) {
    low = {other.low.x < low.x ? other.low.x : low.x, other.low.y < low.y ? other.low.y : low.y,
           other.low.z < low.z ? other.low.z : low.z};
    high = {other.high.x > high.x ? other.high.x : high.x, other.high.y > high.y ? other.high.y : high.y,
            other.high.z > high.z ? other.high.z : high.z};
  }
};

}  // namespace gamut::space
