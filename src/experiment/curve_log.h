// The numbers that a run shows, cycle by cycle, in bounded memory: its monitors, the series of its charts,
// and its equations' variables, each summed over a species.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "experiment/run.h"
#include "output/watched.h"

namespace gamut::experiment {

struct Curves {
  enum class Source : std::uint8_t { chart, variables, monitor };

  static constexpr std::size_t kMostCurves = 200;

  struct Curve {
    Source source;
    std::string chart;
    std::string name;
    std::optional<output::Color> color;
    std::vector<double> values;  // at every `stride` cycles
    double latest;
  };

  std::vector<Curve> curves;
  int stride = 1;  // a power of two
  int last_cycle = 0;

  // A total over no agents is zero; anything else that is missing is a gap.
  static double when_absent(Source source) { return source == Source::variables ? 0 : NAN; }

  // The cycle must be a multiple of the stride, or not before the last.
  double value_at(const Curve& curve, int cycle) const {
    return cycle < last_cycle ? curve.values[cycle / stride] : curve.latest;
  }
};

// Follows the run's first simulation. Made before the run starts, and destroyed before the run is.
class CurveLog final : private Observer {
 public:
  CurveLog(Run& run, int most_points);

  Curves take() { return std::move(curves_); }

 private:
  void started(sim::Simulation& simulation) override;
  void stepped(sim::Simulation& simulation) override;
  void record(output::Watched* watched, int cycle);
  void add_variables(sim::Agent& agent, std::map<std::pair<int, int>, double>& totals);
  void note(Curves::Source source, const std::string& chart, const std::string& name,
            std::optional<output::Color> color, double value);

  Run& run_;
  int most_points_;
  output::Watcher watcher_;
  sim::Simulation* simulation_ = nullptr;
  Curves curves_;
  int points_ = 0;
};

}  // namespace gamut::experiment
