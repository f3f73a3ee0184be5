// A picture that is being drawn, by Cairo. Cairo is loaded when the first canvas is made, as loading
// it would be a noticeable part of a short run that makes no pictures.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "output/data/scene.h"
#include "output/pictures/picture.h"

namespace gamut::output {

inline constexpr double kPixelsPerUnit = 1.5;  // in a PNG

// A place on the canvas, from its top left corner.
struct Spot {
  double x = 0;
  double y = 0;
};

struct Rectangle {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  Spot middle() const { return {left + width / 2, top + height / 2}; }
};

struct Lettering {
  Color color = kInk;
  double size = 11;
  double anchor_x = 0.5;  // as a Label's
  double anchor_y = 0.5;
  bool bold = false;
  bool italic = false;
  double degrees = 0;
  std::string font{};
};

class Canvas {
 public:
  Canvas(PictureFormat format, double width, double height);
  ~Canvas();

  // A path is built up, then filled or stroked, which uses it up.
  void line(std::span<const Spot> spots);
  void segment(Spot from, Spot to);
  void polygon(std::span<const Spot> corners);
  void rectangle(const Rectangle& area);
  // Clockwise from `from` to `to`, in radians from three o'clock. With `hole` it is part of a ring.
  void sector(Spot middle, double radius, double from, double to, double hole = 0);
  void circle(Spot middle, double radius);
  void fill(Color color) { paint(color, kNoColor); }
  void stroke(Color color, double width = 1, bool dashed = false);
  void paint(Color fill, Color border, double border_width = 1);
  // Fills the path with the image, of which three corners are given.
  void fill(const Image& image, Spot top_left, Spot top_right, Spot bottom_left, bool smooth, double opacity);

  void text(const std::string& text, Spot at, const Lettering& lettering);
  double text_width(const std::string& text, const Lettering& lettering);
  // The text, cut short so that it fits.
  std::string fitted(const std::string& text, const Lettering& lettering, double width);

  void clip(const Rectangle& area);
  void unclip();

  // The bytes of the file.
  std::string finish();

 private:
  struct State;
  void choose(Color color);
  void choose(const Lettering& lettering);

  std::unique_ptr<State> state_;
};

}  // namespace gamut::output
