#include "output/pictures/picture.h"

#include <algorithm>
#include <array>

#include "output/pictures/parts.h"

namespace gamut::output {
namespace {

constexpr Rectangle kChartPage{0, 0, 620, 390};
constexpr double kSmallestChart = 0.8;  // as a share of that page

// From the places of a layer to those of the canvas.
class Projection {
 public:
  Projection(const Scene& scene, const Layer& layer, const Rectangle& area)
      : layer_(layer),
        middle_{scene.width / 2, scene.height / 2, 0},
        turn_(Turn::around({0, 0, 1}, layer.degrees)),
        zoom_(std::min(area.width / scene.width, area.height / scene.height)),
        origin_{area.middle().x - zoom_ * middle_.x, area.middle().y - zoom_ * middle_.y} {
    if (!layer.on_screen) return;
    zoom_ = 1;
    origin_ = {area.left, area.top};
  }

  Spot operator()(Vertex at) const {
    const Vertex turned = turn_.applied_to({at.x - middle_.x, at.y - middle_.y, 0});
    return {origin_.x + zoom_ * (layer_.offset.x + layer_.scale.x * (turned.x + middle_.x)),
            origin_.y + zoom_ * (layer_.offset.y + layer_.scale.y * (turned.y + middle_.y))};
  }

  Spot operator()(const Mark& mark, Vertex vertex) const {
    const Vertex turned = mark.turn.applied_to(vertex);
    return (*this)({mark.at.x + mark.scale * turned.x, mark.at.y + mark.scale * turned.y, 0});
  }

 private:
  const Layer& layer_;
  Vertex middle_;
  Turn turn_;
  double zoom_;
  Spot origin_;
};

void draw_raster(Canvas& canvas, const Scene& scene, const Layer& layer, const Projection& project) {
  const Raster& raster = *layer.raster;
  const auto at = [&](float across, float down) {
    return project({across * scene.width, down * scene.height, 0});
  };
  if (raster.filled) {
    canvas.polygon(std::array{at(0, 0), at(1, 0), at(1, 1), at(0, 1)});
    canvas.fill(raster.texture ? *raster.texture : raster.cells, at(0, 0), at(1, 0), at(0, 1),
                raster.texture != nullptr, layer.opacity);
  }
  if (!raster.lines.visible()) return;
  for (int column = 0; column <= raster.cells.width; ++column) {
    const float share = static_cast<float>(column) / static_cast<float>(raster.cells.width);
    canvas.segment(at(share, 0), at(share, 1));
  }
  for (int row = 0; row <= raster.cells.height; ++row) {
    const float share = static_cast<float>(row) / static_cast<float>(raster.cells.height);
    canvas.segment(at(0, share), at(1, share));
  }
  // Lines around hundreds of cells would hide them.
  canvas.stroke(raster.lines.faded(layer.opacity), std::min(0.7, 30.0 / raster.cells.width));
}

bool is_open(const Shape& shape) { return shape.form == Form::line || shape.form == Form::tube; }

void trace(Canvas& canvas, const Layer& layer, const Mark& mark, const Projection& project) {
  const Shape& shape = layer.shapes[mark.shape];
  std::vector<Spot> spots;
  for (std::uint32_t ring = 0; ring < shape.ring_count; ++ring) {
    spots.clear();
    for (const Vertex& vertex : layer.ring(shape.first_ring + ring)) spots.push_back(project(mark, vertex));
    if (is_open(shape)) {
      canvas.line(spots);
    } else {
      canvas.polygon(spots);
    }
  }
}

void draw_mark(Canvas& canvas, const Layer& layer, const Mark& mark, const Projection& project) {
  const Shape& shape = layer.shapes[mark.shape];
  const Color fill = mark.fill.faded(layer.opacity);
  trace(canvas, layer, mark, project);
  if (is_open(shape)) return canvas.stroke(fill, shape.line_width);
  if (shape.image >= 0) {
    Vertex low{1, 1, 0};
    Vertex high{-1, -1, 0};
    for (const Vertex& vertex : layer.ring(shape.first_ring)) {
      low = {std::min(low.x, vertex.x), std::min(low.y, vertex.y), 0};
      high = {std::max(high.x, vertex.x), std::max(high.y, vertex.y), 0};
    }
    canvas.fill(*layer.images[shape.image], project(mark, low), project(mark, {high.x, low.y, 0}),
                project(mark, {low.x, high.y, 0}), true, fill.alpha / 255.0);
    trace(canvas, layer, mark, project);
  }
  canvas.paint(shape.image >= 0 ? kNoColor : fill, mark.border.faded(layer.opacity), 0.7 * shape.line_width);
}

void draw_scene(Canvas& canvas, const Scene& scene, const Rectangle& area) {
  canvas.rectangle({area.left, area.top, area.width + 1, area.height + 1});
  canvas.fill(scene.background);
  for (const auto& layer : scene.layers) {
    const Projection project(scene, *layer, area);
    if (layer->raster) draw_raster(canvas, scene, *layer, project);
    for (const Mark& mark : layer->marks) draw_mark(canvas, *layer, mark, project);
    for (const Label& label : layer->labels) {
      canvas.text(label.text, project(label.at),
                  {label.color.faded(layer->opacity), label.size, label.anchor_x, label.anchor_y, label.bold,
                   label.italic, label.degrees, label.font});
    }
  }
}

Rectangle page_for(const Display& display) {
  if (display.scene) {
    const double zoom = Scene::kPixels / std::max(display.scene->width, display.scene->height);
    const double least = display.charts.empty() ? 16 : kChartPage.height;
    return {0, 0, std::max(zoom * display.scene->width, least),
            std::max(zoom * display.scene->height, least)};
  }
  // The page grows so that each of several charts stays legible.
  Rectangle page = kChartPage;
  for (const Chart& chart : display.charts) {
    page.width = std::max(page.width, kChartPage.width * kSmallestChart / std::max(chart.area.width, 0.25));
    page.height =
        std::max(page.height, kChartPage.height * kSmallestChart / std::max(chart.area.height, 0.2));
  }
  return page;
}

std::string picture_on(const Rectangle& page, const Display& display, PictureFormat format) {
  Canvas canvas(format, page.width, page.height);
  if (display.scene) draw_scene(canvas, *display.scene, page);
  for (const Chart& chart : display.charts) {
    const auto& [left, top, width, height] = chart.area;
    draw_chart(canvas, chart,
               {left * page.width, top * page.height, width * page.width, height * page.height});
  }
  return canvas.finish();
}

}  // namespace

std::string picture_of(const Display& display, PictureFormat format) {
  return picture_on(page_for(display), display, format);
}

std::string picture_of(const Display& display, int width, int height) {
  return picture_on({0, 0, width / kPixelsPerUnit, height / kPixelsPerUnit}, display, PictureFormat::png);
}

}  // namespace gamut::output
