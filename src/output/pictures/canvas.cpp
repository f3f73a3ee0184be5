#include "output/pictures/canvas.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include <cairo/cairo-svg.h>
#include <cairo/cairo.h>
#include <dlfcn.h>

#include "base/error.h"
#include "output/data/table.h"

// The function cairo_NAME, looked up the first time that it is called from here.
#define CAIRO(name)                                                                                         \
  ([] {                                                                                                     \
    static auto* const function = reinterpret_cast<decltype(&cairo_##name)>(find_in_cairo("cairo_" #name)); \
    return function;                                                                                        \
  }())

namespace gamut::output {
namespace {

constexpr double kFarthest = 1e6;  // Cairo's fixed-point coordinates wrap around beyond 8e6
constexpr double kCapHeight = 0.72;
constexpr double kLineHeight = 1.2;

void* find_in_cairo(const char* name) {
  static void* const library = dlopen("libcairo.so.2", RTLD_LAZY | RTLD_LOCAL);
  void* address = library != nullptr ? dlsym(library, name) : nullptr;
  if (address == nullptr) fail("cannot draw pictures without Cairo (libcairo.so.2)");
  return address;
}

cairo_status_t append(void* bytes, const unsigned char* data, unsigned int length) {
  static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), length);
  return CAIRO_STATUS_SUCCESS;
}

double bounded(double coordinate) {
  return std::isnan(coordinate) ? 0 : std::clamp(coordinate, -kFarthest, kFarthest);
}

cairo_surface_t* surface_of(const Image& image) {
  cairo_surface_t* surface = CAIRO(image_surface_create)(CAIRO_FORMAT_ARGB32, image.width, image.height);
  auto* pixel = reinterpret_cast<std::uint32_t*>(CAIRO(image_surface_get_data)(surface));
  if (pixel == nullptr) return surface;  // too large: the canvas reports it at the end
  for (const Color& color : image.pixels) {
    const auto times_alpha = [&](std::uint32_t channel) { return channel * color.alpha / 255; };
    *pixel++ = times_alpha(255) << 24 | times_alpha(color.red) << 16 | times_alpha(color.green) << 8 |
               times_alpha(color.blue);
  }
  CAIRO(surface_mark_dirty)(surface);
  return surface;
}

}  // namespace

struct Canvas::State {
  PictureFormat format = PictureFormat::png;
  std::string bytes;
  cairo_surface_t* surface = nullptr;
  cairo_t* pen = nullptr;
  std::map<const Image*, cairo_surface_t*> images;
};

Canvas::Canvas(PictureFormat format, double width, double height) : state_(std::make_unique<State>()) {
  const double scale = format == PictureFormat::png ? kPixelsPerUnit : 1;
  const auto pixels = [&](double length) {
    return static_cast<int>(std::max(std::lround(length * scale), 1L));
  };
  state_->format = format;
  if (format == PictureFormat::png) {
    state_->surface = CAIRO(image_surface_create)(CAIRO_FORMAT_RGB24, pixels(width), pixels(height));
  } else {
    state_->surface = CAIRO(svg_surface_create_for_stream)(append, &state_->bytes, width, height);
  }
  state_->pen = CAIRO(create)(state_->surface);
  CAIRO(scale)(state_->pen, scale, scale);
  CAIRO(set_fill_rule)(state_->pen, CAIRO_FILL_RULE_EVEN_ODD);
  CAIRO(set_line_join)(state_->pen, CAIRO_LINE_JOIN_ROUND);
  cairo_font_options_t* options = CAIRO(font_options_create)();
  CAIRO(font_options_set_antialias)(options, CAIRO_ANTIALIAS_GRAY);
  CAIRO(font_options_set_hint_metrics)(options, CAIRO_HINT_METRICS_OFF);
  CAIRO(set_font_options)(state_->pen, options);
  CAIRO(font_options_destroy)(options);
  rectangle({0, 0, width + 1, height + 1});
  fill(kWhite);
}

Canvas::~Canvas() {
  CAIRO(destroy)(state_->pen);
  CAIRO(surface_destroy)(state_->surface);
  for (const auto& [image, surface] : state_->images) CAIRO(surface_destroy)(surface);
}

void Canvas::line(std::span<const Spot> spots) {
  CAIRO(new_sub_path)(state_->pen);
  for (const Spot& spot : spots) CAIRO(line_to)(state_->pen, bounded(spot.x), bounded(spot.y));
}

void Canvas::segment(Spot from, Spot to) {
  if (!std::isnan(from.x + from.y + to.x + to.y)) line(std::array{from, to});
}

void Canvas::polygon(std::span<const Spot> corners) {
  line(corners);
  CAIRO(close_path)(state_->pen);
}

void Canvas::rectangle(const Rectangle& area) {
  polygon(std::array{Spot{area.left, area.top}, Spot{area.right(), area.top},
                     Spot{area.right(), area.bottom()}, Spot{area.left, area.bottom()}});
}

void Canvas::sector(Spot middle, double radius, double from, double to, double hole) {
  CAIRO(new_sub_path)(state_->pen);
  CAIRO(arc)(state_->pen, middle.x, middle.y, radius, from, to);
  CAIRO(arc_negative)(state_->pen, middle.x, middle.y, hole, to, from);
  CAIRO(close_path)(state_->pen);
}

