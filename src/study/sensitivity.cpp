// The methods `sobol` and `morris`: how much each parameter matters to each output.
#include <algorithm>

#include "study/method.h"
#include "study/moments.h"
#include "study/sampling.h"

namespace gamut::study {
namespace {

using output::Chart;
using output::Series;

constexpr int kResamples = 200;
constexpr double kDeviationsFor95 = 1.96;

std::string figure(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }

// Both methods run blocks of sets, and can use only the blocks in which no run failed.
class Sensitivity : public Method {
 protected:
  explicit Sensitivity(Plan& plan)
      : factors_(std::move(plan.factors)),
        outputs_(std::move(plan.outputs)),
        random_(plan.random),
        values_(outputs_.size()) {
    const Facets& facets = plan.facets;
    if (!facets.has("sample")) fail_at(facets.span("sample"), "this method needs 'sample:'");
    if (outputs_.empty())
      fail_at(facets.span("outputs"), "this method needs 'outputs:', the names of the globals to analyse");
    for (const std::string& name : outputs_) {
      const model::Type& type = plan.experiment.module->world->attribute(name)->type;
      if (!type.is_number() && !type.is(sim::Kind::boolean) && !type.is(sim::Kind::unknown))
        fail_at(facets.span("outputs"), "'{}' is a {}, and only numbers can be analysed", name, type.text());
    }
    for (const Factor& factor : factors_) {
      varied.push_back(factor.attribute);
      names_.push_back(factor.attribute->name);
    }
  }

  int width() const { return static_cast<int>(factors_.size()); }

  template <class Points>
  void run(const TrySets& try_sets, const Points& design) {
    try_sets(
        *set_count, [&](std::int64_t set) { return setting_at(factors_, design[set]); },
        [&](const SetResult& result) {
          for (std::size_t i = 0; i < values_.size(); ++i) values_[i].push_back(result.means[i]);
        });
  }

  // Where each usable block starts. Adds a word to the summary if some are not.
  std::vector<std::int64_t> whole_blocks(std::size_t output, int size, Findings& findings) const {
    const std::vector<double>& values = values_[output];
    std::vector<std::int64_t> starts;
    for (std::int64_t start = 0; start + size <= std::ssize(values); start += size) {
      if (std::all_of(&values[start], &values[start] + size,
                      [](double value) { return std::isfinite(value); }))
        starts.push_back(start);
    }
    if (std::ssize(starts) * size < *set_count) {
      findings.summary += fmt::format(
          "{}the figures for '{}' rest on {} of {} samples: the others lack a finite result",
          findings.summary.empty() ? "" : "; ", outputs_[output], starts.size(), *set_count / size);
    }
    return starts;
  }

  Chart bars(std::size_t output, std::string label, std::vector<Series> series) const {
    for (Series& one : series) one.style = output::Style::bar;
    return {.title = outputs_[output],
            .x = {.categories = names_},
            .y = {.label = std::move(label)},
            .series = std::move(series)};
  }

  std::vector<Factor> factors_;
  std::vector<std::string> names_;
  std::vector<std::string> outputs_;
  RandomStream random_;
  std::vector<std::vector<double>> values_;  // by output, then by set
};

// The first-order estimator is that of Saltelli and others (2010), and the total one is Jansen's (1999).
struct SobolIndices {
  SobolIndices(const std::vector<double>& values, const std::vector<std::int64_t>& blocks, int factors)
      : first(factors), total(factors), joint(factors, std::vector<double>(factors)) {
    const int last = 2 * factors + 1;
    Moments all;
    for (const std::int64_t block : blocks) {
      all.add(values[block]);
      all.add(values[block + last]);
    }
    // NaN throughout for an output that does not vary.
    const double weight =
        all.variance() > 0 ? 1 / (all.variance() * static_cast<double>(blocks.size())) : NAN;
    for (const std::int64_t block : blocks) {
      const auto at = [&](int place) { return values[block + place] - all.mean(); };
      for (int i = 0; i < factors; ++i) {
        const double change = at(1 + i) - at(0);
        first[i] += at(last) * change;
        total[i] += change * change / 2;
        for (int j = 0; j < i; ++j) joint[i][j] += at(1 + factors + i) * at(1 + j) - at(0) * at(last);
      }
    }
    for (int i = 0; i < factors; ++i) {
      first[i] *= weight;
      total[i] *= weight;
      for (int j = 0; j < i; ++j) joint[i][j] = joint[i][j] * weight - first[i] - first[j];
    }
  }

  std::vector<double> first;
  std::vector<double> total;
  std::vector<std::vector<double>> joint;  // second order, below the diagonal
};

class Sobol final : public Sensitivity {
 public:
  explicit Sobol(Plan plan)
      : Sensitivity(plan), design_(plan.facets.count("sample", 0, 2), width(), random_) {
    set_count = design_.size();
  }

  void carry_out(const TrySets& try_sets) override { run(try_sets, design_); }

