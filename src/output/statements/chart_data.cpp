#include "output/statements/chart_data.h"

#include <algorithm>

#include "output/statements/drawing.h"

namespace gamut::output {
namespace {

using model::Stmt;

bool is_many(const Value& value) { return model::is_container(value.kind()); }
double number_of(const Value& value) { return value.is_nil() ? kGap : sim::to_float(value); }

// The facets that can differ from one series of a `datalist` to the next, or from point to point.
struct Values {
  Value value;
  Value color;
  Value size;
  Value x_error;
  Value y_error;
  Value y_bounds;

  // A list gives its item, and anything else holds for all.
  Values at(int index) const {
    const auto item = [index](const Value& all) {
      const auto* list = all.as<sim::List>();
      return list == nullptr ? all : index < list->size() ? list->values[index] : Value();
    };
    return {item(value), item(color), item(size), item(x_error), item(y_error), item(y_bounds)};
  }
};

// An error is a distance to either side, or the two ends.
void set_error(const Value& error, double middle, double& low, double& high) {
  if (error.is_nil()) return;
  const std::vector<double> numbers = numbers_of(error);
  if (numbers.empty()) return;
  low = numbers.size() > 1 ? numbers[0] : middle - numbers[0];
  high = numbers.size() > 1 ? numbers[1] : middle + numbers[0];
}

// One point, from a number or from a few: [y, size], in an xy chart [x, y, size], or the six of a box.
Sample sample_of(const Values& values, ChartType type, double x) {
  Sample sample{.x = x};
  if (values.value.is_number()) {
    sample.y = sim::to_float(values.value);
  } else {
    std::vector<double> numbers = numbers_of(values.value);
    const bool has_x = (type == ChartType::xy || type == ChartType::scatter) && numbers.size() > 1;
    if (type == ChartType::box_whisker && numbers.size() >= 6) {
      sample.box =
          std::make_shared<Box>(Box{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]});
    }
    numbers.resize(3, kGap);
    if (has_x) sample.x = numbers[0];
    sample.y = numbers[has_x || sample.box ? 1 : 0];
    if (has_x && numbers[2] > 0) sample.size = numbers[2];
  }
  if (values.size.is_number()) sample.size = sim::to_float(values.size);
  set_error(values.x_error, sample.x, sample.x_low, sample.x_high);
  set_error(values.y_error, sample.y, sample.y_low, sample.y_high);
  set_error(values.y_bounds, sample.y, sample.y_low, sample.y_high);
  return sample;
}

// As in GAMA: a number, a point or a list of up to three numbers is one more point of a line.
bool accumulates_by_default(const Value& value, ChartType type) {
  if (type >= ChartType::histogram && type != ChartType::heatmap) return false;
  if (!is_many(value)) return type != ChartType::heatmap;
  const sim::Items items(value);
  const bool is_flat =
      value.is(Kind::list) && !items.empty() && !is_many(items[0]) && !items[0].is(Kind::point);
  return is_flat && (type == ChartType::heatmap || items.size() <= 3);
}

// A heatmap's lists are its columns.
std::deque<std::vector<double>> rows_of(const Value& value) {
  std::deque<std::vector<double>> rows;
  const auto put = [&](std::size_t column, std::size_t row, double number) {
    rows.resize(std::max(rows.size(), row + 1));
    rows[row].resize(column + 1, kGap);
    rows[row][column] = number;
  };
  if (const auto* matrix = value.as<sim::Matrix>()) {
    for (int row = 0; row < matrix->rows(); ++row) {
      for (int column = 0; column < matrix->columns(); ++column)
        put(column, row, number_of(matrix->at(column, row)));
    }
    return rows;
  }
  const sim::Items columns(value);
  for (int column = 0; column < columns.size(); ++column) {
    const std::vector<double> numbers = numbers_of(columns[column]);
    for (std::size_t row = 0; row < numbers.size(); ++row) put(column, row, numbers[row]);
  }
  return rows;
}

std::vector<Color> ramp_of(Frame& frame, const Value& colors) {
  std::vector<Color> ramp;
  if (colors.is_nil()) return ramp;
  if (!is_many(colors)) return {kWhite, color_of(frame, colors).value_or(kBlack)};
  for (const Value color : sim::Items(colors)) ramp.push_back(color_of(frame, color).value_or(kWhite));
  if (ramp.size() == 1) ramp.insert(ramp.begin(), kWhite);
  return ramp;
}

std::optional<Marker> marker_of(const Stmt& stmt) {
  const std::optional<int> shape =
      choice(stmt, "marker_shape",
             {"marker_empty", "marker_circle", "marker_square", "marker_diamond", "marker_up_triangle",
              "marker_down_triangle", "marker_left_triangle", "marker_right_triangle", "marker_hor_rectangle",
              "marker_vert_rectangle", "marker_hor_ellipse"});
  if (!shape) return std::nullopt;
  return *shape > static_cast<int>(Marker::tall) ? Marker::wide : static_cast<Marker>(*shape);
}

class DataCommand final : public sim::Command {
 public:
  DataCommand(sim::Compiler& compiler, const Stmt& stmt)
      : settings_(compiler, stmt),
        legend_(settings_["legend"] ? settings_["legend"] : settings_["name"]),
        value_(settings_["value"]),
        color_(settings_["color"]),
        size_(settings_["marker_size"]),
        x_error_(settings_["x_err_values"]),
        y_error_(settings_["y_err_values"]),
        y_bounds_(settings_["y_minmax_values"]),
        style_(style_of(stmt)),
        marker_(marker_of(stmt)),
        is_list_(stmt.is("datalist")) {
    const model::Expr* value = &stmt["value"];
    while (value->is(model::Expr::Form::cast)) value = &value->operands.front();
    is_solver_history_ = value->is(model::Expr::Form::history);
  }