void Canvas::circle(Spot middle, double radius) {
  CAIRO(new_sub_path)(state_->pen);
  CAIRO(arc)(state_->pen, bounded(middle.x), bounded(middle.y), bounded(radius), 0, 2 * std::numbers::pi);
}

void Canvas::choose(Color color) {
  CAIRO(set_source_rgba)(state_->pen, color.red / 255.0, color.green / 255.0, color.blue / 255.0,
                         color.alpha / 255.0);
}

void Canvas::stroke(Color color, double width, bool dashed) {
  constexpr std::array kDashes{6.0, 4.0};
  choose(color);
  CAIRO(set_line_width)(state_->pen, width);
  CAIRO(set_dash)(state_->pen, kDashes.data(), dashed ? kDashes.size() : 0, 0);
  CAIRO(stroke)(state_->pen);
}

void Canvas::paint(Color fill, Color border, double border_width) {
  choose(fill);
  if (fill.visible()) CAIRO(fill_preserve)(state_->pen);
  if (border.visible()) stroke(border, border_width);
  CAIRO(new_path)(state_->pen);
}

void Canvas::fill(const Image& image, Spot top_left, Spot top_right, Spot bottom_left, bool smooth,
                  double opacity) {
  cairo_t* pen = state_->pen;
  const Spot across{(top_right.x - top_left.x) / image.width, (top_right.y - top_left.y) / image.width};
  const Spot down{(bottom_left.x - top_left.x) / image.height, (bottom_left.y - top_left.y) / image.height};
  const cairo_matrix_t placement{across.x, across.y, down.x, down.y, top_left.x, top_left.y};
  // Seen edge on, or far out of scale, it has no matrix that Cairo can invert.
  const double area = std::abs(across.x * down.y - across.y * down.x);
  if (!(area > 1e-6 && area < 1e9)) return CAIRO(new_path)(pen);
  cairo_surface_t*& surface = state_->images[&image];
  if (surface == nullptr) surface = surface_of(image);
  CAIRO(save)(pen);
  CAIRO(clip)(pen);
  CAIRO(transform)(pen, &placement);
  CAIRO(set_source_surface)(pen, surface, 0, 0);
  CAIRO(pattern_set_filter)(CAIRO(get_source)(pen), smooth ? CAIRO_FILTER_GOOD : CAIRO_FILTER_NEAREST);
  CAIRO(pattern_set_extend)(CAIRO(get_source)(pen), CAIRO_EXTEND_PAD);
  CAIRO(paint_with_alpha)(pen, opacity);
  CAIRO(restore)(pen);
}

void Canvas::choose(const Lettering& lettering) {
  const cairo_font_slant_t slant = lettering.italic ? CAIRO_FONT_SLANT_ITALIC : CAIRO_FONT_SLANT_NORMAL;
  const cairo_font_weight_t weight = lettering.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL;
  CAIRO(select_font_face)(state_->pen, lettering.font.empty() ? "sans-serif" : lettering.font.c_str(), slant,
                          weight);
  CAIRO(set_font_size)(state_->pen, lettering.size);
}

double Canvas::text_width(const std::string& text, const Lettering& lettering) {
  cairo_text_extents_t extents{};
  choose(lettering);
  CAIRO(text_extents)(state_->pen, text.c_str(), &extents);
  return extents.x_advance;
}

std::string Canvas::fitted(const std::string& text, const Lettering& lettering, double width) {
  std::string shorter = abridged(text);
  for (std::size_t most = shorter.size(); most > 1 && text_width(shorter, lettering) > width; --most)
    shorter = abridged(text, most - 1);
  return shorter;
}

void Canvas::text(const std::string& text, Spot at, const Lettering& lettering) {
  cairo_t* pen = state_->pen;
  CAIRO(save)(pen);
  CAIRO(translate)(pen, bounded(at.x), bounded(at.y));
  CAIRO(rotate)(pen, lettering.degrees * std::numbers::pi / 180);
  choose(lettering.color);
  double baseline = lettering.size * kCapHeight * lettering.anchor_y;
  for (std::size_t begin = 0; begin < text.size(); baseline += kLineHeight * lettering.size) {
    const std::string line = text.substr(begin, text.find('\n', begin) - begin);
    CAIRO(move_to)(pen, -lettering.anchor_x * text_width(line, lettering), baseline);
    CAIRO(show_text)(pen, line.c_str());
    begin += line.size() + 1;
  }
  CAIRO(new_path)(pen);
  CAIRO(restore)(pen);
}

void Canvas::clip(const Rectangle& area) {
  CAIRO(save)(state_->pen);
  rectangle(area);
  CAIRO(clip)(state_->pen);
}

void Canvas::unclip() { CAIRO(restore)(state_->pen); }

std::string Canvas::finish() {
  cairo_status_t status = CAIRO(status)(state_->pen);
  if (status == CAIRO_STATUS_SUCCESS && state_->format == PictureFormat::png) {
    status = CAIRO(surface_write_to_png_stream)(state_->surface, append, &state_->bytes);
  }
  CAIRO(surface_finish)(state_->surface);
  if (status != CAIRO_STATUS_SUCCESS) fail("cannot draw a picture: {}", CAIRO(status_to_string)(status));
  return std::move(state_->bytes);
}

}  // namespace gamut::output