  Findings findings() const override {
    Findings findings{.file_name = "sobol.csv",
                      .table = {.columns = {"output", "parameter", "first order", "first order confidence",
                                            "Total order", "Total order confidence"}}};
    output::Section section{
        .heading = "Sobol indices",
        .text =
            "The share of an output's variance that is due to a parameter alone (first order), "
            "and with all its interactions (total). The margins are for 95% confidence."};
    const auto share = [](double index) {
      return fmt::format("{:.3f}", std::round(index * 1000) / 1000 + 0.0);
    };
    output::Table shown{.title = "Indices",
                        .columns = {"output", "parameter", "first order", "±", "total", "±"}};
    output::Table pairs{.title = "Second order", .columns = {"output", "parameter", "with", "index"}};
    for (std::size_t output = 0; output < outputs_.size(); ++output) {
      const std::vector<std::int64_t> blocks = whole_blocks(output, design_.block_size(), findings);
      const SobolIndices indices(values_[output], blocks, width());
      const auto [first_margins, total_margins] = margins(values_[output], blocks);
      for (int i = 0; i < width(); ++i) {
        findings.table.rows.push_back({outputs_[output], names_[i], figure(indices.first[i]),
                                       figure(first_margins[i]), figure(indices.total[i]),
                                       figure(total_margins[i])});
        shown.rows.push_back({outputs_[output], names_[i], share(indices.first[i]), share(first_margins[i]),
                              share(indices.total[i]), share(total_margins[i])});
        for (int j = 0; j < i; ++j)
          pairs.rows.push_back({outputs_[output], names_[j], names_[i], share(indices.joint[i][j])});
      }
      section.blocks.emplace_back(
          bars(output, "share of variance",
               {{.name = "First order", .y = indices.first}, {.name = "Total", .y = indices.total}}));
    }
    section.blocks.emplace_back(std::move(shown));
    if (!pairs.rows.empty()) section.blocks.emplace_back(std::move(pairs));
    findings.sections = {std::move(section)};
    return findings;
  }

 private:
  // By the bootstrap.
  std::pair<std::vector<double>, std::vector<double>> margins(const std::vector<double>& values,
                                                              const std::vector<std::int64_t>& blocks) const {
    RandomStream random = random_;
    std::vector<Moments> first(width());
    std::vector<Moments> total(width());
    std::vector<std::int64_t> drawn(blocks.size());
    for (int resample = 0; resample < kResamples; ++resample) {
      for (std::int64_t& block : drawn)
        block = blocks[random.between(0, static_cast<int>(blocks.size()) - 1)];
      const SobolIndices indices(values, drawn, width());
      for (int i = 0; i < width(); ++i) {
        first[i].add(indices.first[i]);
        total[i].add(indices.total[i]);
      }
    }
    std::pair<std::vector<double>, std::vector<double>> margins;
    for (int i = 0; i < width(); ++i) {
      margins.first.push_back(kDeviationsFor95 * first[i].deviation());
      margins.second.push_back(kDeviationsFor95 * total[i].deviation());
    }
    return margins;
  }

  SaltelliDesign design_;
};

class Morris final : public Sensitivity {
 public:
  explicit Morris(Plan plan) : Sensitivity(plan) {
    const int levels = plan.facets.count("levels", plan.facets.count("level", 4, 2), 2);
    design_ = morris_walks(plan.facets.count("sample", 0, 2), width(), levels, random_);
    set_count = std::ssize(design_);
  }

  void carry_out(const TrySets& try_sets) override { run(try_sets, design_); }

  Findings findings() const override {
    Findings findings{.file_name = "morris.csv",
                      .table = {.columns = {"output", "parameter", "µ", "µ*", "σ"}}};
    output::Section section{
        .heading = "Morris screening",
        .text =
            "An effect is the change in an output over the whole range of a parameter, at the slope of one "
            "step. "
            "µ is the mean effect, µ* the mean of its size, and σ its standard deviation, "
            "which is large where the parameter acts unevenly or with others."};
    for (std::size_t output = 0; output < outputs_.size(); ++output) {
      const std::vector<std::int64_t> walks = whole_blocks(output, width() + 1, findings);
      std::vector<Series> series{{.name = "µ"}, {.name = "µ*"}, {.name = "σ"}};
      for (int factor = 0; factor < width(); ++factor) {
        const auto [effects, sizes] = effects_of(factor, values_[output], walks);
        findings.table.rows.push_back({outputs_[output], names_[factor], figure(effects.mean()),
                                       figure(sizes.mean()), figure(effects.deviation())});
        series[0].y.push_back(effects.mean());
        series[1].y.push_back(sizes.mean());
        series[2].y.push_back(effects.deviation());
      }
      section.blocks.emplace_back(bars(output, "effect", std::move(series)));
    }
    section.blocks.emplace_back(findings.table);
    findings.sections = {std::move(section)};
    return findings;
  }

 private:
  std::pair<Moments, Moments> effects_of(int factor, const std::vector<double>& values,
                                         const std::vector<std::int64_t>& walks) const {
    Moments effects;
    Moments sizes;
    for (std::int64_t set : walks) {
      while (design_[set + 1][factor] == design_[set][factor]) ++set;
      const double effect =
          (values[set + 1] - values[set]) / (design_[set + 1][factor] - design_[set][factor]);
      effects.add(effect);
      sizes.add(std::abs(effect));
    }
    return {effects, sizes};
  }

  Design design_;
};

}  // namespace

std::unique_ptr<Method> sobol_analysis(Plan plan) { return std::make_unique<Sobol>(std::move(plan)); }
std::unique_ptr<Method> morris_screening(Plan plan) { return std::make_unique<Morris>(std::move(plan)); }

}  // namespace gamut::study
