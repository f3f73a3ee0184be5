// The statement `chart`.
#include <algorithm>
#include <cmath>

#include "output/statements/chart_data.h"
#include "output/statements/drawing.h"

namespace gamut::output {
namespace {

using model::Stmt;

std::vector<std::string> texts_of(const Value& list) {
  std::vector<std::string> texts;
  for (const Value item : sim::Items(list)) texts.push_back(sim::text_of(item));
  return texts;
}

double highest_value(const Chart& chart, bool second_axis) {
  double highest = kGap;
  for (const Series& series : chart.series) {
    for (const double y : series.y)
      highest = series.second_axis == second_axis ? std::fmax(highest, y) : highest;
  }
  return highest;
}

// A share of the display, or a length in the world.
double share_of(double length, double whole) { return std::abs(length) <= 1 ? length : length / whole; }

class ChartCommand final : public sim::Command {
 public:
  ChartCommand(sim::Compiler& compiler, const Stmt& stmt)
      : stmt_(stmt),
        settings_(compiler, stmt),
        x_(settings_["x_serie"]),
        x_labels_(settings_["x_serie_labels"]),
        x_range_(settings_["x_range"]),
        body_(compiler.block(stmt.body)),
        type_(static_cast<ChartType>(
            choice(stmt, "type",
                   {"series", "xy", "scatter", "histogram", "pie", "radar", "heatmap", "box_whisker"})
                .value_or(0))),
        style_(style_of(stmt)),
        is_stacked_(written_name(stmt, "style") == "stack") {}

  sim::Flow run(Frame& frame) const override {
    Drawing& drawing = *screen_of(frame).drawing;
    const auto [entry, is_new] = drawing.log.charts.try_emplace(this);
    ChartLog& log = entry->second;
    if (is_new) begin(frame, drawing, log);
    if (drawing.is_gathering) {
      for (SeriesLog& series : log.series) series.newest.reset();
      // With nothing that accumulates, it is enough to evaluate the chart when it is drawn.
      if (!is_new && !log.series.empty() && !log.accumulates()) return sim::Flow::next;
      advance(frame, drawing.cycle, log);
    } else {
      read_lists(frame, log);
    }
    drawing.chart = &log;
    drawing.chart_style = style_;
    log.begin_pass();
    body_.run(frame);
    if (drawing.is_gathering || !log.accumulates()) log.end_pass();
    if (!drawing.is_gathering && settings_["visible"].flag(frame, true))
      drawing.charts.push_back(draw(frame, drawing, log));
    return sim::Flow::next;
  }

 private:
  void begin(Frame& frame, Drawing& drawing, ChartLog& log) const {
    drawing.log.charts_in_order.push_back(&log);
    log.type = type_;
    log.stacked = is_stacked_;
    log.title = settings_["name"].text(frame);
    log.x_name = x_ ? written_name(stmt_, "x_serie") : "cycle";
    log.has_fixed_series =
        std::all_of(stmt_.body.begin(), stmt_.body.end(), [](const Stmt& inner) { return inner.is("data"); });
  }

  void advance(Frame& frame, int cycle, ChartLog& log) const {
    const Value x = x_.value(frame);
    const Value label = x_labels_.value(frame);
    const Value range = x_range_.value(frame);
    log.window =
        range.is_number() && sim::to_float(range) > 0 ? std::optional(sim::to_float(range)) : std::nullopt;
    const auto is_single = [](const Value& value) {
      return !value.is_nil() && !model::is_container(value.kind());
    };
    if (log.has_categories()) {
      log.x = static_cast<double>(log.refreshes++);
      log.label_x(sim::text_of(is_single(label) ? label : is_single(x) ? x : Value(cycle)));
      return;
    }
    log.x = x.is_number() ? sim::to_float(x) : cycle;
    if (const auto* list = x.as<sim::List>(); list != nullptr && list->size() > 0) {
      log.x = sim::to_float(list->values[std::min(log.refreshes, list->values.size() - 1)]);
    }
    ++log.refreshes;
    if (is_single(label) || (is_single(x) && !x.is_number()))
      log.label_x(sim::text_of(is_single(label) ? label : x));
  }

  void read_lists(Frame& frame, ChartLog& log) const {
    const Value x = x_.value(frame);
    const Value labels = x_labels_.value(frame);
    log.listed_x.clear();
    log.listed_labels.clear();
    if (const auto* list = x.as<sim::List>()) {
      const bool are_numbers = list->size() > 0 && list->values.front().is_number();
      if (are_numbers) log.listed_x = numbers_of(x);
      if (!are_numbers || log.has_categories()) log.listed_labels = texts_of(x);
    }
    if (model::is_container(labels.kind())) log.listed_labels = texts_of(labels);
  }

