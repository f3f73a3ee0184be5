// The parameters that a study varies, and the values that each can take.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/model.h"
#include "sim/value.h"

namespace gamut::study {

// A value for each varied parameter. Nil leaves one as the model has it.
using Setting = std::vector<sim::Value>;

// A list of choices, or else a range of numbers.
struct Factor {
  const model::Attribute* attribute = nullptr;
  std::vector<sim::Value> choices{};
  double from = 0;
  double to = 0;
  double step = 0;  // towards `to`; 0 if none was given

  // A range must have a step for these.
  std::int64_t level_count() const;
  sim::Value level(std::int64_t index) const;
  std::int64_t level_nearest(const sim::Value& value) const;

  // With that many levels, evenly spread, unless it has a step or fewer values.
  Factor divided(std::int64_t count) const;
  // The value at a share of the way, from 0 to 1. For a float it may lie between levels.
  sim::Value at(double share) const;
};

// From the facets of a `parameter`; `step` may be nil. Dates and points become lists of choices.
Factor factor_between(const model::Attribute& attribute, const sim::Value& min, const sim::Value& max,
                      const sim::Value& step);
// From "NAME=FROM:TO:STEP" or "NAME=A,B,C". Throws a UsageError.
Factor factor_from_option(const model::Species& experiment, const std::string& option);

// A listed value as a numeric attribute will take it, so that the results name what was run.
sim::Value as_taken_by(const model::Attribute& attribute, const sim::Value& value);

// Each factor's value at its share.
Setting setting_at(const std::vector<Factor>& factors, const std::vector<double>& shares);

}  // namespace gamut::study
