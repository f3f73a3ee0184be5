#include "experiment/curve_log.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "output/chart_log.h"
#include "sim/cast.h"

namespace gamut::experiment {
namespace {

using Source = Curves::Source;

std::set<int> variables_of(const model::Species& species) {
  std::set<int> numbers;
  for (const model::Equation* equation : species.equations) {
    for (const model::Equation::Line& line : equation->lines) {
      if (line.time && line.target.operands[0].is(model::Expr::Form::self))
        numbers.insert(line.target.attribute->number);
    }
  }
  return numbers;
}

}  // namespace

CurveLog::CurveLog(Run& run, int most_points) : run_(run), most_points_(most_points) { run.observe(*this); }

void CurveLog::started(sim::Simulation& simulation) {
  if (simulation_ != nullptr || simulation.parent() != &run_.root() || simulation.world().is_dead()) return;
  simulation_ = &simulation;
  record(watcher_.started(simulation), 0);
}

void CurveLog::stepped(sim::Simulation& simulation) {
  if (&simulation == simulation_ && !simulation.world().is_dead())
    record(watcher_.stepped(simulation), curves_.last_cycle + 1);
}

void CurveLog::note(Source source, const std::string& chart, const std::string& name,
                    std::optional<output::Color> color, double value) {
  std::vector<Curves::Curve>& curves = curves_.curves;
  const auto known = std::ranges::find_if(curves, [&](const auto& each) {
    return each.name == name && each.chart == chart && each.source == source;
  });
  if (known != curves.end()) {
    known->latest = value;
  } else if (curves.size() < Curves::kMostCurves) {
    curves.push_back(
        {source, chart, name, color, std::vector<double>(points_, Curves::when_absent(source)), value});
  }
}

// The totals are by species and attribute.
void CurveLog::add_variables(sim::Agent& agent, std::map<std::pair<int, int>, double>& totals) {
  const model::Species& species = agent.species();
  for (const int number : variables_of(species)) {
    totals[{species.number, number}] +=
        sim::to_float(sim::read(simulation_->frame(), agent, *species.attributes[number]));
  }
  for (const model::Attribute* nested : species.populations) {
    if (nested->population->equations.empty() && nested->population->populations.empty()) continue;
    const sim::Items members{sim::Value(&agent.population_of(*nested->population))};
    for (const sim::Value& member : members.values()) add_variables(*member.as<sim::Agent>(), totals);
  }
}

void CurveLog::record(output::Watched* watched, int cycle) {
  // A chart keeps its series between refreshes. The rest is read anew, and may be gone.
  for (Curves::Curve& curve : curves_.curves) {
    if (curve.source != Source::chart) curve.latest = Curves::when_absent(curve.source);
  }
  for (std::size_t display = 0; watched != nullptr && display < watched->display_count(); ++display) {
    // A series has no colour until it is drawn.
    if (cycle == 0 && !watched->charts(display).empty()) watched->draw(display);
    for (const output::ChartLog* chart : watched->charts(display)) {
      if (chart->type != output::ChartType::series) continue;
      for (const output::SeriesLog& series : chart->series) {
        if (series.newest)
          note(Source::chart, chart->title, series.look.name, series.look.color, series.newest->y);
      }
    }
  }
  for (const output::Monitor& monitor :
       watched != nullptr ? watched->monitors() : std::vector<output::Monitor>()) {
    if (monitor.number) note(Source::monitor, monitor.name, monitor.name, std::nullopt, *monitor.number);
  }
  std::map<std::pair<int, int>, double> totals;
  if (std::ranges::count(curves_.curves, Source::chart, &Curves::Curve::source) == 0)
    add_variables(simulation_->world(), totals);
  for (const auto& [numbers, total] : totals) {
    const model::Species& species = run_.model().model().species[numbers.first];
    const bool is_world = species.role == model::Species::Role::world;
    note(Source::variables, is_world ? "Variables" : "Totals of " + species.name,
         species.attributes[numbers.second]->name, std::nullopt, total);
  }

  curves_.last_cycle = cycle;
  if (cycle % curves_.stride != 0) return;
  for (Curves::Curve& curve : curves_.curves) curve.values.push_back(curve.latest);
  if (++points_ <= most_points_) return;
  points_ = (points_ + 1) / 2;
  curves_.stride *= 2;
  for (Curves::Curve& curve : curves_.curves) {
    for (std::ptrdiff_t point = 0; point < points_; ++point) curve.values[point] = curve.values[2 * point];
    curve.values.resize(points_);
  }
}

}  // namespace gamut::experiment
