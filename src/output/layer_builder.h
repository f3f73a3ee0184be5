// Puts geometries into a layer. Shapes that differ only in place, size and colour are stored once.
#pragma once

#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "output/data/scene.h"
#include "space/geometry.h"

namespace gamut::output {

Vertex vertex_of(const space::Point& point);

// What tells two drawings of one geometry apart, other than what a Mark holds.
struct Look {
  std::optional<double> depth{};       // in place of the geometry's own
  std::optional<space::Point> size{};  // of its bounds; z is ignored if it is 0
  double line_width = 1;
  bool lit = true;
  std::shared_ptr<const Image> image{};

  bool operator==(const Look&) const = default;
};

class LayerBuilder {
 public:
  struct Part {
    std::uint32_t shape = 0;
    float scale = 1;
  };
  // A geometry's shapes, around its location.
  using Stamp = std::vector<Part>;

  // `pixel` is the length of one in the world; a point is drawn as a dot of a few.
  explicit LayerBuilder(double pixel) : pixel_(pixel) {}

  Layer layer;

  // Valid until the next call.
  const Stamp& stamp(const space::Geometry& geometry, const Look& look);
  // `mark` gives all but the shape and the scale.
  void place(const Stamp& stamp, Mark mark);
  void add(const space::Geometry& geometry, const Look& look, Color fill, Color border, int agent);

 private:
  void add_part(const space::Geometry& part, const space::Geometry& whole, const Look& look);
  std::uint32_t find_or_add(Shape shape);
  std::int32_t number_of(const std::shared_ptr<const Image>& image);

  double pixel_;
  Stamp stamp_;
  std::unordered_map<std::size_t, std::uint32_t> shape_numbers_;
  std::unordered_map<const Image*, std::int32_t> image_numbers_;
};

}  // namespace gamut::output