  Chart draw(Frame& frame, const Drawing& drawing, const ChartLog& log) const {
    const std::string style = written_name(stmt_, "style");
    const Point position = settings_["position"].point(frame).value_or(Point{0, 0, 0});
    const Point size = settings_["size"].point(frame).value_or(Point{1, 1, 0});
    const Scene& scene = drawing.scene;
    Chart chart{.title = log.title,
                .stacked = is_stacked_,
                .horizontal = settings_["reverse_axes"].flag(frame, false),
                .ring = style == "ring",
                .exploded = style == "exploded",
                .legend = written_name(stmt_, "series_label_position") != "none",
                .title_visible = settings_["title_visible"].flag(frame, true),
                .bar_gap = std::clamp(settings_["gap"].number(frame).value_or(0.25), 0.0, 0.9),
                .background = settings_["background"].color(frame).value_or(kWhite),
                .text_color = settings_["color"].color(frame),
                .axis_color = settings_["axes"].color(frame),
                .grid_color = settings_["tick_line_color"].color(frame),
                .area = {share_of(position.x, scene.width), share_of(position.y, scene.height),
                         share_of(size.x, scene.width), share_of(size.y, scene.height)}};
    if (type_ == ChartType::pie) chart.kind = ChartKind::pie;
    if (type_ == ChartType::radar) chart.kind = ChartKind::radar;
    if (type_ == ChartType::heatmap) chart.kind = ChartKind::heatmap;
    if (const Value labels = settings_["y_serie_labels"].value(frame);
        type_ == ChartType::heatmap && labels.is(Kind::list)) {
      chart.y.categories = texts_of(labels);
    }
    if (type_ == ChartType::series && (x_ || (log.accumulates() && !x_labels_)))
      chart.x.label = axis_name(log);
    log.fill(chart);
    read_axis(frame, "x", chart.x, kGap);
    read_axis(frame, "y", chart.y, highest_value(chart, false));
    read_axis(frame, "y2", chart.y2, highest_value(chart, true));
    return chart;
  }

  // "t" for `first(pool).t[]`; nothing for an expression that does not end in a name.
  std::string axis_name(const ChartLog& log) const {
    std::string name = log.x_name.ends_with("[]") ? log.x_name.substr(0, log.x_name.size() - 2) : log.x_name;
    name.erase(0, name.rfind('.') + 1);
    return name.find_first_of(" ()[]+-*/") == std::string::npos ? name : "";
  }

  // A range that is one number is a span that ends at `highest`.
  void read_axis(Frame& frame, const std::string& name, Axis& axis, double highest) const {
    if (const Setting label = settings_[name + "_label"]) axis.label = label.text(frame);
    axis.logarithmic = settings_[name + "_log_scale"].flag(frame, false);
    axis.tick_values = settings_[name + "_tick_values_visible"].flag(frame, true);
    axis.grid_lines = settings_[name + "_tick_line_visible"].flag(frame, true);
    if (const auto unit = settings_[name + "_tick_unit"].number(frame); unit && *unit > 0)
      axis.tick_unit = unit;
    const Value range = settings_[name + "_range"].value(frame);
    const std::vector<double> ends =
        range.is_number() ? std::vector{highest - sim::to_float(range), highest} : numbers_of(range);
    if (ends.size() < 2 || !(ends[0] < ends[1]) || !std::isfinite(ends[1] - ends[0])) return;
    axis.min = ends[0];
    axis.max = ends[1];
  }

  const Stmt& stmt_;
  Settings settings_;
  Setting x_;
  Setting x_labels_;
  Setting x_range_;
  const sim::Command& body_;
  ChartType type_;
  std::optional<Style> style_;
  bool is_stacked_;
};

}  // namespace

void declare_charts(sim::Library& library) {
  in_display(
      library.statement(
          "chart name!: label, type: word, style: word, position: point, size: point, visible: bool, "
          "x_serie: unknown, x_serie_labels: unknown, y_serie_labels: unknown, "
          "x_label: string, y_label: string, y2_label: string, x_range: unknown, y_range: unknown, y2_range: "
          "unknown, "
          "x_log_scale: bool, y_log_scale: bool, y2_log_scale: bool, x_tick_unit: float, y_tick_unit: float, "
          "y2_tick_unit: float, x_tick_values_visible: bool, y_tick_values_visible: bool, "
          "x_tick_line_visible: bool, y_tick_line_visible: bool, reverse_axes: bool, gap: float, "
          "title_visible: bool, series_label_position: word, background: rgb, color: rgb, axes: rgb, "
          "tick_line_color: rgb, memorize: hint, label_text_color: cosmetic, label_background_color: "
          "cosmetic, "
          "title_font: cosmetic, label_font: cosmetic, legend_font: cosmetic, tick_font: cosmetic, "
          "transparency: cosmetic, flat: cosmetic, lines: cosmetic",
          sim::kPure,
          "A chart of the type series, xy, scatter, histogram, pie, radar, heatmap or box_whisker.",
          [](sim::Compiler& compiler, const Stmt& stmt) -> sim::Command& {
            return compiler.make<ChartCommand>(compiler, stmt);
          }))
      .body = model::StatementRule::Body::optional;
  declare_chart_data(library);
}

}  // namespace gamut::output
