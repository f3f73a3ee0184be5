#include "output/page/packing.h"

#include <algorithm>
#include <functional>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gamut::output {
namespace {

// More points than a screen has pixels across show nothing more.
constexpr std::size_t kMostPoints = 5000;

std::string css(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}{:02x}", color.red, color.green, color.blue, color.alpha);
}

Json css(const std::vector<Color>& colors) {
  Json texts = Json::array();
  for (const Color color : colors) texts.push_back(css(color));
  return texts;
}

Json triple(Vertex vertex) { return {vertex.x, vertex.y, vertex.z}; }

template <class Enum>
const char* name_of(Enum value, std::initializer_list<const char*> names) {
  return names.begin()[static_cast<std::size_t>(value)];
}

// ---- Charts

Json pack_axis(const Axis& axis) {
  Json json;
  json["label"] = axis.label;
  json["categories"] = axis.categories;
  for (const Tick& tick : axis.names) json["names"].push_back(Json::array({tick.at, tick.text}));
  if (axis.min) json["min"] = *axis.min;
  if (axis.max) json["max"] = *axis.max;
  if (axis.tick_unit) json["tickUnit"] = *axis.tick_unit;
  json["logarithmic"] = axis.logarithmic;
  json["tickValues"] = axis.tick_values;
  json["gridLines"] = axis.grid_lines;
  return json;
}

Json pack_series(const Chart& chart, std::size_t index) {
  const Series& series = chart.series[index];
  Json json;
  json["name"] = series.name;
  json["style"] = name_of(series.style, {"line", "spline", "step", "area", "dots", "bar", "box"});
  json["color"] = css(chart.color_of(index));
  json["y"] = series.y;
  for (const auto& [name, column] : {std::pair{"x", &series.x},
                                     {"bandLow", &series.band_low},
                                     {"bandHigh", &series.band_high},
                                     {"yLow", &series.y_low},
                                     {"yHigh", &series.y_high},
                                     {"xLow", &series.x_low},
                                     {"xHigh", &series.x_high},
                                     {"sizes", &series.sizes}}) {
    if (!column->empty()) json[name] = *column;
  }
  if (!series.colors.empty() || chart.kind == ChartKind::pie) {
    for (std::size_t point = 0; point < series.y.size(); ++point) {
      json["colors"].push_back(css(chart.color_of(index, point)));
    }
  }
  for (const Box& box : series.boxes) {
    json["boxes"].push_back({box.min, box.lower_quartile, box.median, box.upper_quartile, box.max, box.mean});
  }
  json["marker"] = name_of(
      series.marker, {"none", "circle", "square", "diamond", "up", "down", "left", "right", "wide", "tall"});
  json["hollow"] = series.hollow;
  json["dashed"] = series.dashed;
  json["thickness"] = series.thickness;
  json["secondAxis"] = series.second_axis;
  return json;
}

Json pack_cursor(const Chart& chart) {
  Json points = Json::array();
  for (const Series& series : chart.series) {
    if (!series.y.empty())
      points.push_back(Json::array({series.name, series.x_at(series.y.size() - 1), series.y.back()}));
  }
  return points;
}

// ---- Scenes

std::string store(std::string_view bytes, Blobs& blobs) {
  std::string name = fmt::format("{:x}", std::hash<std::string_view>{}(bytes));
  blobs.try_emplace(name, bytes);
  return name;
}

template <class Item>
std::string store(const std::vector<Item>& items, Blobs& blobs) {
  return store({reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item)}, blobs);
}

// A member of all marks is a blob of its own: a crowd that moves keeps its colours, and buildings
// that change colour keep their places.
template <class Member>
std::string store_column(const Layer& layer, Member Mark::* member, Blobs& blobs) {
  std::vector<Member> column;
  column.reserve(layer.marks.size());
  for (const Mark& mark : layer.marks) column.push_back(mark.*member);
  return store(column, blobs);
}

Json pack_image(const Image& image, Blobs& blobs) {
  Json json;
  json["width"] = image.width;
  json["height"] = image.height;
  json["encoded"] = !image.file_bytes.empty();
  json["bytes"] = image.file_bytes.empty() ? store(image.pixels, blobs) : store(image.file_bytes, blobs);
  return json;
}

Json pack_raster(const Raster& raster, Blobs& blobs) {
  Json json;
  json["cells"] = pack_image(raster.cells, blobs);
  if (!raster.heights.empty()) json["heights"] = store(raster.heights, blobs);
  if (raster.texture) json["texture"] = pack_image(*raster.texture, blobs);
  if (raster.lines.visible()) json["lines"] = css(raster.lines);
  json["filled"] = raster.filled;
  json["triangulated"] = raster.triangulated;
  return json;
}

Json pack_labels(const std::vector<Label>& labels) {
  Json all = Json::array();
  for (const Label& label : labels) {
    Json& json = all.emplace_back();
    json["text"] = label.text;
    json["at"] = triple(label.at);
    json["color"] = css(label.color);
    json["font"] = label.font;
    json["size"] = label.size;
    json["bold"] = label.bold;
    json["italic"] = label.italic;
    json["anchor"] = {label.anchor_x, label.anchor_y};
    json["degrees"] = label.degrees;
  }
  return all;
}

