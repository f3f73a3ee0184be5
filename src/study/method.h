// How a study chooses its sets of parameters, and what it makes of their results. A method knows nothing of
// threads, seeds or the journal: given the same results, it asks for the same sets.
#pragma once

#include <functional>
#include <memory>

#include "base/random_stream.h"
#include "output/report.h"
#include "study/facets.h"
#include "study/factors.h"

namespace gamut::study {

// Over those of a set's repeats that did not fail; NaN if all did.
struct SetResult {
  std::vector<double> fitnesses;
  std::vector<double> means;  // of each measure
};

// Runs `count` sets side by side. Both functions are called in the order of the sets.
using TrySets = std::function<void(std::int64_t count, const std::function<Setting(std::int64_t)>& setting_of,
                                   const std::function<void(const SetResult&)>& take)>;

struct Findings {
  std::string summary{};    // for the terminal
  std::string file_name{};  // of the table, in the results
  output::Table table{};    // with every digit
  std::vector<output::Section> sections{};
};

class Method {
 public:
  virtual ~Method() = default;
  virtual void carry_out(const TrySets& try_sets) = 0;
  // Also of a study that was interrupted.
  virtual Findings findings() const { return {}; }

  std::vector<const model::Attribute*> varied;  // the entries of a Setting
  std::optional<std::int64_t> set_count;        // if it is known beforehand
  bool has_fitness = false;
};

// What a method is made from. The facets can be read only while it is being made.
struct Plan {
  const model::Species& experiment;
  const Facets& facets;
  std::vector<Factor> factors;
  std::vector<std::string> outputs;
  RandomStream random;
};

std::unique_ptr<Method> exploration(Plan plan);
std::unique_ptr<Method> sobol_analysis(Plan plan);
std::unique_ptr<Method> morris_screening(Plan plan);
std::unique_ptr<Method> calibration(const std::string& name, Plan plan);

// The facet that gives an exploration its sets: as in GAMA, the first there is of "sampling", "from" and
// "with".
std::string_view source_of_sets(const Facets& facets);

}  // namespace gamut::study
