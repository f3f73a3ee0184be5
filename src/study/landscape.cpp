#include "study/landscape.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/number_text.h"
#include "experiment/run.h"
#include "sim/cast.h"
#include "study/packing.h"

namespace gamut::study {
namespace {

constexpr int kLevelsWithNoStep = 101;

std::string key_of(const Setting& setting) {
  Packer key;
  for (const sim::Value& value : setting) key.value(value);
  return key.bytes;
}

}  // namespace

Landscape::Landscape(Plan& plan)
    : random(plan.random),
      sign_(plan.facets.has("minimize") ? 1 : -1),
      goal_(plan.facets.span(sign_ > 0 ? "minimize" : "maximize").text()),
      best_cost_(HUGE_VAL) {
  for (const Factor& factor : plan.factors)
    factors_.push_back(factor.choices.empty() ? factor.divided(kLevelsWithNoStep) : factor);
  const std::string aggregation = plan.facets.text("aggregation", "avr");
  if (aggregation == "min" || aggregation == "max") {
    aggregation_ = aggregation == "min" ? Aggregation::min : Aggregation::max;
  } else if (aggregation != "avr" && aggregation != "mean") {
    fail_at(plan.facets.span("aggregation"), "'aggregation:' is \"min\", \"max\" or \"avr\", not \"{}\"",
            aggregation);
  }
}

Spot Landscape::random_spot() {
  Spot spot;
  for (const Factor& factor : factors_)
    spot.push_back(static_cast<std::int64_t>(random.uniform() * static_cast<double>(factor.level_count())));
  return spot;
}

Spot Landscape::first_spot(const Plan& plan) {
  Spot spot = random_spot();
  const sim::Ref<sim::Map> given = sim::to_map(plan.facets.value("init_solution"));
  try {
    for (int i = 0; given && i < given->size(); ++i) {
      const model::Attribute& attribute =
          experiment::parameter_named(plan.experiment, sim::text_of(given->keys()[i]));
      const auto factor = std::ranges::find(factors_, &attribute, &Factor::attribute);
      if (factor != factors_.end())
        spot[factor - factors_.begin()] = factor->level_nearest(given->values()[i]);
    }
  } catch (const std::runtime_error& error) {
    fail_at(plan.facets.span("init_solution"), "{}", error.what());
  }
  return spot;
}

std::vector<Spot> Landscape::neighbours(const Spot& spot) const {
  std::vector<Spot> near;
  for (std::size_t i = 0; i < spot.size(); ++i) {
    for (const std::int64_t level : {spot[i] - 1, spot[i] + 1}) {
      if (level >= 0 && level < factors_[i].level_count()) near.emplace_back(spot)[i] = level;
    }
  }
  return near;
}

std::vector<Spot> Landscape::diagonal_neighbours(const Spot& spot) const {
  std::vector<Spot> near;
  for (const Spot& beside : neighbours(spot)) {
    const auto moved = std::ranges::mismatch(spot, beside).in1 - spot.begin();
    for (Spot& further : neighbours(beside)) {
      if (std::ranges::mismatch(beside, further).in1 - beside.begin() > moved)
        near.push_back(std::move(further));
    }
  }
  return near;
}

double Landscape::cost_of(const SetResult& result) const {
  const std::vector<double>& fitnesses = result.fitnesses;
  const double mean =
      std::accumulate(fitnesses.begin(), fitnesses.end(), 0.0) / static_cast<double>(fitnesses.size());
  if (std::isnan(mean)) return HUGE_VAL;
  if (aggregation_ == Aggregation::mean) return sign_ * mean;
  return sign_ *
         (aggregation_ == Aggregation::min ? std::ranges::min(fitnesses) : std::ranges::max(fitnesses));
}

void Landscape::note(const Setting& setting, double cost) {
  known_[key_of(setting)] = cost;
  ++sets_run_;
  if (cost >= best_cost_) return;
  best_ = setting;
  best_cost_ = cost;
  progress_.x.push_back(sets_run_);
  progress_.y.push_back(sign_ * cost);
}

std::vector<double> Landscape::costs(const std::vector<Setting>& settings) {
  std::vector<const Setting*> fresh;
  for (const Setting& setting : settings) {
    if (known_.try_emplace(key_of(setting)).second) fresh.push_back(&setting);
  }
  auto next = fresh.begin();
  try_sets(
      std::ssize(fresh), [&](std::int64_t set) { return *fresh[set]; },
      [&](const SetResult& result) { note(**next++, cost_of(result)); });
  std::vector<double> costs;
  for (const Setting& setting : settings) costs.push_back(known_[key_of(setting)]);
  return costs;
}

std::vector<Scored> Landscape::scored(const std::vector<Spot>& spots) {
  std::vector<Setting> settings;
  for (const Spot& spot : spots) {
    Setting& setting = settings.emplace_back();
    for (std::size_t i = 0; i < spot.size(); ++i) setting.push_back(factors_[i].level(spot[i]));
  }
  std::vector<Scored> all;
  for (const double cost : costs(settings)) all.push_back({spots[all.size()], cost});
  return all;
}

Scored Landscape::best_of(const std::vector<Spot>& spots) {
  return spots.empty() ? Scored{{}, HUGE_VAL} : std::ranges::min(scored(spots), {}, &Scored::cost);
}

Findings Landscape::findings() const {
  if (best_.empty()) return {.summary = "no set of parameters gave a fitness"};
  const std::string fitness = float_text(sign_ * best_cost_);
  Findings findings{.summary = "the best fitness, " + fitness + ", is at",
                    .file_name = "best.csv",
                    .table = {.title = "The best set", .rows = {{}}}};
  for (std::size_t i = 0; i < best_.size(); ++i) {
    findings.table.columns.push_back(factors_[i].attribute->name);
    findings.table.rows[0].push_back(sim::text_of(best_[i]));
    findings.summary +=
        fmt::format("{} {} = {}", i > 0 ? "," : "", factors_[i].attribute->name, sim::text_of(best_[i]));
  }
  findings.table.columns.emplace_back("fitness");
  findings.table.rows[0].push_back(fitness);

  output::Series line = progress_;
  line.style = output::Style::step;
  line.x.push_back(sets_run_);
  line.y.push_back(line.y.back());
  const bool spans_decades = line.y.back() > 0 && line.y.front() > 100 * line.y.back();
  const output::Chart chart{.title = "The best fitness so far",
                            .x = {.label = "sets of parameters tried"},
                            .y = {.label = "fitness", .logarithmic = spans_decades},
                            .series = {line},
                            .legend = false};
  findings.sections = {
      {.heading = "Calibration",
       .text = fmt::format("The search {} {}.", sign_ > 0 ? "minimizes" : "maximizes", goal_),
       .blocks = {findings.table, chart}}};
  return findings;
}

}  // namespace gamut::study
