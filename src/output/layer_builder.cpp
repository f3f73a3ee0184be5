#include "output/layer_builder.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace gamut::output {
namespace {

using space::Geometry;
using space::Point;
using space::Solid;

constexpr double kDotRadiusInPixels = 3;
constexpr int kDotCorners = 16;
// Shapes whose vertices agree to this fraction of their size are the same.
constexpr float kResolution = 1.0F / 16384;

Form form_of(const Geometry& part, Solid solid) {
  if (part.form() == space::Form::line) return solid == Solid::tube ? Form::tube : Form::line;
  if (solid == Solid::sphere || solid == Solid::teapot) return Form::sphere;
  return solid == Solid::cone || solid == Solid::pyramid ? Form::peak : Form::polygon;
}

Point stretch_of(const Geometry& whole, const Look& look) {
  if (!look.size) return {1, 1, 1};
  const auto ratio = [](double wanted, double actual) { return actual > 0 ? wanted / actual : 1; };
  const double x = ratio(look.size->x, whole.envelope().width());
  return {x, ratio(look.size->y, whole.envelope().height()),
          look.size->z != 0 ? ratio(look.size->z, whole.depth().value_or(0)) : x};
}

}  // namespace

Vertex vertex_of(const Point& point) {
  return {static_cast<float>(point.x), static_cast<float>(point.y), static_cast<float>(point.z)};
}

const LayerBuilder::Stamp& LayerBuilder::stamp(const Geometry& geometry, const Look& look) {
  stamp_.clear();
  if (geometry) add_part(geometry, geometry, look);
  return stamp_;
}

void LayerBuilder::place(const Stamp& stamp, Mark mark) {
  if (!std::isfinite(mark.at.x + mark.at.y + mark.at.z)) return;
  const Color fill = mark.fill;
  for (const Part& part : stamp) {
    const Form form = layer.shapes[part.shape].form;
    mark.shape = part.shape;
    mark.scale = part.scale;
    // A line has no inside for `wireframe:` to leave out.
    mark.fill = form == Form::line && !fill.visible() ? mark.border : fill;
    layer.marks.push_back(mark);
  }
}

void LayerBuilder::add(const Geometry& geometry, const Look& look, Color fill, Color border, int agent) {
  if (!geometry) return;
  place(stamp(geometry, look),
        {.at = vertex_of(geometry.location()), .turn = {}, .fill = fill, .border = border, .agent = agent});
}

// The vertices go straight into the layer, and are taken back if their shape is there already.
void LayerBuilder::add_part(const Geometry& part, const Geometry& whole, const Look& look) {
  if (part.form() == space::Form::collection) {
    for (const Geometry& inner : part.parts()) add_part(inner, whole, look);
    return;
  }
  const Point stretch = stretch_of(whole, look);
  const std::size_t first_vertex = layer.vertices.size();
  const auto add_vertex = [&](const Point& point) {
    const Point offset = point - whole.location();
    layer.vertices.push_back(vertex_of({offset.x * stretch.x, offset.y * stretch.y, offset.z * stretch.z}));
  };
  Shape shape{.form = form_of(part, whole.solid()),
              .first_ring = static_cast<std::uint32_t>(layer.ring_ends.size()),
              .ring_count = static_cast<std::uint32_t>(part.ring_count()),
              .image = number_of(look.image),
              .line_width = static_cast<float>(std::clamp(look.line_width, 0.0, 100.0)),
              .lit = look.lit ? 1U : 0U};
  for (int ring = 0; ring < part.ring_count(); ++ring) {
    const std::span<const Point> points = part.ring(ring);
    for (const Point& point : points.first(points.size() - (part.form() == space::Form::line ? 0 : 1)))
      add_vertex(point);
    for (int corner = 0; part.is_point() && corner < kDotCorners; ++corner) {
      const double angle = 2 * std::numbers::pi * corner / kDotCorners;
      add_vertex(part.location() +
                 Point{std::cos(angle), std::sin(angle), 0} * (kDotRadiusInPixels * pixel_));
    }
    layer.ring_ends.push_back(layer.vertices.size());
  }

  const std::span<Vertex> vertices = std::span(layer.vertices).subspan(first_vertex);
  float reach = 0;
  float sum = 0;
  for (const auto& [x, y, z] : vertices) {
    reach = std::max(reach, x * x + y * y + z * z);
    sum += x + y + z;
  }
  reach = std::sqrt(reach);
  shape.depth = static_cast<float>(look.depth.value_or(whole.depth().value_or(0) * stretch.z) / reach);
  if (!std::isfinite(sum + reach + shape.depth + shape.line_width)) {
    layer.vertices.resize(first_vertex);
    layer.ring_ends.resize(shape.first_ring);
    return;
  }
  for (Vertex& vertex : vertices) vertex = {vertex.x / reach, vertex.y / reach, vertex.z / reach};
  stamp_.push_back({find_or_add(shape), reach});
}

std::uint32_t LayerBuilder::find_or_add(Shape shape) {
  const std::size_t first_vertex = shape.first_ring == 0 ? 0 : layer.ring_ends[shape.first_ring - 1];
  std::size_t hash = 0;
  const auto mix = [&](std::int64_t word) {
    hash = (hash ^ static_cast<std::size_t>(word)) * 0x9E37'79B9'7F4A'7C15;
    hash ^= hash >> 29;
  };
  const auto mix_length = [&](float length) {
    mix(std::llrint(std::clamp(length, -1e9F, 1e9F) / kResolution));
  };
  for (const std::int64_t word :
       {static_cast<std::int64_t>(shape.form) + 1, std::int64_t{shape.image}, std::int64_t{shape.lit}})
    mix(word);
  mix_length(shape.depth);
  mix_length(shape.line_width);
  for (const std::uint32_t end : std::span(layer.ring_ends).subspan(shape.first_ring))
    mix(static_cast<std::int64_t>(end - first_vertex));
  for (const Vertex& vertex : std::span(layer.vertices).subspan(first_vertex)) {
    for (const float coordinate : {vertex.x, vertex.y, vertex.z}) mix_length(coordinate);
  }

  const auto [entry, is_new] = shape_numbers_.try_emplace(hash, layer.shapes.size());
  if (is_new) {
    layer.shapes.push_back(shape);
  } else {
    layer.vertices.resize(first_vertex);
    layer.ring_ends.resize(shape.first_ring);
  }
  return entry->second;
}

std::int32_t LayerBuilder::number_of(const std::shared_ptr<const Image>& image) {
  if (!image) return -1;
  const auto [entry, is_new] = image_numbers_.try_emplace(image.get(), layer.images.size());
  if (is_new) layer.images.push_back(image);
  return entry->second;
}

}  // namespace gamut::output
