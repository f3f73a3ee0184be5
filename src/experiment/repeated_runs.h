// `gamut run --runs N`: one run made again with other seeds, summed up as a median and a band over the
// curve that deterministic solves give.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "experiment/run.h"
#include "markov/ensemble.h"
#include "output/report.h"

namespace gamut::experiment {

struct RepeatOptions {
  int runs = 1;
  std::optional<int> most_cycles{};
  bool follows_curves = true;
  std::function<void(int runs)> progress = [](int) {};
};

struct RunBands {
  struct Curve {
    std::string chart;
    std::string name;
    std::optional<output::Color> color{};
    // For each of the cycles. A run that has ended keeps its last value; NaN stands for none.
    std::vector<markov::Band> band{};
    std::vector<double> deterministic{};  // empty if the model moves real agents, which no such solve can
  };

  int runs = 0;
  std::vector<double> cycles;
  // The model's charts of series and its monitors; with no such chart, its equations' variables too.
  std::vector<Curve> curves;
};

// `first` must have a seed, and counts as the first run: that is made again, silently. What the others
// write goes to the console in their order, on any number of threads. None of them saves a file.
// A fault in a run is thrown, with its seed.
RunBands repeat_run(const std::shared_ptr<const LoadedModel>& model, const RunOptions& first,
                    const RepeatOptions& options, Console& console);

// `cycle`, then NAME_p05, NAME_median, NAME_p95 and NAME_deterministic for each curve.
std::string csv_of(const RunBands& bands);
output::Section section_of(const RunBands& bands);

}  // namespace gamut::experiment
