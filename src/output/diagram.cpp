#include "output/diagram.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <utility>

#include <fmt/core.h>

#include "output/data/color.h"
#include "output/report.h"
#include "output/typesetting.h"

namespace gamut::output {
namespace {

constexpr double kBoxHeight = 44;
constexpr double kRowPitch = 170;
constexpr double kStub = 42;  // the length of an arrow from or to outside
constexpr double kLineHeight = 17;
constexpr double kLetterWidth = 7.4;
constexpr std::size_t kLongestLine = 16;
constexpr std::size_t kLongestLabel = 64;

struct Spot {
  double x = 0;
  double y = 0;
};

bool starts_letter(char byte) { return (byte & 0xC0) != 0x80; }

double width_of(std::string_view text) {
  const std::size_t end = text.find('\n');
  const auto letters = static_cast<double>(std::ranges::count_if(text.substr(0, end), starts_letter));
  return std::max(kLetterWidth * letters, end == std::string_view::npos ? 0 : width_of(text.substr(end + 1)));
}

double height_of(std::string_view text) {
  return kLineHeight * static_cast<double>(1 + std::ranges::count(text, '\n'));
}

// "β·S·I / N" for "beta * S * I / N", in a few short lines.
std::string in_symbols(std::string_view text) {
  const auto is_in_word = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || byte == '_' || byte >= 0x80;
  };
  std::string label;
  std::size_t line_start = 0;
  while (!text.empty() && label.size() < kLongestLabel) {
    const std::size_t length =
        std::max<std::size_t>(std::ranges::find_if_not(text, is_in_word) - text.begin(), 1);
    if (text[0] == ' ' && label.size() - line_start >= kLongestLine) {
      label += '\n';
      line_start = label.size();
    }
    const bool is_times = text.starts_with(" * ");
    label += is_times ? "·" : symbol_for(text.substr(0, length));
    text.remove_prefix(is_times ? 3 : length);
  }
  return text.empty() ? label : label + "…";
}

class Drawing {
 public:
  explicit Drawing(const Diagram& diagram)
      : diagram_(diagram), columns_(diagram.boxes.size(), -1), centres_(diagram.boxes.size()) {}

  std::string svg() {
    for (const std::string& name : diagram_.boxes)
      box_width_ = std::max(box_width_, 1.25 * width_of(name) + 24);
    choose_columns();
    place_boxes();
    for (const Diagram::Arrow& arrow : diagram_.arrows) draw_arrow(arrow);
    for (std::size_t box = 0; box < centres_.size(); ++box) draw_box(box);
    const double width = high_.x - low_.x + 16;
    return fmt::format(
        R"(<svg role="img" aria-label="Compartment diagram" viewBox="{:.0f} {:.0f} {:.0f} {:.0f}" font-size="14" )"
        R"(text-anchor="middle" fill="currentColor" style="display:block;margin:auto;width:100%;max-width:{:.0f}px">{}{}</svg>)",
        low_.x - 8, low_.y - 8, width, high_.y - low_.y + 16, width, shapes_, texts_);
  }

 private:
  // Breadth first along the arrows, from the first box that has no column yet.
  void choose_columns() {
    for (int start = 0; start < std::ssize(columns_); ++start) {
      if (columns_[start] >= 0) continue;
      const auto touches = [&](const Diagram::Arrow& arrow) { return arrow.from == start && arrow.to >= 0; };
      const bool leads_on = std::ranges::any_of(diagram_.arrows, touches);
      columns_[start] = leads_on ? 0 : *std::ranges::max_element(columns_) + 1;
      std::vector<int> reached{start};
      for (std::size_t next = 0; next < reached.size(); ++next) {
        for (const Diagram::Arrow& arrow : diagram_.arrows) {
          if (arrow.from != reached[next] || arrow.to < 0 || columns_[arrow.to] >= 0) continue;
          columns_[arrow.to] = columns_[arrow.from] + 1;
          reached.push_back(arrow.to);
        }
      }
    }
  }

  // Each gap between columns is as wide as the labels in it.
  void place_boxes() {
    double x = 0;
    for (int column = 0; std::ranges::count(columns_, column) > 0; ++column) {
      double y = -kRowPitch * static_cast<double>(std::ranges::count(columns_, column) - 1) / 2;
      for (std::size_t box = 0; box < columns_.size(); ++box) {
        if (columns_[box] == column) centres_[box] = {x, std::exchange(y, y + kRowPitch)};
      }
      double gap = 56;
      for (const auto& [from, to, label] : diagram_.arrows) {
        const int left = std::min(columns_[from >= 0 ? from : to], columns_[to >= 0 ? to : from]);
        const double width = width_of(in_symbols(label));
        if (from >= 0 && to >= 0 && left == column) gap = std::max(gap, width + 28);
        if ((from < 0 || to < 0) && (left == column || left == column + 1))
          gap = std::max(gap, width + 16 - box_width_);
      }
      x += box_width_ + gap;
    }
  }

  void include(Spot spot) {
    low_ = {std::min(low_.x, spot.x), std::min(low_.y, spot.y)};
    high_ = {std::max(high_.x, spot.x), std::max(high_.y, spot.y)};
  }

