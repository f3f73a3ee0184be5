#include "output/data/scene.h"

#include <cmath>
#include <numbers>

namespace gamut::output {
namespace {

Vertex cross(Vertex a, Vertex b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

}  // namespace

Turn Turn::around(Vertex axis, double degrees) {
  const float length = std::hypot(axis.x, axis.y, axis.z);
  if (!(length > 0) || !std::isfinite(degrees)) return {};
  const double half = degrees * std::numbers::pi / 360;
  const auto sine = static_cast<float>(std::sin(half) / length);
  return {axis.x * sine, axis.y * sine, axis.z * sine, static_cast<float>(std::cos(half))};
}

Vertex Turn::applied_to(Vertex vertex) const {
  const Vertex once = cross({x, y, z}, vertex);
  const Vertex twice = cross({x, y, z}, once);
  return {vertex.x + 2 * (w * once.x + twice.x), vertex.y + 2 * (w * once.y + twice.y),
          vertex.z + 2 * (w * once.z + twice.z)};
}

std::span<const Vertex> Layer::ring(std::uint32_t index) const {
  const std::uint32_t begin = index == 0 ? 0 : ring_ends[index - 1];
  return std::span(vertices).subspan(begin, ring_ends[index] - begin);
}

}  // namespace gamut::output