  sim::Flow run(Frame& frame) const override {
    Drawing& drawing = *screen_of(frame).drawing;
    if (is_list_) {
      run_list(frame, drawing);
      return sim::Flow::next;
    }
    const bool is_fixed = drawing.chart->has_fixed_series;
    const std::string name = is_fixed ? "" : legend_.text(frame);
    SeriesLog& series = drawing.chart->find(this, is_fixed ? nullptr : &name);
    if (is_fixed && (!series.accumulates || !drawing.is_gathering)) series.look.name = legend_.text(frame);
    // The look is read at each drawing, but a long list only when it is needed.
    const bool needs_value = !series.accumulates || *series.accumulates == drawing.is_gathering;
    if (needs_value) {
      update(frame, drawing, series, values(frame));
    } else if (!drawing.is_gathering) {
      dress(frame, drawing, series, color_.value(frame));
    }
    return sim::Flow::next;
  }

 private:
  Values values(Frame& frame) const {
    return {value_.value(frame),   color_.value(frame),   size_.value(frame),
            x_error_.value(frame), y_error_.value(frame), y_bounds_.value(frame)};
  }

  void run_list(Frame& frame, Drawing& drawing) const {
    Values all = values(frame);
    all.value = sim::to_list(all.value);
    const sim::Items names(legend_.value(frame));
    for (int index = 0; index < all.value.as<sim::List>()->size(); ++index) {
      const std::string name = index < names.size() ? sim::text_of(names[index]) : std::to_string(index);
      update(frame, drawing, drawing.chart->find(this, &name), all.at(index));
    }
  }

  void update(Frame& frame, Drawing& drawing, SeriesLog& series, const Values& values) const {
    ChartLog& chart = *drawing.chart;
    if (!series.accumulates) {
      series.is_solver_history = is_solver_history_;
      const bool usually = !is_solver_history_ && accumulates_by_default(values.value, chart.type);
      series.accumulates = settings_["accumulate_values"].flag(frame, usually);
    }
    if (!drawing.is_gathering) dress(frame, drawing, series, values.color);
    if (*series.accumulates != drawing.is_gathering) return;

    if (chart.type == ChartType::heatmap && drawing.is_gathering) {
      chart.add_row(series, numbers_of(values.value));
    } else if (chart.type == ChartType::heatmap) {
      series.rows = rows_of(values.value);
    } else if (drawing.is_gathering) {
      if (!values.value.is_nil()) chart.add(series, sample_of(values, chart.type, chart.x));
    } else {
      series.samples = samples_of(frame, chart, values);
    }
  }