  void draw_text(Spot centre, std::string_view text, std::string_view style) {
    include({centre.x - width_of(text) / 2, centre.y - height_of(text) / 2});
    include({centre.x + width_of(text) / 2, centre.y + height_of(text) / 2});
    for (double y = centre.y - (height_of(text) - kLineHeight) / 2; !text.empty(); y += kLineHeight) {
      const std::string_view line = text.substr(0, text.find('\n'));
      texts_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" dominant-baseline="central" {}>{}</text>)",
                            centre.x, y, style, escaped(line));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
  }

  void draw_box(std::size_t box) {
    const Spot corner{centres_[box].x - box_width_ / 2, centres_[box].y - kBoxHeight / 2};
    const Color color = palette_color(box);
    shapes_ += fmt::format(
        R"(<rect x="{0:.1f}" y="{1:.1f}" width="{2:.1f}" height="{3}" rx="8" fill="#{4:06x}" fill-opacity=".16" )"
        R"(stroke="#{4:06x}" stroke-width="1.5"/>)",
        corner.x, corner.y, box_width_, kBoxHeight, color.red << 16 | color.green << 8 | color.blue);
    draw_text(centres_[box], diagram_.boxes[box], R"(font-size="16" font-weight="600")");
    include(corner);
    include({corner.x + box_width_, corner.y + kBoxHeight});
  }

  // Where the line from the middle of a box towards a spot leaves the box.
  Spot edge_of(int box, Spot towards) const {
    const Spot centre = centres_[box];
    const Spot way{towards.x - centre.x, towards.y - centre.y};
    const double share =
        1 / std::max(std::fabs(way.x) / (box_width_ / 2 + 3), std::fabs(way.y) / (kBoxHeight / 2 + 3));
    return {centre.x + share * way.x, centre.y + share * way.y};
  }

  // A parabola that is drawn towards `pull`.
  void draw_curve(Spot start, Spot pull, Spot end) {
    const double degrees = std::atan2(end.y - pull.y, end.x - pull.x) * 180 / std::numbers::pi;
    shapes_ += fmt::format(
        R"svg(<path d="M{0:.1f} {1:.1f}Q{2:.1f} {3:.1f} {4:.1f} {5:.1f}" fill="none" stroke="currentColor" stroke-width="1.3"/>)svg"
        R"svg(<path d="M1 0l-10 4.5v-9z" transform="translate({4:.1f} {5:.1f}) rotate({6:.1f})"/>)svg",
        start.x, start.y, pull.x, pull.y, end.x, end.y, degrees);
  }

  // Births come from above, and deaths go down.
  void draw_stub(int box, bool is_birth, const std::string& label) {
    const Spot centre = centres_[box];
    const double way = is_birth ? -1 : 1;
    const Spot near{centre.x, centre.y + way * (kBoxHeight / 2 + 3)};
    const Spot far{centre.x, centre.y + way * (kBoxHeight / 2 + kStub)};
    draw_curve(is_birth ? far : near, {centre.x, (near.y + far.y) / 2}, is_birth ? near : far);
    draw_text({far.x, far.y + way * (3 + height_of(label) / 2)}, label, R"(font-style="italic")");
  }

  void draw_arrow(const Diagram::Arrow& arrow) {
    const std::string label = in_symbols(arrow.label);
    if (arrow.from < 0 || arrow.to < 0)
      return draw_stub(std::max(arrow.from, arrow.to), arrow.from < 0, label);
    const Spot from = centres_[arrow.from];
    const Spot to = centres_[arrow.to];
    const double length = std::hypot(to.x - from.x, to.y - from.y);
    const auto is_return = [&](const Diagram::Arrow& other) {
      return other.from == arrow.to && other.to == arrow.from;
    };
    const int columns = std::abs(columns_[arrow.to] - columns_[arrow.from]);
    // An arrow bends to its left, to pass the boxes between or the arrow that comes back.
    const double bend = columns > 1                                       ? 90 + 55.0 * columns
                        : columns == 0                                    ? 130
                        : std::ranges::any_of(diagram_.arrows, is_return) ? 30
                                                                          : 0;
    Spot left{(to.y - from.y) / length, (from.x - to.x) / length};
    if (bend == 0 ? left.y > 0 || (to.y > from.y) : columns > 1 && left.y > 0) left = {-left.x, -left.y};
    const Spot pull{(from.x + to.x) / 2 + bend * left.x, (from.y + to.y) / 2 + bend * left.y};
    const Spot start = edge_of(arrow.from, pull);
    const Spot end = edge_of(arrow.to, pull);
    draw_curve(start, pull, end);
    const Spot middle{(start.x + 2 * pull.x + end.x) / 4, (start.y + 2 * pull.y + end.y) / 4};
    const double away = 5 + (std::fabs(left.x) * width_of(label) + std::fabs(left.y) * height_of(label)) / 2;
    draw_text({middle.x + away * left.x, middle.y + away * left.y}, label, R"(font-style="italic")");
  }

  const Diagram& diagram_;
  std::vector<int> columns_;
  std::vector<Spot> centres_;
  double box_width_ = 56;
  Spot low_;
  Spot high_;
  std::string shapes_;
  std::string texts_;
};

}  // namespace

std::string svg_of(const Diagram& diagram) { return Drawing(diagram).svg(); }

}  // namespace gamut::output