Json pack_marks(const Layer& layer, Blobs& blobs) {
  Json json;
  json["vertices"] = store(layer.vertices, blobs);
  json["ringEnds"] = store(layer.ring_ends, blobs);
  json["shapes"] = store(layer.shapes, blobs);
  json["shape"] = store_column(layer, &Mark::shape, blobs);
  json["at"] = store_column(layer, &Mark::at, blobs);
  json["scale"] = store_column(layer, &Mark::scale, blobs);
  json["fill"] = store_column(layer, &Mark::fill, blobs);
  json["border"] = store_column(layer, &Mark::border, blobs);
  json["agent"] = store_column(layer, &Mark::agent, blobs);
  if (std::any_of(layer.marks.begin(), layer.marks.end(),
                  [](const Mark& mark) { return mark.turn.w != 1; })) {
    json["turn"] = store_column(layer, &Mark::turn, blobs);
  }
  json["images"] = Json::array();
  for (const auto& image : layer.images) json["images"].push_back(pack_image(*image, blobs));
  return json;
}

Json pack_layer(const Layer& layer, Blobs& blobs) {
  Json json;
  json["name"] = layer.name;
  json["onScreen"] = layer.on_screen;
  json["selectable"] = layer.selectable;
  json["opacity"] = layer.opacity;
  json["offset"] = triple(layer.offset);
  json["scale"] = triple(layer.scale);
  json["degrees"] = layer.degrees;
  if (layer.raster) json["raster"] = pack_raster(*layer.raster, blobs);
  if (!layer.marks.empty()) json["marks"] = pack_marks(layer, blobs);
  if (!layer.labels.empty()) json["labels"] = store(json_text(pack_labels(layer.labels)), blobs);
  return json;
}

Json pack_light(const Light& light) {
  Json json;
  json["kind"] = name_of(light.kind, {"ambient", "direction", "point", "spot"});
  json["color"] = css(light.color);
  json["at"] = triple(light.at);
  json["direction"] = triple(light.direction);
  json["degrees"] = light.degrees;
  return json;
}

Json pack_scene(const Scene& scene, Blobs& blobs) {
  Json json;
  json["width"] = scene.width;
  json["height"] = scene.height;
  json["background"] = css(scene.background);
  json["threeD"] = scene.three_d;
  json["orthographic"] = scene.orthographic;
  json["axes"] = scene.axes;
  json["locked"] = scene.locked;
  if (scene.camera) {
    json["camera"]["at"] = triple(scene.camera->at);
    json["camera"]["target"] = triple(scene.camera->target);
    json["camera"]["lens"] = scene.camera->lens;
  }
  json["turn"] = {scene.turn.x, scene.turn.y, scene.turn.z, scene.turn.w};
  json["pivot"] = triple(scene.pivot);
  json["events"] = scene.events;
  json["lights"] = Json::array();
  for (const Light& light : scene.lights) json["lights"].push_back(pack_light(light));
  json["layers"] = Json::array();
  for (const auto& layer : scene.layers) json["layers"].push_back(pack_layer(*layer, blobs));
  return json;
}

}  // namespace

Json pack(const Chart& whole) {
  const Chart chart = thinned(whole, kMostPoints);
  Json json;
  json["kind"] = name_of(chart.kind, {"plot", "pie", "radar", "heatmap"});
  json["title"] = chart.title_visible ? chart.title : "";
  json["x"] = pack_axis(chart.x);
  json["y"] = pack_axis(chart.y);
  json["y2"] = pack_axis(chart.y2);
  json["series"] = Json::array();
  for (std::size_t index = 0; index < chart.series.size(); ++index)
    json["series"].push_back(pack_series(chart, index));
  json["cells"] = chart.cells;
  json["ramp"] = css(chart.heat_ramp());
  json["stacked"] = chart.stacked;
  json["horizontal"] = chart.horizontal;
  json["ring"] = chart.ring;
  json["exploded"] = chart.exploded;
  json["legend"] = chart.legend;
  json["isHistory"] = chart.is_history;
  json["barGap"] = chart.bar_gap;
  json["background"] = css(chart.background);
  json["ink"] = css(chart.ink());
  json["axisColor"] = css(chart.axis_ink());
  json["gridColor"] = css(chart.grid_ink());
  return json;
}

Json pack(const Table& table) {
  Json json;
  json["title"] = table.title;
  json["columns"] = table.columns;
  json["rows"] = table.rows;
  return json;
}

Json pack(const std::vector<Monitor>& monitors) {
  Json all = Json::array();
  for (const Monitor& monitor : monitors) {
    Json& json = all.emplace_back();
    json["name"] = monitor.name;
    json["text"] = abridged(monitor.text);
    if (monitor.number) json["number"] = *monitor.number;
    if (monitor.color) json["color"] = css(*monitor.color);
  }
  return all;
}

Json pack(const Display& display, Blobs& blobs, bool cursors) {
  Json json;
  json["name"] = display.name;
  if (display.scene) json["scene"] = pack_scene(*display.scene, blobs);
  json["charts"] = Json::array();
  for (const Chart& chart : display.charts) {
    json["charts"].push_back(cursors && chart.is_history ? pack_cursor(chart)
                                                         : Json(store(json_text(pack(chart)), blobs)));
  }
  return json;
}

std::string json_text(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace gamut::output