  static std::vector<Sample> samples_of(Frame& frame, const ChartLog& chart, Values values) {
    const bool has_own_x = chart.type == ChartType::xy || chart.type == ChartType::scatter;
    if (values.value.is_nil()) return {};
    if (!is_many(values.value)) return {sample_of(values, chart.type, chart.has_categories() ? 0 : chart.x)};
    values.value = sim::to_list(values.value);
    const std::vector<Value>& items = values.value.as<sim::List>()->values;
    const bool is_flat = !items.empty() && items.front().is_number();
    const bool is_one_box = chart.type == ChartType::box_whisker && items.size() == 6;
    if (is_flat && (is_one_box || (has_own_x && items.size() > 1 && items.size() <= 3)))
      return {sample_of(values, chart.type, 0)};

    // The lists of a system that was solved in part of the run can differ in length.
    const bool uses_listed_x = !chart.has_categories() && !chart.listed_x.empty();
    const std::size_t count = uses_listed_x ? std::min(items.size(), chart.listed_x.size()) : items.size();
    std::vector<Sample> samples;
    samples.reserve(count);
    for (int index = 0; index < static_cast<int>(count); ++index) {
      const Values one = values.at(index);
      samples.push_back(sample_of(one, chart.type, uses_listed_x ? chart.listed_x[index] : index));
      if (values.color.is(Kind::list)) samples.back().color = color_of(frame, one.color);
    }
    return samples;
  }

  void dress(Frame& frame, const Drawing& drawing, SeriesLog& series, const Value& color) const {
    const ChartType type = drawing.chart->type;
    Series& look = series.look;
    series.ramp = ramp_of(frame, color);
    look.color = color_of(frame, is_many(color) && !series.ramp.empty() ? sim::Items(color)[0]
                                 : is_many(color)                       ? Value()
                                                                        : color);
    const bool are_bars = type == ChartType::histogram || type == ChartType::pie;
    look.style = style_.value_or(drawing.chart_style.value_or(are_bars                 ? Style::bar
                                                              : drawing.chart->stacked ? Style::area
                                                                                       : Style::line));
    const bool has_line = settings_["line_visible"].flag(frame, type != ChartType::scatter);
    if (!has_line && look.style != Style::bar) look.style = Style::dots;
    if (type == ChartType::box_whisker) look.style = Style::box;
    look.marker = settings_["marker"].flag(frame, true) ? marker_.value_or(Marker::circle) : Marker::none;
    look.hollow = !settings_["fill"].flag(frame, true);
    look.thickness = std::clamp(settings_["thickness"].number(frame).value_or(1), 0.1, 10.0);
    look.second_axis = settings_["use_second_y_axis"].flag(frame, false);
  }

  Settings settings_;
  Setting legend_;
  Setting value_;
  Setting color_;
  Setting size_;
  Setting x_error_;
  Setting y_error_;
  Setting y_bounds_;
  std::optional<Style> style_;
  std::optional<Marker> marker_;
  bool is_list_;
  bool is_solver_history_ = false;
};

}  // namespace

std::optional<Style> style_of(const Stmt& stmt) {
  const std::optional<int> style = choice(stmt, "style",
                                          {"line", "spline", "step", "area", "dot", "bar", "stack", "3d",
                                           "ring", "exploded", "default", "whisker"});
  if (!style || *style > static_cast<int>(Style::bar)) return std::nullopt;
  return static_cast<Style>(*style);
}

std::vector<double> numbers_of(const Value& value) {
  if (value.is(Kind::point)) return {value.point().x, value.point().y, value.point().z};
  if (!is_many(value)) return {number_of(value)};
  std::vector<double> numbers;
  for (const Value item : sim::Items(value)) numbers.push_back(number_of(item));
  return numbers;
}

void declare_chart_data(sim::Library& library) {
  static const std::string kFacets =
      "value!: unknown, color: unknown, style: word, accumulate_values: bool, line_visible: bool, thickness: "
      "float, "
      "marker: bool, marker_shape: word, marker_size: unknown, fill: bool, use_second_y_axis: bool, "
      "x_err_values: unknown, y_err_values: unknown, y_minmax_values: unknown";
  static const std::string kData = "data legend: label, name: label, " + kFacets;
  static const std::string kDataList = "datalist legend: list, " + kFacets;
  const auto compile = [](sim::Compiler& compiler, const Stmt& stmt) -> sim::Command& {
    return compiler.make<DataCommand>(compiler, stmt);
  };
  library.statement(kData, sim::kPure, "One series of a chart.", compile).inside = {"chart"};
  library.statement(kDataList, sim::kPure, "A series for each item of a list.", compile).inside = {"chart"};
}

}  // namespace gamut::output
