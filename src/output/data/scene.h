// A map as plain data. The axes are GAML's: x to the right, y down the page, z towards the viewer.
// A layer holds each distinct shape once and places copies of it, so a crowd costs little.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "output/data/color.h"

namespace gamut::output {

struct Vertex {
  float x = 0;
  float y = 0;
  float z = 0;
};

struct Image {
  int width = 0;
  int height = 0;
  std::vector<Color> pixels;  // by row, from the top
  std::string file_bytes;     // the PNG or JPEG that it came from, if any: far smaller than its pixels
};

enum class Form : std::uint32_t {
  line,     // one ring, left open; a wall if it has a depth
  polygon,  // an outline, then its holes; a prism if it has a depth
  peak,     // a polygon that rises to a point: a cone or a pyramid
  sphere,   // of radius 1, resting on the origin; the ring is its outline from above
  tube,     // a line with `depth` as its radius
};

// The page reads these as they lie in memory.
struct Shape {
  Form form = Form::polygon;
  std::uint32_t first_ring = 0;
  std::uint32_t ring_count = 0;
  std::int32_t image = -1;  // among the layer's, stretched over the shape's bounds
  float depth = 0;
  float line_width = 1;  // in pixels
  std::uint32_t lit = 1;
};

// A unit quaternion.
struct Turn {
  float x = 0;
  float y = 0;
  float z = 0;
  float w = 1;

  static Turn around(Vertex axis, double degrees);
  Vertex applied_to(Vertex vertex) const;
};

// A copy of a shape: scaled, turned, then moved.
struct Mark {
  std::uint32_t shape = 0;
  Vertex at;
  float scale = 1;
  Turn turn;
  Color fill = kNoColor;
  Color border = kNoColor;
  std::int32_t agent = -1;  // what a click on it finds, among the agents of the layer
};

struct Label {
  std::string text;
  Vertex at;
  Color color;
  std::string font;
  float size = 12;  // in pixels
  bool bold = false;
  bool italic = false;
  float anchor_x = 0;  // the point of the text that lies on `at`: from left (0) to right (1),
  float anchor_y = 0;  // and from bottom (0) to top (1)
  float degrees = 0;
};

// Coloured cells that cover the world: a grid or a field.
struct Raster {
  Image cells;
  std::vector<float> heights;  // none if it is flat
  std::shared_ptr<const Image> texture;
  Color lines = kNoColor;
  bool filled = true;
  bool triangulated = false;  // a surface through the cells' centres, not a column for each
};

struct Layer {
  std::string name;
  bool on_screen = false;  // an overlay: in pixels from the top left corner, whatever the camera does
  bool selectable = false;
  float opacity = 1;
  Vertex offset;
  Vertex scale{1, 1, 1};
  float degrees = 0;  // around the middle of the world

  std::optional<Raster> raster;
  std::vector<Vertex> vertices;
  std::vector<std::uint32_t> ring_ends;  // in `vertices`
  std::vector<Shape> shapes;
  std::vector<std::shared_ptr<const Image>> images;
  std::vector<Mark> marks;
  std::vector<Label> labels;

  std::span<const Vertex> ring(std::uint32_t index) const;
};

enum class LightKind { ambient, direction, point, spot };

struct Light {
  LightKind kind = LightKind::ambient;
  Color color;
  Vertex at;
  Vertex direction{0.5, 0.5, -1};
  float degrees = 45;  // of a spot, from its axis to its edge
};

struct Camera {
  Vertex at;
  Vertex target;
  float lens = 45;  // degrees
};

struct Scene {
  // What `#px` and the sizes of labels assume that the longer side of the world takes.
  static constexpr int kPixels = 720;

  float width = 100;  // of the world
  float height = 100;
  Color background = kWhite;
  bool three_d = false;
  bool orthographic = false;
  bool axes = false;
  bool locked = false;  // the reader cannot move the camera
  std::optional<Camera> camera;
  Turn turn;  // of the whole world, around `pivot`
  Vertex pivot;
  std::vector<Light> lights;  // with none, colours are shown as they are
  std::vector<std::shared_ptr<const Layer>> layers;
  std::vector<std::string> events;  // that the model listens to: "mouse_down", or a key
};

}  // namespace gamut::output
