// A report: one HTML file that needs no network. It takes plain data, so it serves a simulation, a
// study or a Markov chain alike. All text is shown as text, except a Markup's.
//
//   Report report{.title = "Decay", .facts = {{"Agents", "1000"}}};
//   report.sections.push_back({.heading = "Runs", .blocks = {Chart{.series = {{.name = "A", .x = t, .y =
//   a}}}}}); write_report("results/decay/report.html", report);
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "output/data/chart.h"
#include "output/data/table.h"

namespace gamut::output {

class Replay;

struct Fact {
  std::string name;
  std::string value;
};

// HTML, MathML or SVG that goes into the page as it is. Users' text in it must be `escaped`.
struct Markup {
  std::string title{};
  std::string html{};
};

using Block = std::variant<Chart, Table, Markup>;

// Blocks are cards, side by side where there is room.
struct Section {
  std::string heading{};
  std::string text{};
  std::vector<Block> blocks{};
};

struct Report {
  std::string title{};
  std::string subtitle{};
  std::vector<Fact> facts{};
  std::string problem{};           // why the results are incomplete, if they are
  const Replay* replay = nullptr;  // a run's monitors and displays, which come before the sections
  std::vector<Section> sections{};
};

// Long lines are thinned, so the page opens quickly whatever it is given.
std::string report_html(const Report& report);
void write_report(const std::string& path, const Report& report);

// Text as it must be written in HTML or SVG.
std::string escaped(std::string_view text);

}  // namespace gamut::output
