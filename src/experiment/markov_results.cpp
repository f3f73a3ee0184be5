// The tables and the report of a Markov chain.
#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "base/csv.h"
#include "base/files.h"
#include "experiment/markov_chain.h"
#include "output/report.h"

namespace gamut::experiment {
namespace {

constexpr std::size_t kMostCharts = 12;
constexpr int kLargestTable = 12;
constexpr int kLargestHeatmap = 200;

std::string transition_csv(const MarkovChain& chain) {
  std::string text = "to \\ from";
  for (const std::string& name : chain.rates.names) text += "," + csv_text_field(name);
  for (int to = 0; to < chain.transition.size(); ++to) {
    text += "\n" + csv_text_field(chain.rates.names[to]);
    for (int from = 0; from < chain.transition.size(); ++from)
      text += fmt::format(",{}", chain.transition(to, from));
  }
  return text + "\n";
}

template <class Value>
std::vector<double> over_time(const MarkovChain& chain, std::size_t compartment, Value value) {
  std::vector<double> values;
  for (std::size_t step = 0; step < chain.times.size(); ++step)
    values.push_back(value(chain.index(step, compartment)));
  return values;
}

output::Series runs_of(const MarkovChain& chain, std::size_t compartment, std::string name) {
  output::Series series{
      .name = std::move(name), .color = output::palette_color(compartment), .x = chain.times};
  series.y = over_time(chain, compartment, [&](std::size_t i) { return chain.runs.mean[i]; });
  series.band_low = over_time(chain, compartment, [&](std::size_t i) { return chain.runs.band[i].low; });
  series.band_high = over_time(chain, compartment, [&](std::size_t i) { return chain.runs.band[i].high; });
  return series;
}

output::Chart chart_of(const MarkovChain& chain, std::size_t compartment) {
  constexpr output::Color kGrey{140, 146, 156};
  const double total = std::accumulate(chain.options.initial.begin(), chain.options.initial.end(), 0.0);
  // At a step that is too long for it, Euler's method would squeeze all else into a flat line.
  const auto euler = [&](std::size_t i) {
    return std::fabs(chain.euler[i] - total / 2) <= total ? chain.euler[i] : NAN;
  };
  output::Chart chart{.title = chain.rates.names[compartment], .x = {.label = "t"}};
  chart.series = {
      runs_of(chain, compartment, "Runs"),
      {.name = "Exact", .color = output::kInk, .x = chain.times, .dashed = true},
      {.name = "Euler", .color = kGrey, .x = chain.times, .y = over_time(chain, compartment, euler)}};
  chart.series[1].y = over_time(chain, compartment, [&](std::size_t i) { return chain.exact[i]; });
  return chart;
}

output::Section runs_section(const MarkovChain& chain) {
  const std::size_t count = chain.rates.names.size();
  double euler_error = 0;
  for (std::size_t i = 0; i < chain.exact.size(); ++i)
    euler_error = std::max(euler_error, std::fabs(chain.euler[i] - chain.exact[i]));
  output::Section section{.heading = "Runs"};
  section.text = fmt::format(
      "The mean of the runs, and the band from the 5th to the 95th percentile of {}. The exact curve is "
      "exp(R t) x(0). "
      "Euler's method at the same step is off by up to {:.3g}.",
      chain.runs.runs_in_band < chain.options.runs ? fmt::format("the first {}", chain.runs.runs_in_band)
                                                   : "them",
      euler_error);
  if (count > kMostCharts)
    section.text +=
        fmt::format(" The charts show the first {} compartments; markov.csv has all {}.", kMostCharts, count);

  output::Chart all{.title = "All compartments", .x = {.label = "t"}};
  for (std::size_t i = 0; i < std::min(count, kMostCharts); ++i)
    all.series.push_back(runs_of(chain, i, chain.rates.names[i]));
  section.blocks.emplace_back(std::move(all));
  for (std::size_t i = 0; i < std::min(count, kMostCharts); ++i)
    section.blocks.emplace_back(chart_of(chain, i));
  return section;
}

output::Table table_of(std::string title, const markov::Matrix& matrix,
                       const std::vector<std::string>& names) {
  output::Table table{.title = std::move(title), .columns = {"to \\ from"}};
  table.columns.insert(table.columns.end(), names.begin(), names.end());
  for (int to = 0; to < matrix.size(); ++to) {
    table.rows.push_back({names[to]});
    for (int from = 0; from < matrix.size(); ++from)
      table.rows.back().push_back(fmt::format("{:.6g}", matrix(to, from)));
  }
  return table;
}

output::Section matrix_section(const MarkovChain& chain) {
  const std::vector<std::string>& names = chain.rates.names;
  const int size = chain.transition.size();
  output::Section section{.heading = "Transition matrix",
                          .text =
                              "Row j, column i of exp(T0 R) is the chance that an agent in i is in j one "
                              "step later. It is also in transition.csv."};
  if (size <= kLargestTable) {
    section.blocks = {table_of("exp(T0 R)", chain.transition, names),
                      table_of("Rates R", chain.rates.rates, names)};
  } else if (size <= kLargestHeatmap) {
    output::Chart map{.kind = output::ChartKind::heatmap,
                      .title = "exp(T0 R)",
                      .x = {.label = "from", .categories = names},
                      .y = {.label = "to", .categories = names}};
    map.cells.resize(size);
    for (int to = 0; to < size; ++to) {
      for (int from = 0; from < size; ++from) map.cells[to].push_back(chain.transition(to, from));
    }
    section.blocks.emplace_back(std::move(map));
  }
  return section;
}

}  // namespace

std::string csv_of(const MarkovChain& chain) {
  std::string text = "t";
  for (const std::string& name : chain.rates.names) {
    for (const char* figure : {"_mean", "_sd", "_exact"}) text += "," + csv_text_field(name + figure);
  }
  for (std::size_t step = 0; step < chain.times.size(); ++step) {
    text += fmt::format("\n{:.15g}", chain.times[step]);
    for (std::size_t i = chain.index(step, 0); i < chain.index(step + 1, 0); ++i) {
      text += fmt::format(",{},{},{}", chain.runs.mean[i], chain.runs.deviation[i], chain.exact[i]);
    }
  }
  return text + "\n";
}

void write_results(const MarkovChain& chain, const std::string& title, const std::string& folder) {
  const MarkovOptions& options = chain.options;
  const markov::Count agents =
      std::accumulate(chain.initial_agents.begin(), chain.initial_agents.end(), markov::Count{0});
  output::Report report{.title = title, .subtitle = "A Markov chain of agents for dx/dt = R x"};
  report.facts = {{"Agents", fmt::format("{}", agents)},
                  {"Runs", fmt::format("{}", options.runs)},
                  {"Step T0", fmt::format("{}", options.step)},
                  {"Engine", options.engine == markov::Engine::agents ? "agents" : "counts"},
                  {"Seed", fmt::format("{}", *options.seed)}};
  report.sections = {runs_section(chain), matrix_section(chain)};
  write_file(folder + "/markov.csv", csv_of(chain));
  write_file(folder + "/transition.csv", transition_csv(chain));
  output::write_report(folder + "/report.html", report);
}

}  // namespace gamut::experiment
